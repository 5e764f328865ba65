"""Synthetic runs like a real one, with a known network of up to 16 connections at lag 1.

Each series has the real one's drift and own lags. The errors are the real residuals, each scan's
multiplied by a random sign, so they keep their correlation, heavy tails and changing variance.
"""

import numpy as np

from tvp_tvar.hybrid.preparation import prepare
from tvp_tvar.hybrid.settings import HybridSettings
from tvp_tvar.shared.autoregression import fit_autoregressions
from tvp_tvar.shared.surrogates import run_forward, wild_errors

# The (receiver, sender) of each connection, before the series are shuffled.
SHAPES = {
    "hubs": [(4 + k, k // 4) for k in range(16)],
    "chain": [(k + 1, k) for k in range(16)],
    "loops": [(k - k % 4 + (k + 1) % 4, k) for k in range(16)],
    "none": [],
}
# How a run's errors grow and shrink beyond what the real ones do.
VARIANCES = ("real", "step", "regional")


def synthetic_run(
    real: np.ndarray,
    shape: str,
    switching: bool,
    seed: int,
    strength: float = 1.0,
    variance: str = "real",
) -> tuple[np.ndarray, np.ndarray]:
    """Return a raw table, and where its connections are, as [t, receiver, sender].

    A connection adds an input whose standard deviation is `strength` times the receiver's error's.
    If `switching`, each is on for half the run, from a random start of its own.
    """
    rng, settings = np.random.default_rng(seed), HybridSettings()
    run = prepare(real, settings)
    fit = fit_autoregressions(run.series, settings.lags)
    n_times, n_series = fit.residuals.shape
    errors = wild_errors(rng, fit.residuals)
    later = np.arange(n_times)[:, None] > n_times * rng.uniform(0.3, 0.7, n_series)
    errors *= {"real": 1, "step": 1 + later[:, :1], "regional": 1 + later}[variance]

    order, signs = rng.permutation(n_series), np.zeros((n_series, n_series))
    on = np.ones((n_times, n_series, n_series), bool)
    for receiver, sender in (ends for ends in SHAPES[shape] if max(ends) < n_series):
        pair = order[receiver], order[sender]
        signs[pair] = rng.choice([-1, 1])
        if switching:
            since = np.arange(n_times) - rng.integers(n_times - n_times // 2 + 1)
            on[:, *pair] = (since >= 0) & (since < n_times // 2)

    def simulated(cross: np.ndarray) -> np.ndarray:
        return run_forward(run.series[: settings.lags], errors, fit.coefficients, cross)

    # A sender's spread grows with its own inputs, so the coefficients are found by iteration.
    wanted = strength * signs * errors.std(axis=0)[:, None]
    cross = 0.1 * wanted
    for _ in range(40):
        spread = simulated(cross).std(axis=0)
        cross += 0.1 * (wanted / spread - cross)
    return run.drift + run.scale * simulated(cross * on), on & (signs != 0)
