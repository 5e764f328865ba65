"""Which lag speaks for a pair of series, and how large its coefficient must be to count."""

import numpy as np

# The smallest coefficient, or change in one, that counts between series of unit variance.
SMALLEST = 0.02


def leading_lag(coefficients: np.ndarray, axis: int) -> np.ndarray:
    """Return the index along `axis` of the lag whose coefficient is largest once divided by the
    lag.

    Without the division, noise at one of many far lags would often outweigh a real effect at the
    nearest. For coefficients that move, pass their typical size over the run.
    """
    by_lag = np.moveaxis(np.abs(coefficients), axis, -1)
    return (by_lag / np.arange(1, by_lag.shape[-1] + 1)).argmax(axis=-1)


def at_lag(values: np.ndarray, index: np.ndarray, axis: int) -> np.ndarray:
    """Return `values` without their lag `axis`, each at the `index` that `leading_lag` gave."""
    return np.take_along_axis(values, np.expand_dims(index, axis), axis).squeeze(axis)
