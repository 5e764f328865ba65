"""Whether runs may be tested together, and what their group must be warned of."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.groups.entries import Entry
from tvp_tvar.groups.kinds import NetworkKind
from tvp_tvar.groups.people import likely_person
from tvp_tvar.shared.cautions import Caution, kind_of_warning, prefixed
from tvp_tvar.shared.wording import listed

_NUMBERED = re.compile(r"y\d+")


class WithoutLagsError(InputError):
    """The lagged network was asked of runs that have none."""


@dataclass(frozen=True, kw_only=True)
class RunFacts:
    """What pooling needs to know of a run. A ready-made matrix leaves most of it unknown."""

    subject: str
    name: str  # as it was given
    label: str  # what a message calls the run
    known_as: str  # the subject by the result's own record, or by a part of its name
    regions: list[str]  # that have values
    all_regions: list[str]  # with those that are empty
    fingerprint: bytes
    scans: float = np.nan  # that are usable
    motion: float = np.nan
    lags: int = 0
    tr: float | None = None
    drift_period: float | None = np.nan
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of_result(cls, entry: Entry, kind: NetworkKind) -> "RunFacts":
        run, data = entry.content, entry.content.data
        regions = data["series"].values.tolist()
        usable = data["usable"].values if kind.directed else ~data["censored"].values
        if "selected" in data:
            usable = usable & data["selected"].values
        # Signs alone, which another seed, scale or order of regions leaves as they are.
        signs = data["standardised"].values[:, np.argsort(regions)] > 0
        return cls(
            **_names(entry, data.attrs.get("subject")),
            regions=regions,
            all_regions=data.attrs.get("all_regions", regions),
            fingerprint=sha256(signs.tobytes() + usable.tobytes()).digest(),
            scans=int(usable.sum()),
            motion=data.attrs.get("mean_fd") or np.nan,
            lags=run.settings["lags"],
            tr=run.tr,
            drift_period=run.settings["drift_period"],
            warnings=run.warnings,
        )

    @classmethod
    def of_matrix(
        cls, entry: Entry, names: list[str], present: np.ndarray, values: np.ndarray
    ) -> "RunFacts":
        return cls(
            **_names(entry, None),
            regions=np.array(names)[present].tolist(),
            all_regions=names,
            fingerprint=sha256(np.sort(values).tobytes()).digest(),
        )


def _names(entry: Entry, recorded: str | None) -> dict[str, Any]:
    known_as = recorded or likely_person(entry.subject)
    return {
        "subject": entry.subject,
        "name": entry.name,
        "label": entry.label,
        "known_as": known_as,
    }


def regions_of(runs: Sequence[RunFacts]) -> list[str]:
    """Return the regions that any run has values for, in the order of the fullest run."""
    filled = {name for run in runs for name in run.regions}
    fullest = max((run.all_regions for run in runs), key=len)
    return [name for name in fullest if name in filled]


def refuse_unlike(runs: Sequence[RunFacts], kind: NetworkKind) -> None:
    """Refuse runs that cannot be pooled, and any run that is given twice."""
    refuse_unlike_regions(runs, kind)
    refuse_copies(runs)
    refuse_unlike_fits(runs, kind)


def refuse_copies(runs: Sequence[RunFacts]) -> None:
    """Refuse a run that holds the same series as an earlier one."""
    first: dict[bytes, str] = {}
    for run in runs:
        if (original := first.setdefault(run.fingerprint, run.label)) != run.label:
            raise InputError(f"{run.label} holds the same series as {original}. Give each once.")


def refuse_unlike_fits(runs: Sequence[RunFacts], kind: NetworkKind) -> None:
    """Refuse runs whose lags, TR or drift period would make this kind of network differ."""
    if kind.directed:
        if lacking := [run.label for run in runs if not run.lags]:
            raise WithoutLagsError(
                f"{len(lacking)} of {len(runs)} runs have no lags ({listed(lacking, 3)}), so only "
                "the networks `correlation` and `same_scan` can be tested across them."
            )
        _refuse_others({run.label: run.lags for run in runs}, "{} lags", "Fit all alike.")
        refuse_other_trs({run.label: run.tr for run in runs})
    runs = [run for run in runs if np.isfinite(run.scans)]
    # At different TRs, a period may be alike in scans or in seconds.
    seconds = {f"{run.drift_period * run.tr:.3g}" for run in runs if run.drift_period and run.tr}
    if len(seconds) != 1 or not all(run.drift_period and run.tr for run in runs):
        periods = {run.label: run.drift_period and float(f"{run.drift_period:.4g}") for run in runs}
        _refuse_others(periods, "a drift_period of {} scans", "Fit all alike.")


def refuse_unlike_regions(runs: Sequence[RunFacts], kind: NetworkKind) -> None:
    """Refuse other regions. A plain correlation needs no others, so named ones may be absent."""
    fullest = max((run.all_regions for run in runs), key=len)
    may_lack = not kind.direct and not all(map(_NUMBERED.fullmatch, fullest))
    if not (may_lack and all(set(fullest).issuperset(run.all_regions) for run in runs)):
        refuse_other_regions({run.label: run.all_regions for run in runs})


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
            "given all other regions, so fit every run on the same ones. Where a run has no values "
            "for a region, keep its column, as 0 or empty."
        )


def refuse_other_trs(
    trs: Mapping[str, float | None],
    advice: str = "A lag is then another time in each, so their lagged networks cannot be pooled. "
    "Test each TR apart, or only `correlation` and `same_scan` (in the workflow, set `lags` to 0).",
) -> None:
    _refuse_others({run: f"{tr:.3g}" for run, tr in trs.items() if tr}, "a TR of {} s", advice)


def refuse_other_timing(scans: Mapping[str, int], trs: Mapping[str, float | None]) -> None:
    advice = "Changes can coincide only among runs that follow one stimulus scan by scan."
    _refuse_others(scans, "{} scans", advice)
    refuse_other_trs(trs, advice)


def _refuse_others(values: Mapping[str, Any], form: str, advice: str) -> None:
    if not values:
        return
    usual = Counter(values.values()).most_common(1)[0][0]
    if others := [f"{label} has {value}" for label, value in values.items() if value != usual]:
        raise InputError(f"most runs have {form.format(usual)}, but {listed(others)}. {advice}")


def pooling_warnings(runs: Sequence[RunFacts]) -> list[str]:
    """Warn of entries that seem to be of one person, and of runs with different TRs."""
    warnings: list[str] = []
    people = Counter(name for name, _ in {(run.known_as, run.subject) for run in runs})
    if twice := sorted(name for name, count in people.items() if count > 1):
        text = (
            f"Several entries seem to be of one person ({listed(twice)}), yet count as several. If "
            "so, every p is too small: give a person's runs as one list, or name a column of the "
            "participants table that holds the person in `families`."
        )
        warnings.append(Caution("same_person", text))
    if len(trs := sorted({f"{run.tr:.3g}" for run in runs if run.tr})) > 1:
        text = (
            f"The runs have different TRs ({listed(trs)} s). Noise, and so a connection's "
            "strength, varies with the TR: adjust for it, or for the site, in any comparison."
        )
        warnings.append(Caution("different_trs", text))
    return warnings


def run_warnings(runs: Sequence[RunFacts]) -> list[str]:
    """Return the runs' own warnings, with the first of each kind standing for the others."""
    kinds: dict[str, dict[int, str]] = defaultdict(dict)
    for place, run in enumerate(runs):
        for text in run.warnings:
            kinds[kind_of_warning(text)].setdefault(place, text)
    kinds.pop("empty_regions", None)  # the findings say who lacks what
    warnings: list[str] = []
    for texts in kinds.values():
        who = listed(dict.fromkeys(runs[place].label for place in texts), 3)
        warnings.append(
            prefixed(f"In {len(texts)} of {len(runs)} runs ({who}): ", texts[min(texts)])
        )
    return warnings
