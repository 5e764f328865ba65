"""The errors: their covariance Omega, what its prior is centred on, and their heavy tails.

Omega is inverse Wishart with N + 1 + firmness degrees of freedom. Its mean is `size` times a
matrix with the own autoregressions' error variances and one common correlation. All three are
learnt, so a short or wide run leans on the prior as far as its errors allow.
"""

from functools import cache

import numpy as np
from scipy import special
from scipy.linalg import blas, lapack

from tvp_core.errors import NumericalError
from tvp_tvar.hybrid.lagged.sparse import choose

# Each value is equally likely beforehand.
FIRMNESS = np.geomspace(1, 1000, 46)
CORRELATION = np.linspace(0, 0.9, 31)
TAIL = np.geomspace(3, 100, 16)
# The shape and rate of the size's gamma prior.
SIZE_PRIOR = (2.0, 2.0)


def omega_prior(prior: np.ndarray, error_sd: np.ndarray) -> tuple[float, np.ndarray]:
    """Return the inverse Wishart's degrees of freedom and scale matrix."""
    firmness, correlation, size = prior
    shape = correlation + (1 - correlation) * np.eye(len(error_sd))
    return len(error_sd) + 1 + firmness, firmness * size * shape * np.outer(error_sd, error_sd)


def draw_omega(
    rng: np.random.Generator, freedom: float, scale_root: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Draw Omega by Bartlett's decomposition, and return it with a square root and its inverse."""
    n_series = len(scale_root)
    bartlett = rng.standard_normal((n_series, n_series)) * _below_diagonal(n_series)
    np.fill_diagonal(bartlett, np.sqrt(rng.chisquare(freedom - np.arange(n_series))))
    root = blas.dtrsm(1.0, bartlett, scale_root, side=1, lower=1, trans_a=1)
    inverse_root = lapack.dtrtrs(scale_root, bartlett, lower=1, trans=1)[0]
    return root @ root.T, root, inverse_root @ inverse_root.T


def draw_omega_prior(
    rng: np.random.Generator, precision: np.ndarray, error_sd: np.ndarray
) -> np.ndarray:
    """Draw the prior's firmness and correlation from their grid with the size integrated out, and
    then the size.
    """
    n_series = len(error_sd)
    scaled = precision * np.outer(error_sd, error_sd)
    traces = (1 - CORRELATION) * np.trace(scaled) + CORRELATION * scaled.sum()
    freedom = n_series + 1 + FIRMNESS[:, None]
    shape = SIZE_PRIOR[0] + n_series * freedom / 2
    rate = SIZE_PRIOR[1] + FIRMNESS[:, None] * traces / 2
    log_density = _grid_constants(n_series) - shape * np.log(rate)
    log_density += freedom / 2 * np.linalg.slogdet(scaled).logabsdet
    row, column = np.unravel_index(choose(rng, log_density.ravel()), rate.shape)
    size = rng.gamma(shape[row, 0]) / rate[row, column]
    return np.array([FIRMNESS[row], CORRELATION[column], size])


def draw_tail(rng: np.random.Generator, distances: np.ndarray, n_series: int) -> float:
    """Draw the degrees of freedom, with the weights integrated out.

    `distances` are e' inv(Omega) e.
    """
    return TAIL[choose(rng, log_student(distances, TAIL[:, None], n_series).sum(axis=1))]


def draw_weights(
    rng: np.random.Generator, distances: np.ndarray, tail: float, n_series: int
) -> np.ndarray:
    """Draw each scan's weight, whose prior is Gamma(tail / 2, tail / 2)."""
    return rng.standard_gamma((tail + n_series) / 2, len(distances)) * 2 / (tail + distances)


def log_student(distances: np.ndarray, tail: np.ndarray | float, n_series: int) -> np.ndarray:
    """Return the log density of an error, but for its term -log|Omega| / 2."""
    power = (tail + n_series) / 2
    constant = special.gammaln(power) - special.gammaln(tail / 2)
    return constant - n_series / 2 * np.log(np.pi * tail) - power * np.log1p(distances / tail)


def cholesky(matrix: np.ndarray) -> np.ndarray:
    root, failed = lapack.dpotrf(matrix.T, lower=1, overwrite_a=1)
    if failed:
        raise NumericalError(
            "the hybrid model's chain broke down: some series are almost exactly predictable "
            "from the others or from their own past. Leave out copies, sums and counters."
        )
    return root


@cache
def _below_diagonal(n_series: int) -> np.ndarray:
    return np.tri(n_series, k=-1)


@cache
def _grid_constants(n_series: int) -> np.ndarray:
    freedom = n_series + 1 + FIRMNESS[:, None]
    log_shape = (n_series - 1) * np.log1p(-CORRELATION) + np.log1p((n_series - 1) * CORRELATION)
    return (
        freedom / 2 * (n_series * np.log(FIRMNESS[:, None] / 2) + log_shape)
        + special.gammaln(SIZE_PRIOR[0] + n_series * freedom / 2)
        - special.multigammaln(freedom / 2, n_series)
    )
