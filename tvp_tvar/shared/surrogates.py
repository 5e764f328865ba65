"""Synthetic series that imitate real ones, and whose connections are known.

Every series has the start and the linear trend of its real counterpart, and about that trend it
follows the AR(P) fitted to it. The errors are the real residuals, each row's multiplied by one
random sign (a recursive wild bootstrap). That keeps their correlation, outliers and changing
variance, and makes them unpredictable from any series' past.
docs/checks.md gives the grounds for the design of the connections.
"""

import numpy as np
from numpy.typing import ArrayLike

from tvp_core.validation import as_numbers
from tvp_tvar.shared.autoregression import fit_autoregressions

SERIES_PER_SENDER = 6
RECEIVERS_PER_SENDER = 4
# Least squares can fit a trending series with an explosive root; such roots are drawn in to this.
LARGEST_ROOT = 0.995


def imitate(
    real: ArrayLike, lags: int, seed: int, connected: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """Series shaped like `real`, and their cross coefficients at lag 1, [t, receiver, sender]."""
    real, _ = as_numbers(real)
    rng = np.random.default_rng(seed)
    line = np.vander(np.linspace(-1, 1, len(real)), 2)
    trend = line @ np.linalg.lstsq(line, real)[0]
    start, fit = (real - trend)[:lags], fit_autoregressions(real - trend, lags)
    n_times, n_series = fit.residuals.shape
    own = _stationary(fit.coefficients)
    errors = fit.residuals * rng.choice([-1, 1], size=(n_times, 1))
    y = _run_autoregressions(own, start, errors)
    cross = np.zeros((n_times, n_series, n_series))
    if connected:
        # Senders receive nothing, so their series are final and can enter the others as input.
        senders, error_sd = y[lags - 1 : -1], np.sqrt(fit.variance)
        cross = _connections(rng, n_times, n_series) * error_sd[:, None] / senders.std(axis=0)
        y = _run_autoregressions(own, start, errors + np.einsum("tij,tj->ti", cross, senders))
    return trend + y, cross


def _connections(rng: np.random.Generator, n_times: int, n_series: int) -> np.ndarray:
    """+1 or -1 while a connection is on: each for half the run, from a random start."""
    n_senders = max(1, n_series // SERIES_PER_SENDER)
    senders, others = np.split(rng.permutation(n_series), [n_senders])
    signs = np.zeros((n_times, n_series, n_series))
    duration = n_times // 2
    for receiver, sender in zip(others, senders.repeat(RECEIVERS_PER_SENDER), strict=False):
        start = rng.integers(n_times - duration + 1)
        signs[start : start + duration, receiver, sender] = rng.choice([-1, 1])
    return signs


def _stationary(own: np.ndarray) -> np.ndarray:
    largest = np.array([np.abs(np.roots([1, *-column])).max() for column in own.T])
    shrinkage = LARGEST_ROOT / np.maximum(largest, LARGEST_ROOT)
    return own * shrinkage ** np.arange(1, len(own) + 1)[:, None]


def _run_autoregressions(own: np.ndarray, start: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    lags, y = len(own), np.vstack([start, inputs])
    for row in range(lags, len(y)):
        y[row] += (own[::-1] * y[row - lags : row]).sum(axis=0)
    return y
