"""How often `select_model` and statsmodels' criteria choose the true lags, of 1, 2 and 4.

The synthetic series are static, of rank 2, with a clear coefficient at their last lag.
"""

import numpy as np
import pandas as pd
from statsmodels.tsa.api import VAR

from tvp_core.settings import seed_from
from tvp_tvar import select_model

_TRIED, _DATASETS, _SERIES, _ROWS = (1, 2, 4), 20, 5, 200
CASES = [(lags,) for lags in _TRIED]


def measure(lags: int) -> list[dict]:
    rows = []
    for number in range(_DATASETS):
        rng = np.random.default_rng(seed_from("lags", lags, number))
        first, second = np.linalg.qr(rng.normal(size=(_SERIES, 2)))[0].T
        y = rng.normal(size=(_ROWS, _SERIES))
        for row in range(lags, _ROWS):
            y[row] += 0.5 * first * (first @ y[row - 1]) + 0.4 * second * (second @ y[row - lags])
        chosen = {
            "select_model": select_model(
                y, _TRIED, "static", range(1, 6), 2, 1500, 500, cores=1
            ).lags
        }
        criteria = VAR(y).select_order(max(_TRIED)).ics
        chosen |= {name: min(_TRIED, key=criteria[name].__getitem__) for name in ("aic", "bic")}
        rows.append({"true lags": lags} | {name: count == lags for name, count in chosen.items()})
    return rows


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(datasets=1).groupby("true lags").sum()
