"""A result's series as the same-scan network sees them: without nuisance signals or spikes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr
from scipy import fft, linalg, ndimage, sparse
from scipy.sparse.linalg import splu

from tvp_tvar.hybrid.band import filtered_like
from tvp_tvar.hybrid.faults import wild_scans
from tvp_tvar.hybrid.nuisance import RESPONSE_SECONDS, USUAL_TR, Nuisance, scans_per_usual_tr

# A spike lies this many robust standard deviations above the median of so many scans around it,
# and has at least so many times its power.
_SPIKE_SDS, _SPIKE_WINDOW, _SPIKE_POWER = 4, 31, 3
_ROUNDING, _RIDGE = 1e-6, 0.01
_TERMS_AT_ONCE = 64
LEAST_LEFT = 0.25  # a cosine that kept less than this share says too little of its power


@dataclass(frozen=True)
class CleanSeries:
    """The series of one result, with a record of what was taken out of them."""

    values: np.ndarray  # (scans, N), of mean square 1; a scan that is left out is interpolated
    kept: np.ndarray  # (scans,)
    runs: list[np.ndarray]  # each run's rows
    removed: sparse.csc_array  # (kept, terms): an orthonormal basis of what was regressed out
    denoised: bool = False  # whether confounds or regressors are among those terms

    def correlation(self) -> np.ndarray:
        """Return the (N, N) plain correlations over the kept scans."""
        kept = self.values[self.kept]
        return kept.T @ kept / len(kept)

    def residuals(self, values: np.ndarray) -> np.ndarray:
        """Return other (kept scans, columns) without all that was regressed out of the series."""
        return values - self.removed @ (self.removed.T @ values)

    def removed_by_cosine(self) -> np.ndarray:
        """Return the share of each cosine over the kept scans that was regressed out."""
        share = np.zeros(self.removed.shape[0])
        for start in range(0, self.removed.shape[1], _TERMS_AT_ONCE):
            terms = self.removed[:, start : start + _TERMS_AT_ONCE].toarray()
            share += (fft.dct(terms, axis=0, norm="ortho") ** 2).sum(axis=1)
        return share

    def shifted(self, scans: int) -> np.ndarray:
        """Return the values so many scans later, or earlier if negative."""
        return self.values[_within_runs(self.runs, scans)]

    def backwards(self) -> "CleanSeries":
        """Return the series with time reversed."""
        runs = [len(self.kept) - 1 - rows[::-1] for rows in self.runs[::-1]]
        return CleanSeries(self.values[::-1], self.kept[::-1], runs, self.removed[::-1])

    def innovations(self, with_gaps: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """Return what is new at each kept scan after a run's first two, and those scans' rows.

        All series pass through one filter, so a relation within a scan keeps its coefficient.
        """
        whitening, rows = _whitening(self.values, self.kept, self.runs)
        wanted = self.kept[rows] | with_gaps
        return unit_columns((whitening @ self.values)[wanted]), rows[wanted]

    def surrogates(self, rng: np.random.Generator) -> Iterator[np.ndarray]:
        """Yield without end the innovations of series like these, but whose network is steady.

        Each cosine gets one random sign for all series, which keeps every correlation and spectrum
        but spreads it over the run. Fourier phases would join the ends, a jump that makes filtered
        series seem to vary.
        """
        if self.denoised:
            return (copy.innovations()[0] for copy in self.steady_copies(rng))
        whole, rows = self.innovations(with_gaps=True)
        return (copy[self.kept[rows]] for copy in _with_random_signs(fft.dct(whole, axis=0), rng))

    def steady_copies(self, rng: np.random.Generator) -> Iterator["CleanSeries"]:
        """Yield without end surrogates of the series, from which the same terms were taken.

        Confounds take more from some scans than from others, which looks like change. So each copy
        loses them too, and starts with the power that this will cost it.
        """
        waves, left = fft.dct(self.values, axis=0), 1 - self.removed_by_cosine()
        left = np.interp(np.linspace(0, len(left) - 1, len(waves)), np.arange(len(left)), left)
        waves /= np.sqrt(np.maximum(left, LEAST_LEFT))[:, None]
        for copy in _with_random_signs(waves, rng):
            yield _cleaned(copy, self.removed, self.kept, self.runs)


def clean_series(
    data: xr.Dataset, settings: Mapping[str, Any], for_timing: bool = False
) -> CleanSeries:
    """Clean the series in the `data` of a result of `analyse`, as its `settings` ask.

    Drift, confounds and regressors come out in one fit. If `data` has `selected` scans, as a
    condition's does, the fit is made on the whole run and only those scans are kept.

    Fitting every delay of a task mixes the scans that follow one of its edges with those that
    follow the others, just where a network switches. So `for_timing` fits only the main shapes.
    """
    kept, values = ~data["censored"].values, data["standardised"].values
    run = data["run"].values if "run" in data.coords else np.zeros(len(kept))
    runs = np.split(np.arange(len(kept)), np.flatnonzero(np.diff(run)) + 1)
    confounds = data["confounds"].values if "confounds" in data else np.zeros((len(kept), 0))
    nuisance = Nuisance.of_runs(run, kept, settings["drift_period"], confounds)
    spare = kept.sum() - confounds.shape[1] * len(runs)
    delayed = _delayed_regressors(data, runs, spare)
    delayed = np.vstack([filtered_like(delayed[rows], values[rows], kept[rows]) for rows in runs])
    if for_timing:
        nuisance = nuisance.with_main_shapes(delayed, kept)
    else:
        nuisance = nuisance.with_shared(delayed)

    # Where regions stay far out for a few scans, only the edges would show as spikes.
    raw = raw_series(data)
    kept = kept & ~np.concatenate([wild_scans(raw[rows], _SPIKE_SDS) for rows in runs])
    series = _cleaned(values, nuisance.basis(kept), kept, runs)
    # A run's first two scans have no past to depart from, so they are judged by what follows.
    opening = np.concatenate([rows - rows[0] < 2 for rows in runs])
    spikes = np.where(opening, _spikes(series.backwards())[::-1], _spikes(series))
    if spikes.any():
        kept = kept & ~spikes
        series = _cleaned(values, nuisance.basis(kept), kept, runs)
    if "selected" in data:
        series = _restricted(series, data["selected"].values)
    return replace(series, denoised="confounds" in data or data.sizes["regressor"] > 0)


def raw_series(data: xr.Dataset) -> np.ndarray:
    """Return a result's (scans, N) series as they were given, with NaN at the censored scans."""
    return data["drift"].values + data["scale"].values * data["standardised"].values


