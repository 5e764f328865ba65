"""Choosing a rank and a configuration from DICs, and counting parameters."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from tvp_core.errors import InputError
from tvp_core.settings import CONFIGS

# On the unit square; a straight line must not get a knee from rounding.
_ROUNDING = 1e-12


def knee(dics: ArrayLike | Mapping[int, float], ranks: ArrayLike | None = None) -> int:
    """Return the rank whose DIC lies farthest below the chord from the first DIC to the last.

    Parameters
    ----------
    dics : sequence, or dict from rank to DIC
    ranks : sequence of int, optional
        The increasing ranks of a sequence of `dics`, by default 1, 2, and so on.

    Returns
    -------
    int
        That rank; the lowest, if the curve does not fall or has no point below its chord.

    Examples
    --------
    >>> tvp_core.knee([900, 600, 580, 570])
    2
    """
    if isinstance(dics, Mapping):
        ranks, dics = sorted(dics), [dic for _, dic in sorted(dics.items())]
    _, height, distance = chord_distances(dics, ranks)
    has_knee = height[-1] < height[0] and distance.max() > _ROUNDING
    position = int(np.argmax(distance >= distance.max() - _ROUNDING)) if has_knee else 0
    return position + 1 if ranks is None else int(np.asarray(ranks)[position])


def chord_distances(
    dics: ArrayLike, ranks: ArrayLike | None = None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return ranks and DICs scaled to the unit square, and each point's depth below the chord."""
    try:
        values = np.asarray(dics, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"dics must be numbers: {error}") from None
    if values.ndim != 1 or values.size == 0:
        raise InputError(f"dics must hold one number for each rank, not shape {values.shape}")
    places = np.arange(1, values.size + 1) if ranks is None else np.asarray(ranks)
    if places.shape != values.shape or np.any(np.diff(places) <= 0):
        raise InputError("ranks must increase, with one for each DIC")
    if not np.isfinite(values).all():
        first = np.flatnonzero(~np.isfinite(values))[0]
        raise InputError(f"the DIC of rank {places[first]} is {values[first]}")
    x, y = ((axis - axis.min()) / (np.ptp(axis) or 1.0) for axis in (places, values))
    slope = y[-1] - y[0]
    return x, y, (y[0] + slope * x - y) / np.hypot(1.0, slope)


def lowest_knee(dics: Mapping[str, Mapping[int, float]]) -> tuple[str, int]:
    """Return the configuration with the lowest DIC at its knee, and that knee."""
    knees = [(config, knee(curve)) for config, curve in dics.items()]
    return min(knees, key=lambda model: dics[model[0]][model[1]])


def parameter_counts(
    config: str, rank: int, n_series: int, lags: int, n_times: int, own_lags: bool = False
) -> tuple[int, int]:
    """Count the coefficients of the tensor model, and of the unrestricted VAR that it replaces."""
    tensor = (2 * n_series + lags) * rank
    if own_lags:
        tensor += n_series * lags
    full = n_series**2 * lags
    if config == "static":
        return tensor, full
    varying_rows = (n_series, n_series, lags)[CONFIGS.index(config) - 1]
    return tensor + (n_times - 1) * varying_rows * rank, n_times * full


select_model = lowest_knee  # its name in earlier releases
