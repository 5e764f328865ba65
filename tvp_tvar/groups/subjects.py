"""From a study's entries to one row of connections for each subject."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import xarray as xr

from tvp_core.errors import InputError
from tvp_tvar.groups.entries import Entry, Results, Shelf, each_entry, require_result
from tvp_tvar.groups.kinds import CORRELATION, FOLLOWING, LAGGED, NetworkKind, kind_named
from tvp_tvar.groups.matrices import is_matrix, labelled_z
from tvp_tvar.groups.people import UNNAMED, session_of
from tvp_tvar.groups.pooling import RunFacts, refuse_unlike, regions_of
from tvp_tvar.hybrid.result import Analysis


@dataclass(frozen=True)
class Reading:
    """One run's connections, and what is needed to pool it or to read it again."""

    facts: RunFacts
    values: np.ndarray  # (lag, pair), among the regions that the run has
    again: Callable[[], Analysis] | None = None


@dataclass(frozen=True)
class Networks:
    """One condition of a study: all its runs, and from them each subject's network."""

    kind: NetworkKind
    regions: list[str]
    readings: dict[str, list[Reading]]  # by subject
    regressor: str = ""  # whose slopes the networks are, if they come from `following`

    @property
    def subjects(self) -> list[str]:
        return list(self.readings)

    @property
    def is_unnamed(self) -> bool:
        """Tell whether the subjects are known only by their places in a list."""
        return all(subject.startswith(UNNAMED) for subject in self.readings)

    @property
    def visits(self) -> list[tuple[str, str]]:
        """Return each run's subject, with the label of its session or ""."""
        return [(run.subject, session_of(run.name)) for run in self.runs]

    @property
    def runs(self) -> list[RunFacts]:
        return [reading.facts for own in self.readings.values() for reading in own]

    @property
    def scans(self) -> np.ndarray:
        """Return each subject's usable scans, which are NaN for a ready-made matrix."""
        return np.array([sum(r.facts.scans for r in own) for own in self.readings.values()], float)

    @property
    def motion(self) -> np.ndarray:
        """Return each subject's mean head movement, which is NaN where a run does not record it."""
        return np.array([np.mean([r.facts.motion for r in own]) for own in self.readings.values()])

    @cached_property
    def present(self) -> np.ndarray:
        """Return, by (subject, region), whether any of the subject's runs has the region."""
        named = ({n for r in own for n in r.facts.regions} for own in self.readings.values())
        return np.array([[region in names for region in self.regions] for names in named])

    def of(self, subjects: list[str]) -> "Networks":
        """Return the networks of these subjects, in this order."""
        return replace(self, readings={subject: self.readings[subject] for subject in subjects})

    def values(self) -> np.ndarray:
        """Return (subject, lag, pair): the mean of each one's runs, weighted by their scans.

        A pair is NaN where none of the subject's runs has both its regions.
        """
        lags = len(next(iter(self.readings.values()))[0].values)
        shape = len(self.readings), lags, self.kind.pairs(len(self.regions)).sum()
        means = np.empty(shape, np.float32)
        for row, own in enumerate(self.readings.values()):
            runs = np.array([self._in_common_order(reading) for reading in own], float)
            scans = np.nan_to_num([reading.facts.scans for reading in own], nan=1)
            weights = scans[:, None, None] * np.isfinite(runs)
            with np.errstate(invalid="ignore"):
                means[row] = np.nansum(weights * runs, axis=0) / weights.sum(axis=0)
        return means

    def _in_common_order(self, reading: Reading) -> np.ndarray:
        own = reading.facts.regions
        if own == self.regions:
            return reading.values
        places = {name: place for place, name in enumerate(own)}
        order = np.array([places.get(name, -1) for name in self.regions])
        # The last row and column are NaN, and stand for any region that the run lacks.
        square = as_matrices(reading.values, self.kind, len(own), np.nan)
        square = np.pad(square, [(0, 0), (0, 1), (0, 1)], constant_values=np.nan)
        return square[:, order[:, None], order][:, self.kind.pairs(len(order))]


def subject_networks(results: Results, network: str | None = None) -> Networks:
    """Read each run's network. Without `network`, it is the lagged one, or the matrices' own."""
    kind = None if network is None else kind_named(network)
    readings: dict[str, list] = defaultdict(list)
    shelf, regressor = Shelf(), ""
    for entry in each_entry(results):
        if _is_following(entry) and not readings:
            kind, regressor = FOLLOWING, entry.content.attrs["follows"]
        kind = kind or (CORRELATION if is_matrix(entry.content) else LAGGED)
        readings[entry.subject].append(_reading(entry, kind, shelf))
    if kind is None or not readings:
        raise InputError("there are no results to test")
    runs = [reading.facts for own in readings.values() for reading in own]
    refuse_unlike(runs, kind)
    return Networks(kind, regions_of(runs), dict(readings), regressor)


def connections_in(run: Analysis, kind: NetworkKind) -> np.ndarray:
    """Return a result's (lag, pair) connections, or none if it lacks the lags that they need."""
    if kind.directed and not run.has_lags:
        return np.zeros((0, 0), np.float32)
    return kind.read(run)[:, kind.pairs(run.data.sizes["series"])].astype(np.float32)


def as_matrices(
    values: np.ndarray, kind: NetworkKind, regions: int, diagonal: object
) -> np.ndarray:
    """Spread values of (..., pair) over (..., receiver, sender), mirrored if undirected."""
    pairs = kind.pairs(regions)
    full = np.full((*values.shape[:-1], regions, regions), diagonal, values.dtype)
    if not kind.directed:
        full.swapaxes(-1, -2)[..., pairs] = values
    full[..., pairs] = values
    return full


def _is_following(entry: Entry) -> bool:
    return isinstance(entry.content, xr.Dataset) and "follows" in entry.content.attrs


def _reading(entry: Entry, kind: NetworkKind, shelf: Shelf) -> Reading:
    if kind is FOLLOWING:
        if not _is_following(entry):
            raise InputError(f"{entry.label} must be a result of `following`, as the first is")
        names, matrix = entry.content["sender"].values.tolist(), entry.content["slope"].values
    elif kind is CORRELATION and is_matrix(entry.content):
        names, matrix = labelled_z(entry.content, entry.label)
    else:
        require_result(entry)
        facts = RunFacts.of_result(entry, kind)
        return Reading(facts, connections_in(entry.content, kind), shelf.keep(entry))
    present = np.isfinite(matrix).any(axis=1)
    values = matrix[np.ix_(present, present)][kind.pairs(present.sum())].astype(np.float32)
    return Reading(RunFacts.of_matrix(entry, names, present, values), values[None])