def unit_columns(values: np.ndarray, least: float = 0) -> np.ndarray:
    """Return each column at a mean square of 1, or as 0 if its size is at most `least`."""
    size = np.sqrt((values**2).mean(axis=0))
    return values / np.where(size > least, size, np.inf)


def _with_random_signs(waves: np.ndarray, rng: np.random.Generator) -> Iterator[np.ndarray]:
    """Yield without end the series of these (cosines, N) coefficients, with new signs each time."""
    while True:
        yield fft.idct(waves * rng.choice([-1, 1], (len(waves), 1)), axis=0)


def _within_runs(runs: list[np.ndarray], shift: int) -> np.ndarray:
    return np.concatenate([np.clip(rows + shift, rows[0], rows[-1]) for rows in runs])


def _delayed_regressors(data: xr.Dataset, runs: list[np.ndarray], scans: int) -> np.ndarray:
    """Return (scans, delays K): the regressors at delays that span the blood's answer to them.

    They may take a quarter of the `scans`. If that is too few for every delay, the delays are
    spread out, to at most two seconds apart.
    """
    regressors, kept = data["regressors"].values, ~data["censored"].values
    regressors = regressors / np.maximum(np.abs(regressors).max(axis=0), np.finfo(float).tiny)
    regressors = unit_columns(regressors - regressors[kept].mean(axis=0))
    step = scans_per_usual_tr(data.attrs.get("tr"))
    longest = round(RESPONSE_SECONDS / USUAL_TR * step)
    count = np.clip(scans // (4 * max(regressors.shape[1], 1)), 1, longest + 1)
    delays = np.linspace(0, min((count - 1) * step, longest), count).round().astype(int)
    return np.hstack([regressors[_within_runs(runs, -delay)] for delay in delays])


def _cleaned(
    values: np.ndarray, removed: sparse.csc_array, kept: np.ndarray, runs: list[np.ndarray]
) -> CleanSeries:
    """Take the orthonormal (kept scans, terms) `removed` out of the values, and fill the gaps."""
    rest = np.zeros(values.shape)
    rest[kept] = unit_columns(values[kept] - removed @ (removed.T @ values[kept]), _ROUNDING)
    if not kept.all():
        # Gaps get the values that add least news. Straight lines would kink filtered series.
        whitening = _whitening(rest, kept, runs)[0]
        gaps = whitening[:, ~kept]
        normal = gaps.T @ gaps + _RIDGE * sparse.eye_array(gaps.shape[1])
        rest[~kept] = splu(normal.tocsc()).solve(-gaps.T @ (whitening @ rest))
    return CleanSeries(rest, kept, runs, removed)


def _restricted(series: CleanSeries, selected: np.ndarray) -> CleanSeries:
    """Keep only the `selected` scans, about their own mean.

    The whole run's fit took a share of some directions within those scans. A direction that lost
    most of itself is removed altogether, so that the tests can count it.
    """
    within = series.removed[selected[series.kept]].toarray()
    directions, sizes, _ = np.linalg.svd(within, full_matrices=False)
    lost = np.column_stack([np.ones(len(within)), directions[:, sizes**2 > 0.5]])
    removed = sparse.csc_array(linalg.orth(lost, rcond=_ROUNDING))
    return _cleaned(series.values, removed, series.kept & selected, series.runs)


def _whitening(
    values: np.ndarray, kept: np.ndarray, runs: list[np.ndarray]
) -> tuple[sparse.csr_array, np.ndarray]:
    """Return the matrix that takes from scans what the two before predict, and their rows."""
    rows = np.concatenate([run[2:] for run in runs])
    whole = rows[kept[rows] & kept[rows - 1] & kept[rows - 2]]
    past = np.stack([values[whole - 1].ravel(), values[whole - 2].ravel()])
    weights = np.linalg.lstsq(past @ past.T, past @ values[whole].ravel())[0]
    matrix = sparse.diags_array([1, *-weights], offsets=[0, -1, -2], shape=(len(kept),) * 2)
    return matrix.tocsr()[rows], rows


def _spikes(series: CleanSeries) -> np.ndarray:
    """Mark the scans at which the regions jump together. One such scan would link them all."""
    new, rows = series.innovations()
    size = np.cbrt((new**2).mean(axis=1))  # the cube root of a mean square is nearly normal
    usual = ndimage.median_filter(size, _SPIKE_WINDOW, mode="mirror")
    excess = size / np.maximum(usual, _ROUNDING) - 1
    spikes = np.zeros(len(series.kept), bool)
    spread = 1.4826 * np.median(np.abs(excess))
    spikes[rows] = excess > max(_SPIKE_SDS * spread, np.cbrt(_SPIKE_POWER) - 1)
    return spikes
