"""What the lagged fields answer when lags were asked for and left out: nothing was estimated."""

from typing import Any

import numpy as np
import xarray as xr

from tvp_tvar.shared.result import network_dataset


def unfitted_fields(data: xr.Dataset, lags: int) -> dict[str, Any]:
    """NaN for every number, and no connection. The arrays are views, which take no memory."""
    lags = max(lags, 1)
    size, times = data.sizes["series"], data.sizes["scan"] - lags
    network = network_dataset(
        data["series"].values.tolist(),
        mean=np.broadcast_to(np.nan, (times, lags, size, size)),
        probability=np.broadcast_to(np.nan, (times, size, size)),
        connected=np.broadcast_to(False, (times, size, size)),
    ).assign_coords(scan=("time", data["scan"].values[lags:]))
    lasting, unknown = network.isel(time=0, drop=True), network["probability"]
    direction = unknown.copy(data=np.broadcast_to(np.int8(0), unknown.shape))
    sizes = unknown.isel(receiver=0, sender=0, drop=True)
    return {
        "network": network,
        "lasting": lasting.assign(sd=lasting["mean"]),
        "changes": xr.Dataset({"size": sizes, "probability": unknown, "direction": direction}),
        "change_size": np.nan,
        "change_test": None,
        "r_hat": np.nan,
        "iterations": 0,
    }
