"""Bounds that come from Monte Carlo standard errors."""

import numpy as np
from scipy import stats

# The chance that a correct sampler fails one assertion, whatever the seed.
FALSE_ALARM = 1e-5


def z_limit(comparisons):
    return stats.norm.isf(FALSE_ALARM / 2 / comparisons)


def assert_gaussian(draws, precision, shift):
    """Independent `draws` (count, size) have the mean and covariance of N(inv(P) shift, inv(P)).

    There is one `shift`, or one for each draw.
    """
    count, size = draws.shape
    white = (draws - np.linalg.solve(precision, shift.T).T) @ np.linalg.cholesky(precision)
    moments = (white.T @ white / count - np.eye(size)) / np.sqrt(1 + np.eye(size))
    z = np.sqrt(count) * np.concatenate([white.mean(axis=0), moments[np.triu_indices(size)]])
    assert np.abs(z).max() < z_limit(z.size)
