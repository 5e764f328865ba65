"""From results to one array for each subject. Only one result is held at a time."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
import xarray as xr

from tvp_core.errors import InputError
from tvp_tvar.hybrid.findings import RHAT_LIMIT
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.inputs.tables.text import listed
from tvp_tvar.shared.result import Result, load

# Subjects in order, or by name. Each is a result or the path of a saved one, or a list of those.
Results = Iterable[Any] | Mapping[Any, Any]
# Begins the name of a subject known only by its place in a list.
UNNAMED = "#"


def subject_networks(results: Results) -> xr.DataArray:
    """(subject, lag, receiver, sender): each subject's lasting network."""
    return by_subject(results, lambda run: run.lasting["mean"])


def by_subject(
    results: Results, summarise: Callable[[Analysis], xr.DataArray], same_length: bool = False
) -> xr.DataArray:
    """Each subject's mean of `summarise` over its runs, weighted by their usable scans.

    Regions are matched by name before `summarise` sees them, and keep the first run's order.
    Scans keep the first run's numbers.
    """
    regions: dict[str, Sequence[str]] = {}
    shapes: dict[str, tuple[int, ...]] = {}
    totals: dict[str, np.ndarray] = {}
    scans: dict[str, int] = Counter()
    unsettled, first = [], xr.DataArray()
    for subject, label, run in _each_run(results):
        regions[label] = run.data["series"].values.tolist()
        shapes[label] = (run.lasting.sizes["lag"], run.data.sizes["scan"] * same_length)
        order, shape = next(iter(regions.values())), next(iter(shapes.values()))
        if set(regions[label]) != set(order) or shapes[label] != shape:
            continue  # refused below, once all such runs can be named
        if regions[label] != order:
            run = _reordered(run, order)
        summary, weight = summarise(run), int(run.data["usable"].sum())
        first = first if totals else summary
        totals[subject] = totals.get(subject, 0) + weight * summary.values
        scans[subject] += weight
        if not run.r_hat <= RHAT_LIMIT:
            unsettled.append(subject)
    if not totals:
        raise InputError("there are no results to test")
    refuse_other_regions(regions)
    _refuse_others({name: shape[0] for name, shape in shapes.items()}, "lags", "Fit all alike.")
    refuse_other_lengths({name: shape[1] for name, shape in shapes.items()})
    values = np.stack([totals.pop(subject) / scans[subject] for subject in scans])
    coords: dict[Any, Any] = {"subject": list(scans), **first.coords}
    coords["unsettled"] = ("subject", np.isin(list(scans), unsettled))
    return xr.DataArray(values, coords, ("subject", *first.dims))


def mixing_warnings(subjects: xr.DataArray) -> list[str]:
    """For the subjects of `by_subject` in one of whose runs the chains disagree."""
    names = subjects["subject"].values[subjects["unsettled"].values].tolist()
    warning = (
        f"The chains disagree (R-hat above {RHAT_LIMIT}) for the subjects {listed(names)}. "
        "Their estimates are unreliable, and so is the group's if they are many. Raise "
        "`max_iterations`."
    )
    return [warning] if names else []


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


def refuse_other_lengths(scans: Mapping[str, int]) -> None:
    advice = "Changes can coincide only among runs of one stimulus; cut them to the same scans."
    _refuse_others(scans, "scans", advice)


def _refuse_others(counts: Mapping[str, int], unit: str, advice: str) -> None:
    usual = Counter(counts.values()).most_common(1)[0][0]
    if others := [f"{label} has {count}" for label, count in counts.items() if count != usual]:
        raise InputError(f"most runs have {usual} {unit}, but {listed(others)}. {advice}")


def _reordered(run: Analysis, order: Sequence[str]) -> Analysis:
    pairs = {"receiver": order, "sender": order}
    return replace(run, network=run.network.sel(pairs), lasting=run.lasting.sel(pairs))


def _each_run(results: Results) -> Iterator[tuple[str, str, Analysis]]:
    """The subject, what to call the run in a message, and the run."""
    if isinstance(results, Result | str | PathLike) or not isinstance(results, Iterable):
        raise InputError("a group test takes a list or mapping of results, one for each subject")
    named = hasattr(results, "items")
    for key, runs in results.items() if hasattr(results, "items") else enumerate(results, 1):
        subject = str(key) if named else f"{UNNAMED}{key}"
        several = isinstance(runs, Iterable) and not isinstance(runs, str)
        number = 0
        for number, run in enumerate(runs if several else [runs], 1):
            label = f"subject {subject}" + (f", run {number}" if several else "")
            if isinstance(run, str | PathLike):
                label, run = f"{label} ({run})", load(str(run))
            if not isinstance(run, Analysis):
                raise InputError(
                    f"{label} must be a result of `analyse`, not a {type(run).__name__}"
                )
            # A result of the workflow knows its subject, so listed runs are not taken for several.
            yield (
                subject if named or several else run.data.attrs.get("subject", subject),
                label,
                run,
            )
        if not number:
            raise InputError(f"subject {subject} has no runs")
