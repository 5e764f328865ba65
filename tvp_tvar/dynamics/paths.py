"""Coefficients against time, with their credible bands."""

from typing import Any

import numpy as np
import xarray as xr

from tvp_tvar.dynamics.bands import BAND, Arrays, band, over_time
from tvp_tvar.dynamics.choices import is_single, positions_among
from tvp_tvar.dynamics.draws import Draws
from tvp_tvar.shared.conventions import PAIR


def coefficient_paths(
    draws: Draws, sender: Any = None, receiver: Any = None, lag: Any = None, level: float = 0.9
) -> xr.Dataset:
    """Return the paths that `Dynamics.paths` describes."""
    names, numbers = np.array(draws.names), np.arange(1, draws.lags + 1)
    senders = positions_among(draws.names, sender, "sender")
    receivers = positions_among(draws.names, receiver, "receiver")
    lags = positions_among(numbers.tolist(), lag, "lag")

    def summary(coefficients: np.ndarray) -> Arrays:
        chosen = coefficients[:, lags]
        return band(chosen, level) | {"mean": chosen.mean(axis=0)}

    dims = dict.fromkeys((*BAND, "mean"), ("lag", *PAIR))
    every_time = np.arange(draws.times.sizes["time"])
    paths = over_time(draws.between(receivers, senders), every_time, summary, dims)
    paths = paths.assign_coords(lag=numbers[lags], receiver=names[receivers], sender=names[senders])
    choices = {"lag": lag, "receiver": receiver, "sender": sender}
    single = [dim for dim, choice in choices.items() if is_single(choice)]
    return paths.squeeze(single).assign_attrs(level=level)


def surest_paths(paths: xr.Dataset, most: int) -> list[xr.Dataset]:
    """Return up to `most` single paths: those furthest from 0, in widths of their band."""
    for dim in ("lag", *PAIR):
        if dim not in paths.dims:
            paths = paths.expand_dims(dim)
    sureness = (abs(paths["median"]) / (paths["upper"] - paths["lower"])).mean("time")
    order = np.argsort(-sureness.values, axis=None, kind="stable")[:most]
    places = np.transpose(np.unravel_index(order, sureness.shape))
    return [paths.isel(dict(zip(sureness.dims, place, strict=True))) for place in places]
