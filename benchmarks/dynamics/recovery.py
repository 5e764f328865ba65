"""How often 90% bands hold the truth, and how well loadings are recovered, on synthetic data.

The data come from the paper's own simulation, at rank 2 with 5 series. They are fitted as a user
would: standardised, with the true configuration, rank and lags, and at the default priors but for
one static row, whose prior is as wide as the one that made the data.
"""

import warnings

import numpy as np
import pandas as pd
import xarray as xr
from scipy.optimize import linear_sum_assignment

from tvp_core.settings import CONFIGS, seed_from
from tvp_core.simulation import simulate
from tvp_tvar import select_model
from tvp_tvar.dynamics.responses import impacts, responses_to
from tvp_tvar.shared.conventions import PAIR

_WIDER = "static, sigma2 0.5"
CASES = [(config, batch) for batch in range(3) for config in (*CONFIGS, _WIDER)]
_BATCH, _SERIES, _LAGS, _RANK, _STEPS = 10, 5, 3, 2, 5
_TIMES = np.array([20, 100, 180])


def measure(case: str, batch: int) -> list[dict]:
    config, options = ("static", {"sigma2": 0.5}) if case == _WIDER else (case, {})
    seeds = (seed_from("recovery", config, batch, number) for number in range(_BATCH))
    return [{"config": case} | _one(config, seed, options) for seed in seeds]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    each = rows.groupby("config", sort=False)
    table = each[["paths", "responses", "one mode", "R-hat under 1.1"]].mean()
    medians = ["congruence", "r_hat", "c2 - c1", "aligned c2 - c1"]
    return table.join(each[medians].median()).assign(datasets=each.size())


def _one(config: str, seed: int, options: dict) -> dict:
    truth = simulate(config, seed, n_series=_SERIES, lags=_LAGS, rank=_RANK)
    result = select_model(truth.y, _LAGS, config, _RANK, cores=1, **options)
    scale = truth.y.std(axis=0, ddof=1)
    responses = responses_to(impacts(truth.omega), truth.coefficients[_TIMES - 1], _STEPS)
    with warnings.catch_warnings(action="ignore"):
        loadings = result.loadings()
    true_parts = np.einsum("tir,tjr,tpr->rtpij", *truth.loadings) * scale / scale[:, None]
    return {
        "paths": _held(truth.coefficients * scale / scale[:, None], result.paths()),
        "responses": _held(
            responses[:, 1:], result.impulse_responses(_STEPS, _TIMES).drop_sel(step=0)
        ),
        "congruence": _congruence(true_parts, loadings),
        "r_hat": float(loadings["r_hat"].max()),
        "R-hat under 1.1": bool(loadings["r_hat"].max() < 1.1),
        "one mode": bool(loadings["mode"].max() == 1),
        "c2 - c1": float((loadings["dic_c2"] - loadings["dic_c1"]).mean()),
        "aligned c2 - c1": float((loadings["dic_c2_aligned"] - loadings["dic_c1"]).mean()),
    }


def _held(truth: np.ndarray, found: xr.Dataset) -> float:
    return float(((found["lower"].values <= truth) & (truth <= found["upper"].values)).mean())


def _congruence(true_parts: np.ndarray, loadings: xr.Dataset) -> float:
    """Return the cosine between true and found components, weighted by the true ones' squares."""
    product = loadings["response"] * loadings["predictor"] * loadings["temporal"]
    product = product.broadcast_like(loadings["time"]).transpose("component", "time", "lag", *PAIR)
    true, found = true_parts.reshape(_RANK, -1), product.values.reshape(_RANK, -1)
    sizes = np.linalg.norm(true, axis=1)
    weighted = sizes[:, None] * (true @ found.T) / np.linalg.norm(found, axis=1)
    return float(weighted[linear_sum_assignment(weighted, maximize=True)].sum() / (sizes**2).sum())
