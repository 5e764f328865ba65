"""The course of same-scan connections over a run, and the scans in which they are up or down."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from tvp_tvar.hybrid.same_scan.moves import WINDOW, local_mean, local_sizes, pair_moves, steadied
from tvp_tvar.hybrid.same_scan.series import CleanSeries, clean_series, unit_columns

# A stretch is above or below the average if its mean is so many standard errors away.
_CLEAR = 2


def local_correlations(series: CleanSeries, pairs: np.ndarray) -> np.ndarray:
    """Return each pair's correlation in a moving window, as (pairs, scans), with NaN at scans left
    out.
    """
    x = series.values[series.kept]
    sizes, (first, second) = local_sizes(x), pairs.T
    paths = np.full((len(pairs), len(series.kept)), np.nan)
    products = local_mean(x[:, first] * x[:, second])
    paths[:, series.kept] = (products / (sizes[:, first] * sizes[:, second])).T
    return paths


def directions(series: CleanSeries, pairs: np.ndarray) -> np.ndarray:
    """Return (pairs, scans): +1 in the stretches where a pair is above its average, and -1 below
    it.
    """
    new, rows = series.innovations()
    found = np.zeros((len(pairs), len(series.kept)), np.int8)
    for pair, moves in enumerate(pair_moves(new.T[pairs.T], local_sizes(new).T[pairs.T])[0]):
        # Sums over a few scans allow for what is left of the autocorrelation.
        noise = np.convolve(moves - local_mean(moves), np.ones(4), "valid").std() / 2
        edges = _breaks(moves / noise)
        starts = [0, *rows[edges[1:-1]], len(series.kept)]
        for index, part in enumerate(np.split(moves / noise, edges[1:-1])):
            error = np.sqrt(len(part) * (1 - len(part) / len(moves)))
            if abs(part.sum()) > _CLEAR * error:
                found[pair, starts[index] : starts[index + 1]] = np.sign(part.sum())
    return found


def window_departures(
    data: xr.Dataset, settings: Mapping[str, Any], windows: Sequence[np.ndarray]
) -> np.ndarray:
    """Return, as (window, N, N), by how much each correlation is above its average in these rows of
    `data`.
    """
    new, rows = clean_series(data, settings).innovations()
    x = unit_columns(steadied(new, local_sizes(new)))
    correlation, departures = x.T @ x / len(x), np.empty((len(windows), x.shape[1], x.shape[1]))
    for index, window in enumerate(windows):
        part = x[np.isin(rows, window)]
        squares = (part**2).sum(axis=0) / 2
        departures[index] = part.T @ part - correlation * (squares + squares[:, None])
        departures[index] /= len(window)
    return departures


def _breaks(values: np.ndarray) -> list[int]:
    """Return the edges of the best steps through values of unit noise, of which there are at least
    two.
    """
    sums, penalty = np.append(0, np.cumsum(values)), 4 * np.log(len(values))
    shortest, edges = min(WINDOW, len(values) // 2), [0, len(values)]
    while len(edges) == 2 and penalty > 0.1:
        gain, previous = np.append(0, np.full(len(values), -np.inf)), np.zeros(len(sums), int)
        for end in range(shortest, len(sums)):
            starts = np.arange(end - shortest + 1)
            gains = gain[starts] + (sums[end] - sums[starts]) ** 2 / (end - starts) - penalty
            gain[end], previous[end] = gains.max(), gains.argmax()
        edges, penalty = [len(values)], penalty / 2
        while edges[0]:
            edges.insert(0, int(previous[edges[0]]))
    return edges
