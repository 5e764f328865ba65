"""Results with chosen coefficients, so that the group tests can be checked without sampling."""

import numpy as np
import xarray as xr

from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.shared.result import network_dataset

NAMES = ["a", "b", "c"]


def made_up(path, names=NAMES, scans=40, r_hat=1.0):
    """`path` is (time, lag, receiver, sender), or without time for a network that stays."""
    path = np.broadcast_to(path, (scans, *np.shape(path)[-3:]))
    network = network_dataset(names, mean=path)
    usable = np.arange(scans + path.shape[1]) >= path.shape[1]
    return Analysis(
        network=network,
        lasting=network.mean("time"),
        data=xr.Dataset({"usable": ("scan", usable)}, {"series": names}),
        **dict.fromkeys(["posterior", "changes", "traces"], xr.Dataset()),
        r_hat=r_hat,
        warnings=[],
        change_size=0.0,
        change_test=None,
        iterations=0,
        settings={},
    )


def networks(rng, subjects, planted=0.0, lag=1):
    """Noise, with the connection a → b added."""
    values = rng.normal(0, 0.02, (subjects, 2, 3, 3))
    values[:, lag - 1, 1, 0] += planted
    return values


def study(values):
    return [made_up(network) for network in values]
