"""Pools of small synthetic subjects with known connections, from which studies are drawn."""

import numpy as np

from tvp_core.settings import seed_from

SERIES, SCANS = 6, 200
_WARM_UP = 50
# By (lag, receiver, sender): a chain, a slow connection and a weak one.
WEAK = (1, 4, 3)
NETWORK = {(1, 1, 0): 0.3, (1, 2, 1): 0.3, (2, 3, 0): -0.2, WEAK: 0.1}
# This one is on for half the run, in every subject of the pools that have connections.
SWITCHING, SWITCHED_ON = (1, 5, 4), 0.5
# In the pool `planted` this one is stronger, and all subjects switch at the same time.
PLANTED, DIFFERENCE = (1, 2, 1), 0.15


def synthetic_subject(pool: str, number: int) -> np.ndarray:
    """Return a raw table with drift, own lags, and errors that are correlated and heavy-tailed."""
    rng, rows = np.random.default_rng(seed_from("group benchmark", pool, number)), SCANS + _WARM_UP
    coefficients = np.zeros((rows, 2, SERIES, SERIES))
    coefficients[:, 0] = np.diag(np.linspace(0.3, 0.7, SERIES) + rng.uniform(-0.1, 0.1, SERIES))
    coefficients[:, 1] = -0.15 * np.eye(SERIES)
    if pool != "unconnected":
        for entry, value in NETWORK.items():
            lag, receiver, sender = entry
            value += DIFFERENCE * (pool == "planted" and entry == PLANTED)
            coefficients[:, lag - 1, receiver, sender] = rng.normal(value, 0.05)
        start = SCANS // 4 if pool == "planted" else rng.integers(SCANS)
        is_on = (np.arange(rows) - _WARM_UP - start) % SCANS < SCANS // 2
        coefficients[is_on, SWITCHING[0] - 1, *SWITCHING[1:]] = SWITCHED_ON

    y = rng.multivariate_normal(np.zeros(SERIES), 0.35 + 0.65 * np.eye(SERIES), rows)
    y /= np.sqrt(rng.chisquare(6, (rows, 1)) / 6)
    for t in range(2, rows):
        y[t] += coefficients[t, 0] @ y[t - 1] + coefficients[t, 1] @ y[t - 2]
    slow = np.cos(np.pi * np.outer(np.linspace(0, 1, SCANS), [1, 2, 3]))
    return y[_WARM_UP:] + slow @ rng.normal(size=(3, SERIES))
