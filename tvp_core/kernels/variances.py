"""Gibbs draws of the error covariance and of the random walks' variances."""

import math

import numpy as np

from tvp_core.kernels.arrays import copy, dot, fill, flat, take
from tvp_core.kernels.compiler import step
from tvp_core.kernels.lanes import Cells, log, sqrt, width, with_lane
from tvp_core.kernels.linalg import cholesky, invert_lower, multiply
from tvp_core.kernels.random import fill_normal, gamma


@step
def draw_omega(
    omega: Cells,
    precision: Cells,
    whitener: Cells,
    deviance: Cells,
    residual: Cells,
    nu: float,
    prior_scale: float,
    streams: np.ndarray,
    scratch: Cells,
) -> None:
    """Step 3: Omega ~ IW(nu + T, prior_scale I + sum_t e_t e_t'), by Bartlett's decomposition.

    Also sets the deviance that results, and the lower triangular whitener W with W'W = inv(Omega).
    """
    n_series, n_times = residual.shape
    square = (n_series, n_series)
    scatter, scratch = take(scratch, square)
    root, scratch = take(scratch, square)
    inverse, scratch = take(scratch, square)
    bartlett, scratch = take(scratch, square)
    multiply(scatter, residual, residual.T)
    copy(root, scatter, 1.0)
    fill_normal(bartlett, streams)
    for n in range(n_series):
        root[n, n] += prior_scale
        half_chi_square = root[n, n]
        for lane in range(width(half_chi_square)):
            draw = gamma(0.5 * (nu + n_times - n_series + n + 1), streams, lane)
            half_chi_square = with_lane(half_chi_square, lane, draw)
        bartlett[n, n] = sqrt(2.0 * half_chi_square)
        fill(bartlett[n, n + 1 :], 0.0)
    cholesky(root)
    invert_lower(inverse, root)
    multiply(whitener, bartlett, inverse)
    multiply(precision, whitener.T, whitener)
    invert_lower(inverse, whitener)
    multiply(omega, inverse, inverse.T)
    deviance[0] = dot(flat(precision), flat(scatter))
    for n in range(n_series):
        deviance[0] += n_times * (math.log(2.0 * math.pi) - 2.0 * log(whitener[n, n]))


@step
def draw_q(q: Cells, path: Cells, shape: float, scale: float, streams: np.ndarray) -> None:
    """Step 4: q ~ IG(shape + (T - 1)/2, scale + sum_t (b_t - b_{t-1})^2 / 2).

    The paper's shape has T/2, but the sum has T - 1 terms.
    """
    increments = path.shape[2] - 1
    for r in range(q.shape[0]):
        for i in range(q.shape[1]):
            earlier, later = path[r, i], path[r, i, 1:]
            squares = 0.0
            for t in range(increments):
                squares += (later[t] - earlier[t]) * (later[t] - earlier[t])
            draws = q[r, i]
            for lane in range(width(draws)):
                draws = with_lane(draws, lane, gamma(shape + 0.5 * increments, streams, lane))
            q[r, i] = (scale + 0.5 * squares) / draws
