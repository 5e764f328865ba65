"""A group result in plain sentences, and the warnings that go with it."""

from collections.abc import Sequence
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from tvp_tvar.groups.family_wise import COMPONENT_T
from tvp_tvar.groups.kinds import CORRELATION, FOLLOWING, kind_of
from tvp_tvar.groups.people import merges
from tvp_tvar.groups.pooling import RunFacts, pooling_warnings, run_warnings
from tvp_tvar.groups.tables import component_table, connection_table, system_table
from tvp_tvar.shared.cautions import Caution, code_of
from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.shared.timeline import stretches
from tvp_tvar.shared.wording import counted, listed

FORMAT_VERSION = 3
_EXAMPLES = 3
_SYSTEMS_FROM = {
    "table": "as your table gives them",
    "names": "as the regions' names give them",
    "data": "found by clustering the mean network",
}


def described(
    found: xr.Dataset, runs: Sequence[RunFacts], least_p: float, findings: list[str], own: list[str]
) -> xr.Dataset:
    """Add attributes that netCDF can hold, with a line for each finding, warning and its code.

    `own` are the test's own warnings, which come before those of the `runs`.
    """
    warnings: list[str] = []
    if least_p > LEVEL:
        text = (
            f"With {found.sizes['subject']} subjects and these permutations p cannot fall below "
            f"{least_p:.2g}, so nothing could be found, whatever the data."
        )
        warnings.append(Caution("powerless", text))
    of_runs = run_warnings(runs)
    warnings += pooling_warnings(runs) + own + of_runs
    if merged := merges((run.subject, run.name) for run in runs):
        findings = [*findings, merged]
    paragraphs = [*findings, *(f"Warning: {warning}" for warning in warnings)]
    return found.assign_attrs(
        format_version=FORMAT_VERSION,
        findings=_lines(findings),
        warnings=_lines(warnings),
        warning_codes="\n".join(map(code_of, warnings)),
        run_warnings=_lines(of_runs),
        summary="\n\n".join(fill(text, 88) for text in paragraphs),
    )


def headline(found: xr.Dataset) -> str:
    """Say how many connections hold, or show the effect."""
    kind, contrast = kind_of(found), found.attrs["contrast"]
    pairs = kind.pairs(found.sizes["sender"])
    count = int(found["significant"].values[pairs].sum())
    noun = f"{kind.adjective} connections" if kind.direct else "correlations"
    some, ending = f"{count or 'none'} of {pairs.sum()} {noun}", "s" if count < 2 else ""
    level = f"at a family-wise {LEVEL:.0%}"
    if kind is FOLLOWING and not contrast:
        return f"{some} follow{ending} {found.attrs['regressor']} {level}"
    if contrast:
        return f"{some} show{ending} an effect {level}"
    return f"{some} hold{ending} {level}"


def whole_answer(found: xr.Dataset) -> str:
    """Say whether the network as a whole shows the effect."""
    kind, p = kind_of(found), float(found["whole_p"])
    network = f"{kind.adjective} network" if kind.direct else "network of correlations"
    verb = "shows an effect" if p <= LEVEL else "shows no clear effect"
    return f"the {network} as a whole {verb} (p = {p:.2g})"


def describe_connections(found: xr.Dataset) -> tuple[list[str], list[str]]:
    """Return the findings, of which the first stands alone, and the warnings."""
    table, contrast, kind = connection_table(found), found.attrs["contrast"], kind_of(found)
    across = f"Across {found.sizes['subject']} subjects"
    if contrast or kind is FOLLOWING:
        tested = f" for {contrast}" if contrast else f" of {found.attrs['regressor']}"
        findings = [f"{across}, {whole_answer(found)}{tested}. {headline(found).capitalize()}."]
        findings += _where(found, table)
    else:
        findings = [f"{across}, {headline(found)}.{_largest(found, table)}"]
    if "split_half" in found:
        low, middle, high = np.quantile(found["split_half"], [0.05, 0.5, 0.95])
        findings.append(
            f"The mean {kind.adjective} {'differences' if contrast else 'networks'} of two random "
            f"halves of the subjects correlate {middle:.2f} ({low:.2f} to {high:.2f} in 90% of "
            "splits)."
        )
    if weak := int((table["p"] <= LEVEL).sum() - table["significant"].sum()):
        findings.append(
            f"{kind.adjective.capitalize()} means that are {kind.too_weak} are not counted, even "
            f"with a small p, as here for {weak}."
        )
    warnings: list[str] = _who_lacks_what(found, table)
    if kind.caution and table["significant"].any() and not contrast:
        warnings.append(Caution("indirect", kind.caution))
    if kind is CORRELATION and contrast and found["scans"].isnull().any():
        findings.append(
            "A matrix does not tell how many scans lie behind it. If that goes with the contrast, "
            "the whole network can seem to differ: give the series, which can be evened."
        )
    return findings, warnings


