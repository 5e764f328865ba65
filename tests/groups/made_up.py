"""Results with chosen connections, so that the group tests can be checked without sampling."""

from itertools import count

import numpy as np
import xarray as xr

from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.shared.result import network_dataset

NAMES = ["a", "b", "c"]
_SEEDS = count()


def made_up(path, names=NAMES, scans=40, warnings=(), tr=None, drift_period=64.0):
    """`path` is (time, lag, receiver, sender), or without time for a network that stays.

    The same-scan network is the first lag's lower triangle.
    """
    path = np.broadcast_to(path, (scans, *np.shape(path)[-3:]))
    network, lags = network_dataset(names, mean=path), path.shape[1]
    lasting, rows = network.mean("time"), np.arange(scans + lags)
    lower = lasting["mean"].isel(lag=0, drop=True) * np.tri(len(names), k=-1)
    series = np.random.default_rng(next(_SEEDS)).normal(size=(len(rows), len(names)))
    return Analysis(
        network=network,
        lasting=lasting,
        same_scan=xr.Dataset({"strength": lower + lower.values.T}),
        data=xr.Dataset(
            {
                "standardised": (("scan", "series"), series),
                "usable": ("scan", rows >= lags),
                "censored": ("scan", rows < 0),
            },
            {"series": names},
            {"tr": tr},
        ),
        warnings=list(warnings),
        settings={"lags": lags, "drift_period": drift_period},
    )


def networks(rng, subjects, planted=0.0, lag=1):
    """Noise, with the connection a → b added."""
    values = rng.normal(0, 0.02, (subjects, 2, 3, 3))
    values[:, lag - 1, 1, 0] += planted
    return values


def study(values, **options):
    return [made_up(network, **options) for network in values]
