"""Synthetic series that imitate real ones, and whose connections are known.

Every series follows the AR(P) fitted to its real counterpart, with independent Gaussian errors.
docs/checks.md gives the grounds for the design of the connections.
"""

import numpy as np

from workflow_scripts.prediction.autoregression import fit_autoregressions

SERIES_PER_SENDER = 6
RECEIVERS_PER_SENDER = 4
# Least squares can fit a trending series with an explosive root; such roots are drawn in to this.
LARGEST_ROOT = 0.995
# Enough for the largest root to forget a start at zero.
WARM_UP_ROWS = 1_000


def imitate(
    real: np.ndarray, lags: int, seed: int, connected: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Series shaped like `real`, and their cross coefficients at lag 1, [t, receiver, sender]."""
    rng = np.random.default_rng(seed)
    rows, n_series = real.shape
    fit = fit_autoregressions(real, lags)
    own, noise_sd = _stationary(fit.coefficients), np.sqrt(fit.variance)
    noise = noise_sd * rng.standard_normal((WARM_UP_ROWS + rows, n_series))
    y = _run_autoregressions(own, noise)
    cross = np.zeros((rows - lags, n_series, n_series))
    if connected:
        # Senders receive nothing, so their series are final and can enter the others as input.
        senders = y[WARM_UP_ROWS + lags - 1 : -1]
        cross = _connections(rng, rows - lags, n_series) * noise_sd[:, None] / senders.std(axis=0)
        noise[WARM_UP_ROWS + lags :] += np.einsum("tij,tj->ti", cross, senders)
        y = _run_autoregressions(own, noise)
    return y[WARM_UP_ROWS:], cross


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


def _run_autoregressions(own: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    lags, y = len(own), inputs.copy()
    for row in range(lags, len(y)):
        y[row] += (own[::-1] * y[row - lags : row]).sum(axis=0)
    return y
