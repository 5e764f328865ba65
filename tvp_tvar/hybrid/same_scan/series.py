"""A result's series as the same-scan network sees them: without drift, regressors or spikes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from scipy import linalg, ndimage, sparse

from tvp_tvar.hybrid.faults import wild_scans
from tvp_tvar.hybrid.standardising import drift_basis

# Blood answers a stimulus over several scans, so a regressor counts at up to this many delays.
_MOST_DELAYS = 9
# A spike lies this many robust standard deviations above the median of so many scans around it,
# and has at least so many times its power.
_SPIKE_SDS, _SPIKE_WINDOW, _SPIKE_POWER = 4, 31, 3
_ROUNDING, _RIDGE = 1e-6, 0.01


@dataclass(frozen=True)
class CleanSeries:
    values: np.ndarray  # (scans, N), of mean square 1; a scan that is left out is interpolated
    kept: np.ndarray  # (scans,)
    runs: list[np.ndarray]  # each run's rows
    removed: np.ndarray  # (kept, terms): an orthonormal basis of what was regressed out
    present: np.ndarray  # (regions,): which of the result's regions the N are; the rest are empty

    @property
    def freedom(self) -> int:
        """The number of kept scans, less the number of terms that were regressed out."""
        return int(self.kept.sum()) - self.removed.shape[1]

    def residuals(self, values: np.ndarray) -> np.ndarray:
        """Return other (kept scans, columns) without all that was regressed out of the series."""
        return values - self.removed @ (self.removed.T @ values)

    def shifted(self, scans: int) -> np.ndarray:
        """The values so many scans later, or earlier if negative."""
        return self.values[_within_runs(self.runs, scans)]

    def backwards(self) -> "CleanSeries":
        runs = [len(self.kept) - 1 - rows[::-1] for rows in self.runs[::-1]]
        return CleanSeries(
            self.values[::-1], self.kept[::-1], runs, self.removed[::-1], self.present
        )

    def innovations(self, with_gaps: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """What is new at each kept scan after a run's first two, and the rows of those scans.

        All series pass through one filter, so a relation within a scan keeps its coefficient.
        """
        whitening, rows = _whitening(self.values, self.kept, self.runs)
        wanted = self.kept[rows] | with_gaps
        return unit_columns((whitening @ self.values)[wanted]), rows[wanted]


def clean_series(data: xr.Dataset, settings: Mapping[str, Any]) -> CleanSeries:
    """From the `data` and `settings` of a result of `analyse`."""
    kept, values = ~data["censored"].values, data["standardised"].values
    run = data["run"].values if "run" in data.coords else np.zeros(len(kept))
    runs = np.split(np.arange(len(kept)), np.flatnonzero(np.diff(run)) + 1)
    drifts = [drift_basis(len(rows), settings["drift_period"], kept[rows].sum()) for rows in runs]
    regressors = data["regressors"].values
    regressors = regressors / np.abs(regressors).max(axis=0)
    regressors = unit_columns(regressors - regressors[kept].mean(axis=0))
    delays = np.clip(kept.sum() // (4 * max(regressors.shape[1], 1)), 1, _MOST_DELAYS)
    delayed = [regressors[_within_runs(runs, -delay)] for delay in range(delays)]
    nuisance = np.hstack([linalg.block_diag(*drifts), *delayed])

    # Where regions stay far out for a few scans, only the edges would show as spikes.
    raw = (data["drift"] + data["scale"] * data["standardised"]).values
    kept = kept & ~np.concatenate([wild_scans(raw[rows], _SPIKE_SDS) for rows in runs])
    series = _without(nuisance, values, kept, runs)
    # A run's first two scans have no past to depart from, so they are judged by what follows.
    opening = np.concatenate([rows - rows[0] < 2 for rows in runs])
    spikes = np.where(opening, _spikes(series.backwards())[::-1], _spikes(series))
    return _without(nuisance, values, kept & ~spikes, runs) if spikes.any() else series


def unit_columns(values: np.ndarray, least: float = 0) -> np.ndarray:
    """Each column at a mean square of 1, or as 0 if its size is at most `least`."""
    size = np.sqrt((values**2).mean(axis=0))
    return values / np.where(size > least, size, np.inf)


def _within_runs(runs: list[np.ndarray], shift: int) -> np.ndarray:
    return np.concatenate([np.clip(rows + shift, rows[0], rows[-1]) for rows in runs])


def _without(
    nuisance: np.ndarray, values: np.ndarray, kept: np.ndarray, runs: list[np.ndarray]
) -> CleanSeries:
    removed = linalg.orth(nuisance[kept], rcond=1e-8)
    rest = np.zeros(values.shape)
    rest[kept] = unit_columns(values[kept] - removed @ (removed.T @ values[kept]), _ROUNDING)
    # Gaps get the values that add least news. Straight lines would make kinks in filtered series.
    whitening = _whitening(rest, kept, runs)[0]
    gaps = whitening[:, ~kept]
    normal = (gaps.T @ gaps).toarray() + _RIDGE * np.eye(gaps.shape[1])
    rest[~kept] = np.linalg.solve(normal, -gaps.T @ (whitening @ rest))
    return CleanSeries(rest, kept, runs, removed, np.ones(values.shape[1], bool))


def _whitening(
    values: np.ndarray, kept: np.ndarray, runs: list[np.ndarray]
) -> tuple[sparse.csr_array, np.ndarray]:
    """The matrix that takes from these rows what the two scans before each predict."""
    rows = np.concatenate([run[2:] for run in runs])
    whole = rows[kept[rows] & kept[rows - 1] & kept[rows - 2]]
    past = np.stack([values[whole - 1].ravel(), values[whole - 2].ravel()])
    weights = np.linalg.lstsq(past @ past.T, past @ values[whole].ravel())[0]
    matrix = sparse.diags_array([1, *-weights], offsets=[0, -1, -2], shape=(len(kept),) * 2)
    return matrix.tocsr()[rows], rows


def _spikes(series: CleanSeries) -> np.ndarray:
    """Scans at which the regions jump together, as when the head moves. One would link them all."""
    new, rows = series.innovations()
    size = np.cbrt((new**2).mean(axis=1))  # the cube root of a mean square is nearly normal
    usual = ndimage.median_filter(size, _SPIKE_WINDOW, mode="mirror")
    excess = size / np.maximum(usual, _ROUNDING) - 1
    spikes = np.zeros(len(series.kept), bool)
    spread = 1.4826 * np.median(np.abs(excess))
    spikes[rows] = excess > max(_SPIKE_SDS * spread, np.cbrt(_SPIKE_POWER) - 1)
    return spikes
