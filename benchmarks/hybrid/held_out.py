"""Real runs without their drift: the log score a scan on the last quarter, one step ahead."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from benchmarks.hybrid.data import LISTENERS, READERS, RUNS, real_run, without_drift
from benchmarks.hybrid.rivals import LAGS, WINDOW
from tvp_core import fit
from tvp_tvar import analyse
from tvp_tvar.hybrid.lagged.forecasting import future_coefficients
from tvp_tvar.paper import baselines
from tvp_tvar.paper.prediction import score_ahead
from tvp_tvar.paper.scores import standard_error

# None of these played a part in choosing the model's priors.
CASES = [(name,) for name in (*(f"{run}-other" for run in RUNS), *LISTENERS, *READERS)]


def measure(name: str) -> list[dict]:
    y = without_drift(real_run(name))
    n_train = round(0.75 * len(y))
    y = (y - y[:n_train].mean(axis=0)) / y[:n_train].std(axis=0, ddof=1)
    paper = fit(y[:n_train], LAGS, "response", 5, iterations=3_000, burn_in=500, marginal_draws=1)
    scores = {
        "paper": score_ahead([paper], y[n_train:])[0],
        "AR, correlated errors": baselines.correlated_ar(y, LAGS, n_train)[0],
        "AR, jointly fitted": baselines.joint_ar(y, LAGS, n_train)[0],
        "shrinkage VAR": baselines.shrinkage_var(y, LAGS, n_train)[0],
        "least squares": _least_squares(y, LAGS, n_train),
        "sliding window": np.concatenate(
            [_least_squares(y[t - WINDOW : t + 1], 1, WINDOW) for t in range(n_train, len(y))]
        ),
    }
    result = analyse(y[:n_train], drift_period=None, test_change=False, cores=1)
    hybrid = _hybrid(result.posterior, y, n_train)
    return [
        {
            "data": name,
            "rival": rival,
            "hybrid_score": hybrid.mean(),
            "gain": (hybrid - values).mean(),
            "gain_se": standard_error(hybrid - values),
        }
        for rival, values in scores.items()
    ]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the hybrid's gain over each rival, averaged over the runs of each source."""
    source = rows["data"].str.split("-").str[0].replace("run", "subject 1, other regions")
    gains = rows.groupby([source.rename("source"), "rival"], sort=False)["gain"]
    return gains.agg(runs="size", gain="mean", gain_se="sem", ahead=lambda gain: (gain > 0).sum())


def _least_squares(y: np.ndarray, lags: int, n_train: int) -> np.ndarray:
    """Score a least-squares VAR on the held-out rows.

    A Minnesota prior this loose gives least squares, with the uncertainty of its estimates.
    """
    return baselines.minnesota_posterior(y[:n_train], lags, 1e3, 0).score(y, n_train)[0]


def _hybrid(posterior: xr.Dataset, y: np.ndarray, n_train: int) -> np.ndarray:
    """Score the hybrid by one Student distribution with its predictive mean and covariance.

    A mixture over a few hundred draws would be too lumpy in 27 dimensions. Later scans serve only
    as lags: neither the parameters nor the walks learn from them.
    """
    omega, tail = (
        posterior["omega"].mean(("chain", "draw")).values,
        float(posterior["tail"].median()),
    )
    future, scores = future_coefficients(np.random.default_rng(1), posterior), []
    for t, coefficients in zip(range(n_train, len(y)), future, strict=False):
        means = coefficients @ y[t - LAGS : t][::-1].ravel()
        shape = omega + np.cov(means.T) * (tail - 2) / tail
        scores.append(stats.multivariate_t.logpdf(y[t], means.mean(axis=0), shape, tail))
    return np.array(scores)
