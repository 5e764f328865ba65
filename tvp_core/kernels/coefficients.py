"""Running sums over draws of the coefficient tensor, which is never stored."""

import numpy as np

from tvp_core.kernels.arrays import add_scaled, fill
from tvp_core.kernels.compiler import step


@step
def tally_coefficients(
    sums: np.ndarray,
    any_lag: np.ndarray,
    signed: np.ndarray,
    loadings: tuple[np.ndarray, np.ndarray, np.ndarray],
    own: np.ndarray,
    deltas: np.ndarray,
    entries: np.ndarray,
) -> None:
    """Add draws to the arrays of a `Connectivity`. `entries` is (P + 1, T) work space.

    The sums outgrow the cache, so each pair takes all the draws while its part is at hand.
    """
    response, predictor, temporal = loadings
    draws, lags, n_series = own.shape
    largest = entries[lags]
    for n, m in np.ndindex(n_series, n_series):
        for d in range(draws):
            fill(largest, 0.0)
            for p in range(lags):
                entry = entries[p]
                fill(entry, own[d, p, n] if n == m else 0.0)
                for r in range(response.shape[1]):
                    varying, first, second = (
                        response[d, r, n],
                        predictor[d, r, m],
                        temporal[d, r, p],
                    )
                    if first.size > 1:
                        varying, first = first, varying
                    elif second.size > 1:
                        varying, second = second, varying
                    add_scaled(entry, varying, first[0] * second[0])
                total, squares = sums[0, n, m, p], sums[1, n, m, p]
                for t in range(entry.size):
                    total[t] += entry[t]
                    squares[t] += entry[t] * entry[t]
                    largest[t] = max(largest[t], abs(entry[t]))
                for k, delta in enumerate(deltas):
                    above, below = signed[k, 0, n, m, p], signed[k, 1, n, m, p]
                    for t in range(entry.size):
                        above[t] += entry[t] > delta
                        below[t] += entry[t] < -delta
            for k, delta in enumerate(deltas):
                count = any_lag[k, n, m]
                for t in range(largest.size):
                    count[t] += largest[t] > delta
