"""Held-out forecasts of four US quarterly series, from 12 origins between 1985 and 2007.

An error is the root mean square over series and origins, against that of a least-squares VAR. Each
series counts in its own standard deviations. `held` is the share of values inside 90% intervals.
"""

import warnings
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.datasets import macrodata
from statsmodels.tsa.api import VAR

from tvp_tvar import analyse, select_model
from tvp_tvar.paper.baselines import choose_shrinkage, minnesota_posterior

_SMALL_STEPS = {"q_shape": 2, "q_scale": 1e-4}
_SELECTIONS: dict[str, dict[str, Any]] = {
    "select_model": {},
    "with own_lags": {"own_lags": True},
    "with own_lags and small steps": {"own_lags": True, **_SMALL_STEPS},
    "static": {"configs": "static"},
    "static, with own_lags": {"configs": "static", "own_lags": True},
}
_SHORT: dict[str, Any] = {
    "ranks": range(1, 5),
    "chains": 2,
    "iterations": 1000,
    "burn_in": 300,
    "cores": 1,
}
_METHODS = ("least squares", "shrinkage VAR", *_SELECTIONS, "lagged network")
CASES = list(product(("growth rates", "levels"), _METHODS))
_LAGS, _STEPS, _ORIGINS = 2, (1, 4, 8), range(104, 194, 8)


def measure(form: str, method: str) -> list[dict]:
    y, rows = _series(form), []
    for origin in _ORIGINS:
        with warnings.catch_warnings(action="ignore"):
            centre, lower, upper, explosive = _forecast(method, y[:origin], max(_STEPS))
        for step in _STEPS:
            actual, row = y[origin + step - 1], step - 1
            error = (centre[row] - actual) / y.std(axis=0)
            held = ((lower[row] <= actual) & (actual <= upper[row])).mean()
            rows.append(
                {"form": form, "method": method, "origin": origin, "step": step}
                | {"square": (error**2).mean(), "explosive": explosive}
                | {"held": held if np.isfinite(lower).all() else np.nan}
            )
    return rows


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    errors = rows.pivot_table("square", ["form", "method"], "step", sort=False) ** 0.5
    relative = errors.div(errors.xs("least squares", level="method"), level="form")
    shares = rows.groupby(["form", "method"], sort=False)[["held", "explosive"]].mean()
    return relative.add_prefix("error at ").join(shares)


def _series(form: str) -> np.ndarray:
    table = macrodata.load_pandas().data
    logs = 400 * np.log(table[["realgdp", "cpi"]])
    first = logs.diff() if form == "growth rates" else logs
    return first.join(table[["unemp", "tbilrate"]]).to_numpy()[1:]


def _forecast(
    method: str, y: np.ndarray, steps: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, bool]:
    """Return the (steps, N) centre and limits, and whether the fit is explosive at any time."""
    if method == "least squares":
        fit = VAR(y).fit(_LAGS)
        centre, lower, upper = fit.forecast_interval(y[-_LAGS:], steps, alpha=0.1)
        return centre, lower, upper, not fit.is_stable()
    if method == "shrinkage VAR":
        mean, sd = y.mean(axis=0), y.std(axis=0)
        z = (y - mean) / sd
        slopes = minnesota_posterior(z, _LAGS, *choose_shrinkage(z, _LAGS)).mean
        for _ in range(steps):
            z = np.vstack([z, z[: -_LAGS - 1 : -1].ravel() @ slopes])
        unknown = np.full(z[-steps:].shape, np.nan)
        return mean + sd * z[-steps:], unknown, unknown, False
    result: Any
    if method == "lagged network":
        result = analyse(y, _LAGS, drift_period=None, test_change=False, cores=1)
    else:
        result = select_model(y, _LAGS, **_SHORT, **_SELECTIONS[method])
    found = result.forecast(steps)
    explosive = any(getattr(text, "code", "") == "explosive" for text in result.warnings)
    return found.median, found.lower, found.upper, explosive
