"""Summaries over the draws, at one time after another."""

import warnings
from collections.abc import Callable, Mapping

import numpy as np
import xarray as xr

from tvp_tvar.dynamics.draws import Draws

BAND = ("median", "lower", "upper")
Arrays = dict[str, np.ndarray]


def band(values: np.ndarray, level: float) -> Arrays:
    """Return the median of (D, ...) draws, and the limits that hold `level` of them."""
    # Sorting a contiguous axis is several times faster than `np.quantile`.
    ordered = np.moveaxis(values, 0, -1).copy()
    ordered.sort(axis=-1)
    places = np.array([0.5, (1 - level) / 2, (1 + level) / 2]) * (len(values) - 1)
    below, above = (
        ordered[..., np.floor(places).astype(int)],
        ordered[..., np.ceil(places).astype(int)],
    )
    quantiles = below + (places % 1) * (above - below)
    return dict(zip(BAND, np.moveaxis(quantiles, -1, 0), strict=True))


def named_band(name: str, values: np.ndarray, level: float) -> Arrays:
    """Return the mean of (D, ...) draws under `name`, with `name`_lower and `name`_upper."""
    limits = band(values, level)
    return {
        name: values.mean(axis=0),
        f"{name}_lower": limits["lower"],
        f"{name}_upper": limits["upper"],
    }


def over_time(
    draws: Draws,
    positions: np.ndarray,
    summary: Callable[[np.ndarray], Arrays],
    dims: Mapping[str, tuple[str, ...]],
) -> xr.Dataset:
    """Return the `summary` of the (D, P, N, N) coefficients at each position.

    `dims` names the axes of each of the summary's arrays.
    """
    if draws.band_warning:
        warnings.warn(draws.band_warning, stacklevel=4)
    if draws.varies:
        summaries = [summary(draws.at(position)) for position in positions]
    else:
        summaries = [summary(draws.at(0))] * len(positions)
    variables = {
        name: (("time", *dims[name]), np.array([each[name] for each in summaries]))
        for name in summaries[0]
    }
    return xr.Dataset(variables, draws.times.to_dataset().isel(time=positions).coords)
