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


def wild_errors(rng: np.random.Generator, residuals: np.ndarray) -> np.ndarray:
    """Return the residuals (..., T, N), each row's multiplied by one random sign."""
    return residuals * rng.choice([-1, 1], size=(*residuals.shape[:-1], 1))


def run_forward(
    start: np.ndarray, inputs: np.ndarray, own: np.ndarray, network: np.ndarray | None = None
) -> np.ndarray:
    """Return the rows `start` (P, N), and then `inputs` (..., T, N) plus what each row's past adds.

    `own` (P, N) multiplies a series' own lags, and `network` (N, lags N) all series' nearest lags.
    Either may have a first axis of time.
    """
    (*copies, n_times, _), lags = inputs.shape, len(start)
    y = np.concatenate([np.broadcast_to(start, (*copies, *start.shape)), inputs], axis=-2)
    for t in range(n_times):
        past, row = y[..., t : t + lags, :], y[..., t + lags, :]
        row += ((own[t] if own.ndim == 3 else own)[::-1] * past).sum(axis=-2)
        if network is not None:
            nearest = past[..., ::-1, :].reshape(*copies, -1)[..., : network.shape[-1]]
            row += nearest @ (network[t] if network.ndim == 3 else network).T
    return y


def imitate(
    real: ArrayLike, lags: int, seed: int, connected: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """Return series shaped like `real`, and their cross coefficients at lag 1, [t, receiver,
    sender].
    """
    real, _ = as_numbers(real)
    rng = np.random.default_rng(seed)
    line = np.vander(np.linspace(-1, 1, len(real)), 2)
    trend = line @ np.linalg.lstsq(line, real)[0]
    start, fit = (real - trend)[:lags], fit_autoregressions(real - trend, lags)
    n_times, n_series = fit.residuals.shape
    own = _stationary(fit.coefficients)
    errors = wild_errors(rng, fit.residuals)
    y = run_forward(start, errors, own)
    cross = np.zeros((n_times, n_series, n_series))
    if connected:
        # Senders receive nothing, so their series are final and can enter the others as input.
        senders, error_sd = y[lags - 1 : -1], np.sqrt(fit.variance)
        cross = _connections(rng, n_times, n_series) * error_sd[:, None] / senders.std(axis=0)
        y = run_forward(start, errors + np.einsum("tij,tj->ti", cross, senders), own)
    return trend + y, cross


def _connections(rng: np.random.Generator, n_times: int, n_series: int) -> np.ndarray:
    """Return +1 or -1 while a connection is on, which each is for half the run, from a random
    start.
    """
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
