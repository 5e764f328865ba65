"""Spillovers at each of 321 times among 27 series, beside statsmodels' variance shares.

The time and memory are beyond the sampling. statsmodels is timed on some draws, and scaled to all.
"""

import tracemalloc

import numpy as np
import pandas as pd
from statsmodels.tsa.vector_ar.var_model import VARProcess

from benchmarks.measures import cpu_seconds
from benchmarks.series import fmri_series
from tvp_tvar import select_model

CASES = [("response", 6)]
_HORIZON = 10


def measure(config: str, rank: int) -> list[dict]:
    result = select_model(fmri_series()[0], 4, config, rank, cores=1)
    tracemalloc.start()
    replaying = cpu_seconds(lambda: result.paths("y1", "y2", 1))
    seconds = cpu_seconds(lambda: result.spillovers(_HORIZON))
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    pairs = list(zip(result._draws.at(0), result._draws.omega, strict=True))
    peer = cpu_seconds(
        lambda: [
            np.square(VARProcess(slopes, None, omega).orth_ma_rep(_HORIZON - 1)).sum(axis=0)
            for slopes, omega in pairs
        ]
    )
    ratio = seconds / (peer * result.network.sizes["time"])
    return [
        {"model": result.model_name, "replay CPU s": replaying, "CPU s": seconds}
        | {"peak MB": peak, "against statsmodels": ratio}
    ]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.set_index("model")
