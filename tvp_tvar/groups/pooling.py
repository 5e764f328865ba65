"""Whether runs may be tested together, and what their group must be warned of."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from hashlib import sha256
from typing import Any, NamedTuple

from tvp_core.errors import InputError
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.shared.wording import listed

# BIDS's label of a subject, or the first item of a key such as ("s1", 2).
_PERSON_IN_NAME = re.compile(r"((?:^|_)sub-|^\('?)([^_',]+)")


class WithoutLagsError(InputError):
    """The lagged network was asked of runs that have none."""


class RunFacts(NamedTuple):
    subject: str
    label: str  # what a message calls the run
    known_as: str  # the subject by the result's own record, or by a part of its name
    regions: list[str]
    lags: int
    tr: float | None
    drift_period: float | None
    fingerprint: bytes
    warnings: list[str]

    @classmethod
    def of(cls, subject: str, label: str, run: Analysis) -> "RunFacts":
        series, settings = run.data["standardised"], run.settings
        # Signs alone, which another seed, scale or order of regions leaves as they are.
        fingerprint = sha256((series.sortby("series") > 0).values.tobytes()).digest()
        in_name = _PERSON_IN_NAME.search(subject)
        known_as = run.data.attrs.get("subject") or (in_name[2] if in_name else subject)
        fitted = (
            series["series"].values.tolist(),
            settings["lags"],
            run.tr,
            settings["drift_period"],
        )
        return cls(subject, label, known_as, *fitted, fingerprint, run.warnings)


def refuse_unlike(runs: Sequence[RunFacts], network: str) -> None:
    refuse_other_regions({run.label: run.regions for run in runs})
    first: dict[bytes, str] = {}
    for run in runs:
        if (original := first.setdefault(run.fingerprint, run.label)) != run.label:
            raise InputError(f"{run.label} holds the same series as {original}. Give each once.")
    if network == "lagged":
        if lacking := [run.label for run in runs if not run.lags]:
            raise WithoutLagsError(
                f"{len(lacking)} of {len(runs)} runs have no lags ({listed(lacking, 3)}), so only "
                "the network `same_scan` can be tested across them."
            )
        _refuse_others({run.label: run.lags for run in runs}, "{} lags", "Fit all alike.")
        refuse_other_trs({run.label: run.tr for run in runs})
    # At different TRs, a period may be alike in scans or in seconds.
    seconds = {f"{run.drift_period * run.tr:.3g}" for run in runs if run.drift_period and run.tr}
    if len(seconds) != 1 or not all(run.drift_period and run.tr for run in runs):
        periods = {run.label: run.drift_period and float(f"{run.drift_period:.4g}") for run in runs}
        _refuse_others(periods, "a drift_period of {} scans", "Fit all alike.")


def refuse_other_regions(regions: Mapping[str, Sequence[str]]) -> None:
    """Name each run whose regions are not the commonest set, and say how they differ."""
    usual = Counter(map(frozenset, regions.values())).most_common(1)[0][0]
    faults = []
    for label, names in regions.items():
        differences = {"lacks": usual.difference(names), "also has": set(names) - usual}
        words = [f"{verb} {listed(sorted(some), 5)}" for verb, some in differences.items() if some]
        if words:
            faults.append(f"{label} {' and '.join(words)}")
    if faults:
        more = f"; and {len(faults) - 20} more runs" if len(faults) > 20 else ""
        raise InputError(
            f"the runs' regions differ: {'; '.join(faults[:20])}{more}. A connection is estimated "
            "given all other regions, so fit every run on the same ones, or leave these out."
        )


def refuse_other_trs(
    trs: Mapping[str, float | None],
    advice: str = "A lag is then another time in each, so their lagged networks cannot be pooled. "
    "Test each TR apart, or only the network `same_scan` (in the workflow, set `lags` to 0).",
) -> None:
    _refuse_others({run: f"{tr:.3g}" for run, tr in trs.items() if tr}, "a TR of {} s", advice)


def refuse_other_timing(scans: Mapping[str, int], trs: Mapping[str, float | None]) -> None:
    advice = "Changes can coincide only among runs that follow one stimulus scan by scan."
    _refuse_others(scans, "{} scans", advice)
    refuse_other_trs(trs, advice)


def _refuse_others(values: Mapping[str, Any], form: str, advice: str) -> None:
    for usual, _ in Counter(values.values()).most_common(1):
        if others := [f"{label} has {value}" for label, value in values.items() if value != usual]:
            raise InputError(f"most runs have {form.format(usual)}, but {listed(others)}. {advice}")


def pooling_warnings(runs: Sequence[RunFacts]) -> list[str]:
    trs = sorted({f"{run.tr:.3g}" for run in runs if run.tr})
    people = Counter(name for name, _ in {(run.known_as, run.subject) for run in runs})
    twice = sorted(name for name, count in people.items() if count > 1)
    return [
        f"Several entries seem to be of one person ({listed(twice)}), yet count as several. If so, "
        "every p is too small: give a person's runs as one list."
    ] * bool(twice) + [
        f"The runs have different TRs ({listed(trs)} s). Noise, and so a connection's strength, "
        "varies with the TR: adjust for it, or for the site, in any comparison."
    ] * (len(trs) > 1)


def run_warnings(runs: Sequence[RunFacts]) -> list[str]:
    """The runs' own. Of those that differ only in their numbers, the first stands for all."""
    families: dict[str, dict[str, str]] = defaultdict(dict)
    for run in runs:
        for text in run.warnings:
            families[re.sub(r"\(.*?\)|[\d.,]+", "", text)][run.label] = " ".join(text.split())
    return [
        f"In {len(texts)} of {len(runs)} runs ({listed(list(texts), 3)}): {[*texts.values()][0]}"
        for texts in families.values()
    ]
