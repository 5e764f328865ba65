"""The methods that the hybrid is set beside. Each gives a score or verdict for every pair."""

import numpy as np
from scipy import stats

from tvp_core.connectivity import Connectivity, pool
from tvp_core.fitting import fit_chain
from tvp_core.recording import Keep
from tvp_core.settings import Settings
from tvp_tvar.shared.autoregression import lagged

LAGS = 4
WINDOW = 80


def paper_method(y: np.ndarray) -> Connectivity:
    """Fit the paper's model for its subject 1, from two chains on the z-scores `y`."""
    settings = Settings(LAGS, "response", 6, 2_500, 500, marginal_draws=1)
    fits = [fit_chain(y, settings, seed, Keep(connectivity_draws=1_500)) for seed in (1, 2)]
    return pool(fit.recorded_connectivity for fit in fits if fit.recorded_connectivity)


def least_squares(y: np.ndarray, lags: int = LAGS) -> np.ndarray:
    """Return, by [receiver, sender], the p of the F test of a sender's lags in
    a least-squares VAR.
    """
    n_series = y.shape[1]
    past, present = lagged(y, lags).reshape(len(y) - lags, -1), y[lags:]
    past, present = past - past.mean(axis=0), present - present.mean(axis=0)
    inverse = np.linalg.inv(past.T @ past)
    coefficients, freedom = inverse @ past.T @ present, len(past) - past.shape[1] - 1
    variance = ((present - past @ coefficients) ** 2).sum(axis=0) / freedom
    explained = [
        (own * np.linalg.solve(inverse[j::n_series, j::n_series], own)).sum(axis=0)
        for j, own in enumerate(coefficients.reshape(lags, n_series, -1).swapaxes(0, 1))
    ]
    return stats.f.sf(np.transpose(explained) / lags / variance[:, None], lags, freedom)


def sliding_window(y: np.ndarray) -> np.ndarray:
    """Return the p of least squares by [t, receiver, sender], with one lag in a window about each
    t.
    """
    starts = np.clip(np.arange(LAGS, len(y)) - WINDOW // 2, 0, len(y) - WINDOW)
    return np.array([least_squares(y[start : start + WINDOW], 1) for start in starts])


def significant(p: np.ndarray) -> np.ndarray:
    """Mark the pairs that pass at a family-wise 5%, by Bonferroni's rule."""
    between = ~np.eye(p.shape[-1], dtype=bool)
    return (p < 0.05 / between.sum()) & between


def auroc(scores: np.ndarray, truth: np.ndarray) -> float:
    """Return the chance that a true connection outscores an absent one; ties count a half."""
    between = ~np.eye(len(truth), dtype=bool)
    true, absent = scores[truth & between], scores[~truth & between]
    return float(stats.mannwhitneyu(true, absent).statistic / (len(true) * len(absent)))
