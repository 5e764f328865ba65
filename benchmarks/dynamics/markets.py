"""Spillovers among the four US markets of Diebold and Yilmaz (2012), whose total is 12.6%.

A time-varying total is set beside least squares in rolling windows of 200 days.
"""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from statsmodels.tsa.api import VAR

from benchmarks.hybrid.data import DATA
from benchmarks.series import RESULTS
from tvp_tvar import analyse, read_table, select_model
from tvp_tvar.dynamics.responses import impacts, variance_shares
from tvp_tvar.plots.bands import draw_band, time_axis
from tvp_tvar.plots.style import ORANGE, for_pyplot, titled_figure

_SMALL_STEPS = {"q_shape": 2, "q_scale": 1e-4}
_MODELS: dict[str, dict[str, Any]] = {
    **{f"static, rank {rank}": {"configs": "static", "ranks": rank} for rank in (2, 4, 6, 10)},
    "static, rank 2, own lags": {"configs": "static", "ranks": 2, "own_lags": True},
    "response, rank 4": {"configs": "response", "ranks": 4},
    "response, rank 4, own lags": {"configs": "response", "ranks": 4, "own_lags": True},
    "response, rank 4, small steps": {"configs": "response", "ranks": 4, **_SMALL_STEPS},
    "response, rank 4, own lags, small steps": {
        "configs": "response",
        "ranks": 4,
        "own_lags": True,
        **_SMALL_STEPS,
    },
}
CASES = [("least squares",), *((name,) for name in _MODELS), ("lagged network",)]
_LAGS, _HORIZON, _WINDOW = 4, 10, 200


def measure(model: str) -> list[dict]:
    if model == "least squares":
        return [{"model": model, "total": _least_squares(_markets().to_numpy())}]
    if model == "lagged network":
        found = analyse(_markets(), _LAGS, 1, None, False, cores=1).spillovers(_HORIZON)
    else:
        found = select_model(_markets(), _LAGS, cores=1, **_MODELS[model]).spillovers(_HORIZON)
    total = found["total"].to_series()
    row = {"model": model, "total": total.mean(), "lowest": total.min(), "highest": total.max()}
    if model.startswith("static"):
        return [row | {end: float(found[f"total_{end}"][0]) for end in ("lower", "upper")}]
    figure = for_pyplot(_beside_windows, found, model)
    figure.savefig(
        RESULTS / f"dynamics/markets/{model.replace(', ', '-').replace(' ', '_')}.png", dpi=130
    )
    # A window stands for all its days, so the model's total is averaged over the same ones.
    windowed = total.rolling(_WINDOW - _LAGS).mean().dropna()
    return [row | {"correlation with windows": np.corrcoef(windowed, _rolling())[0, 1]}]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.set_index("model")


@cache
def _markets() -> pd.DataFrame:
    (RESULTS / "dynamics/markets").mkdir(parents=True, exist_ok=True)
    return read_table(DATA / "spillovers/dy2012.csv")


def _least_squares(y: np.ndarray) -> float:
    fit = VAR(y).fit(_LAGS)
    shares = variance_shares(impacts(fit.sigma_u[None]), fit.coefs[None], _HORIZON)[0]
    return 100 * (1 - shares.diagonal().mean())


@cache
def _rolling() -> np.ndarray:
    y = _markets().to_numpy()
    return np.array([_least_squares(y[end - _WINDOW : end]) for end in range(_WINDOW, len(y) + 1)])


def _beside_windows(found: xr.Dataset, model: str) -> Any:
    figure = titled_figure("The total spillover among four US markets", 2.6)
    axes = figure.subplots()
    limits = found["total_lower"], found["total_upper"]
    draw_band(axes, found["scan"], found["total"], *limits, label=f"{model}, with its 90% band")
    middles = np.arange(len(_rolling())) + _WINDOW / 2
    axes.plot(middles, _rolling(), color=ORANGE, label="least squares, in the 200 days around")
    axes.set(ylabel="Percent", ylim=0)
    time_axis(axes, found, most_ticks=12)
    figure.legend(loc="outside lower center", ncols=2)
    return figure
