"""From results to one array for each subject. Only one result is held at a time."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from operator import length_hint
from os import PathLike
from typing import Any

import numpy as np
import xarray as xr

from tvp_core.errors import InputError
from tvp_tvar.groups.pooling import RunFacts, refuse_other_timing, refuse_unlike
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.shared.result import Result, load

# Subjects in order, or by name. Each is a result or the path of a saved one, or a list of those.
Results = Iterable[Any] | Mapping[Any, Any]
NETWORKS = {"same_scan": "same-scan", "lagged": "lagged"}  # and what a sentence calls each
# Begins the name of a subject known only by its place in a list.
UNNAMED = "#"
# BIDS's entities, their looser spellings, and the Human Connectome Project's names of runs.
_AFTER_PERSON = re.compile(
    r"[_/](ses|task|acq|rec|dir|run|echo|space|atlas|seg|desc)-.*"
    r"|(?<!sub)[_/ -]((ses|session|run)[_ -]?\d|rest\d_|[rt]fmri_).*",
    re.IGNORECASE,
)


def person_of(name: str) -> str:
    """sub-01_run-1 and sub-01_run-2 are both sub-01."""
    person = _AFTER_PERSON.sub("", name)
    return person if ("sub-" in person) == ("sub-" in name) else name


def subject_networks(results: Results, network: str = "lagged") -> xr.DataArray:
    """(subject, lag, receiver, sender): each one's lasting network. Same-scan is the lag 0."""

    def lasting(run: Analysis, order: dict[str, list[str]]) -> xr.DataArray:
        if network == "lagged":
            return run.lasting["mean"].sel(order)
        return run.same_scan["strength"].sel(order).astype(np.float32).expand_dims(lag=[0])

    return by_subject(results, network, lasting)


def by_subject(
    results: Results,
    network: str,
    summarise: Callable[[Analysis, dict[str, list[str]]], xr.DataArray],
    same_timing: bool = False,
) -> xr.DataArray:
    """Each subject's mean of `summarise` over its runs, weighted by their scans.

    `summarise` is given the first run's order of regions, to select by. The attribute `runs` holds
    the `RunFacts`.
    """
    if network not in list(NETWORKS):
        raise InputError(f"network must be 'lagged' or 'same_scan', not {network!r}")
    lagged, runs, lengths = network == "lagged", list[RunFacts](), dict[str, int]()
    totals: dict[str, np.ndarray] = {}
    scans: dict[str, int] = Counter()
    shapes = set()
    for subject, label, run in _each_run(results):
        runs.append(facts := RunFacts.of(subject, label, run))
        lengths[label] = run.data.sizes["scan"]
        shapes.add((frozenset(facts.regions), facts.lags * lagged, lengths[label] * same_timing))
        if len(shapes) > 1 or (lagged and not facts.lags):
            continue  # refused below, once all such runs can be named
        summary = summarise(run, dict.fromkeys(("receiver", "sender"), runs[0].regions))
        if not totals:
            coords, dims = summary.coords, summary.dims
        weight = int((run.data["usable"] if lagged else ~run.data["censored"]).sum())
        totals[subject] = totals.get(subject, 0) + weight * summary.values
        scans[subject] += weight
    if not runs:
        raise InputError("there are no results to test")
    refuse_unlike(runs, network)
    if same_timing:
        refuse_other_timing(lengths, {run.label: run.tr for run in runs})
    values = np.stack([totals.pop(subject) / scans[subject] for subject in scans])
    labels = {"subject": list(scans), **coords}
    return xr.DataArray(
        values, labels, ("subject", *dims), attrs={"runs": runs, "network": network}
    )


def _each_run(results: Results) -> Iterator[tuple[str, str, Analysis]]:
    """The subject, what to call the run in a message, and the run."""
    if isinstance(results, Result | str | PathLike) or not isinstance(results, Iterable):
        raise InputError("a group test takes a list or mapping of results, one for each subject")
    named, seen = hasattr(results, "items"), dict[tuple[str, str], str]()
    for key, runs in results.items() if hasattr(results, "items") else enumerate(results, 1):
        name = str(key) if named else f"{UNNAMED}{key}"
        several = isinstance(runs, Iterable) and not isinstance(runs, str)
        runs, number = runs if several else [runs], 0
        for number, run in enumerate(runs.values() if isinstance(runs, Mapping) else runs, 1):
            label = f"subject {name}" + f", run {number}" * (length_hint(runs) != 1)
            if isinstance(run, str | PathLike):
                label, run = label if named else f"{label} ({run})", load(str(run))
            if not isinstance(run, Analysis):
                raise InputError(
                    f"{label} must be a result of `analyse`, not a {type(run).__name__}"
                )
            subject, about = person_of(name), run.data.attrs
            # A result of the workflow knows its subject, so listed runs are not taken for several.
            if "subject" in about and not (named or several):
                subject = about["subject"]
                twin = seen.setdefault((subject, about.get("run", label)), label)
                if twin != label:
                    raise InputError(
                        f"{twin} and {label} are both the same run of subject {subject}. If they "
                        "are two people, give the results as a mapping with a name for each."
                    )
            yield subject, label, run
        if not number:
            raise InputError(f"subject {name} has no runs")