def _where(found: xr.Dataset, table: pd.DataFrame) -> list[str]:
    """Describe the comparisons, pairs, components and systems, with what each one's p shows."""
    findings = []
    if "comparison" in found.dims:
        each = found["comparison_whole_p"].to_series()
        named = [f"{name} (p = {p:.2g})" for name, p in each.sort_values().items()]
        findings.append(f"The whole network in each comparison, corrected: {listed(named, 6)}.")
    discoveries = int((table["q"] <= LEVEL).sum())
    pairs = (
        f"Pairs: one with a family-wise p of at most {LEVEL} shows the effect by itself, which the "
        f"whole network's p cannot say of any.{_largest(found, table)}"
    )
    if discoveries > table["significant"].sum():
        pairs += (
            f" A false discovery rate of {LEVEL:.0%}, which lets that share be false, gives "
            f"{counted(discoveries, 'pair')}."
        )
    findings.append(pairs)
    findings.append(_components(found))
    if found.sizes["sending_system"] > 1:
        findings.append(_systems(found))
    if not table["significant"].any():
        findings += _ruled_out(table.dropna(subset="mean"), float(found["whole_p"]) <= LEVEL)
    return findings


def _largest(found: xr.Dataset, table: pd.DataFrame) -> str:
    passed = table[table["significant"]].sort_values("mean", key=abs, ascending=False)
    if passed.empty:
        return f" The smallest p is {table['p'].min():.2g}."
    link = kind_of(found).link
    named = [
        f"{row.sender} {link} {row.receiver} ({_effect(row)})"
        for row in passed.head(_EXAMPLES).itertuples()
    ]
    return f" The largest: {', '.join(named)}."


def _effect(row: Any) -> str:
    comparison = f" for {row.comparison}" if hasattr(row, "comparison") else ""
    return f"{row.mean:+.2g}{comparison}, p = {row.p:.2g}"


def _components(found: xr.Dataset) -> str:
    table = component_table(found)
    start = f"Components (NBS), which are linked sets of pairs with t beyond {COMPONENT_T}:"
    if (passed := table[table["p"] <= LEVEL]).empty:
        return f"{start} none is larger than chance would give."
    named = [
        f"{counted(row.pairs, 'pair')} ({row.positive} positive) among {row.regions} regions, "
        f"above all {row.hubs} (p = {row.p:.2g})"
        for row in passed.itertuples()
    ]
    return (
        f"{start} {listed(named, _EXAMPLES, '; ')}. Such a p shows an effect somewhere in the "
        "component, and not in each of its pairs."
    )


def _systems(found: xr.Dataset) -> str:
    table, link = system_table(found), kind_of(found).link
    start = f"Systems, {_SYSTEMS_FROM[found.attrs['systems']]}:"
    if (passed := table[table["p"] <= LEVEL]).empty:
        return f"{start} none of {counted(len(table), 'pair')} of them shows an effect."
    named = [
        f"{row.sending_system} {link} {row.receiving_system} ({_effect(row)})"
        for row in passed.itertuples()
    ]
    return (
        f"{start} an effect shows in {len(passed)} of {counted(len(table), 'pair')} of them: "
        f"{listed(named, _EXAMPLES)}. Such a p is for the mean over their pairs of regions."
    )


def _ruled_out(table: pd.DataFrame, differs: bool) -> list[str]:
    """Say how large an effect the intervals leave room for, where no pair is found."""
    if table.empty:
        return []
    reach = np.maximum(table["lower"].abs(), table["upper"].abs())
    standardised = (reach * table["effect_size"] / table["mean"]).dropna()
    text = (
        f"What this rules out: in 19 of 20 pairs, the 95% interval excludes an effect larger than "
        f"{reach.quantile(0.95):.2g}"
    )
    if len(standardised):
        text += f", or {standardised.quantile(0.95):.2g} standard deviations between subjects"
    if differs:
        return [f"{text}. The effect is spread too thinly for any one pair to show it."]
    return [f"{text}. Smaller effects, which are the usual kind, are not ruled out."]


def _who_lacks_what(found: xr.Dataset, table: pd.DataFrame) -> list[str]:
    present, regions = found["present"].values, found["receiver"].values
    lacking = [
        f"{subject} lacks {listed(list(regions[~row]), 4)}"
        for subject, row in zip(found["subject"].values, present, strict=True)
        if not row.all()
    ]
    if not lacking:
        return []
    verb = "has" if len(lacking) == 1 else "have"
    text = (
        f"{len(lacking)} of {len(present)} subjects {verb} empty regions: "
        f"{listed(lacking, 5, '; ')}. Each pair was tested on the subjects who have both its "
        f"regions, {table['n'].min()} at the least. `present` says who has which region, and `n` "
        "counts them for each pair."
    )
    warnings: list[str] = [Caution("empty_regions", text)]
    if kind_of(found).direct:
        text = "A link through a region that a subject lacks looks direct in that subject."
        warnings.append(Caution("links_through_empty_regions", text))
    return warnings


def describe_timing(found: xr.Dataset) -> list[str]:
    """Say whether, and when, the subjects' connections change together."""
    kind = kind_of(found).adjective
    subjects = f"the {kind} connections of the {found.sizes['subject']} subjects change together"
    evidence = (
        f"(p = {float(found['p']):.2g}): two subjects' changes correlate "
        f"{float(found['correlation']):.3f} on average."
    )
    if found["p"] > LEVEL:
        return [f"There is no clear evidence that {subjects} {evidence}"]
    first, last = found["from_scan"].values, found["to_scan"].values
    spans = [f"{first[a]} to {last[b - 1]}" for a, b in stretches(found["significant"].values)]
    when = f"They agree clearly in scans {', '.join(spans)}."
    return [
        f"{subjects.capitalize()} {evidence} "
        + (when if spans else "No single stretch of scans can be named.")
    ]


def _lines(texts: list[str]) -> str:
    return "\n".join(" ".join(text.split()) for text in texts)
