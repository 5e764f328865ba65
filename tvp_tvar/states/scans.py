"""A study's scans as directions, and how alike their co-movements are between subjects."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from tvp_core.errors import InputError
from tvp_tvar.groups.entries import Results, each_result
from tvp_tvar.groups.kinds import SAME_SCAN
from tvp_tvar.groups.pooling import RunFacts, refuse_other_regions, refuse_unlike
from tvp_tvar.hybrid.same_scan.series import clean_series
from tvp_tvar.hybrid.switching.directions import EvenSeries, comparable_directions
from tvp_tvar.hybrid.tasks import events_of

# With fewer subjects than this, it is runs that are left out in turn.
_FEWEST_SUBJECTS = 4
_SCANS_AT_ONCE = 2_000


@dataclass
class StudyRun:
    """One run, or several that were fitted together. A region that it lacks is 0 throughout."""

    facts: RunFacts
    name: str
    scans: np.ndarray  # their numbers
    censored: np.ndarray
    kept: np.ndarray  # neither censored, nor a spike
    joins: np.ndarray  # the rows at which a further run begins
    events: list[dict[str, Any]]
    values: np.ndarray  # (kept scans, N), cleaned
    z: np.ndarray  # (kept scans, N), as directions
    stride: float


def study_runs(results: Results) -> tuple[list[StudyRun], list[str]]:
    """Read every run, and return them with the regions' names.

    A subject's runs are whitened together, so that a state which fills one run still shows.
    """
    runs: list[StudyRun] = []
    for entry in each_result(results):
        facts, data = RunFacts.of_result(entry, SAME_SCAN), entry.content.data
        regions = runs[0].facts.all_regions if runs else facts.all_regions
        if set(facts.all_regions) != set(regions):
            refuse_other_regions({runs[0].facts.label: regions, facts.label: facts.all_regions})
        series = clean_series(data, entry.content.settings, for_timing=True)
        even, places = EvenSeries.of(series), [regions.index(name) for name in facts.regions]
        values, steadied = np.zeros((2, series.kept.sum(), len(regions)), np.float32)
        values[:, places], steadied[:, places] = series.values[series.kept], even.steadied()
        runs.append(
            StudyRun(
                facts=facts,
                name=entry.name,
                scans=data["scan"].values,
                censored=data["censored"].values,
                kept=series.kept,
                joins=np.array([rows[0] for rows in series.runs[1:]], int),
                events=events_of(data),
                values=values,
                z=steadied,
                stride=even.stride,
            )
        )
    if len(runs) < 2:
        raise InputError(
            "states are patterns that recur across runs, so they need two results or more. For one "
            "run, use its `switches()`."
        )
    refuse_unlike([run.facts for run in runs], SAME_SCAN)
    for own in by_subject(runs):
        lengths = np.cumsum([len(run.z) for run in own])
        together = comparable_directions(np.vstack([run.z for run in own]))
        for run, z in zip(own, np.split(together, lengths[:-1]), strict=True):
            run.z[:] = z
    return runs, runs[0].facts.all_regions


def by_subject(runs: list[StudyRun]) -> list[list[StudyRun]]:
    """Group the runs by their subject."""
    grouped = defaultdict(list)
    for run in runs:
        grouped[run.facts.subject].append(run)
    return list(grouped.values())


def units_of(runs: list[StudyRun]) -> list[list[StudyRun]]:
    """Group the runs into the units that are left out in turn: subjects or, if few, runs."""
    subjects = by_subject(runs)
    return subjects if len(subjects) >= _FEWEST_SUBJECTS else [[run] for run in runs]


def averaging(lengths: list[int], width: int) -> tuple[sparse.csr_array, list[int]]:
    """Return the (bins, scans) matrix that averages runs of these lengths in bins of that width.

    The number of bins in each run comes with it.
    """
    counts = [max(length // width, 1) for length in lengths]
    starts = np.cumsum([0, *counts[:-1]])
    each = zip(lengths, counts, starts, strict=True)
    bins = np.concatenate([start + np.arange(n) * count // n for n, count, start in each])
    weights = 1 / np.bincount(bins)[bins].astype(np.float32)
    return sparse.csr_array((weights, (bins, np.arange(len(bins))))), counts


def likeness(units: list[list[StudyRun]], width: int) -> np.ndarray:
    """Return (bins, bins): the inner products of the bins' mean co-movement matrices.

    Each unit's own mean matrix is taken out. Products within a unit are 0, so that whatever is
    made from them for one unit comes from the others alone.
    """
    z = [np.vstack([run.z for run in unit]) for unit in units]
    means = [averaging([len(run.z) for run in unit], width)[0] for unit in units]
    edges = np.cumsum([0, *(mean.shape[0] for mean in means)])
    products = np.zeros((edges[-1], edges[-1]), np.float32)
    for first in range(len(units)):
        for second in range(first):
            block = np.zeros((means[first].shape[0], means[second].shape[0]), np.float32)
            for start in range(0, len(z[first]), _SCANS_AT_ONCE):
                some = slice(start, start + _SCANS_AT_ONCE)
                squares = (z[second] @ z[first][some].T) ** 2
                block += means[first][:, some] @ (means[second] @ squares).T
            block -= block.mean(axis=0)
            block -= block.mean(axis=1, keepdims=True)
            rows, columns = slice(*edges[first : first + 2]), slice(*edges[second : second + 2])
            products[rows, columns], products[columns, rows] = block, block.T
    return products
