"""Gibbs draws of whatever is constant over time.

A loading's level is drawn as one shift for every t. For a static loading that is the paper's
step 2; for a time-varying one it redraws the first states with the later increments held. The
shift is N(inv(V) g, inv(V)), where V is step 2's precision and g is the gradient of the log
posterior at the current level.
"""

import numpy as np

from tvp_core.kernels import blas
from tvp_core.kernels.arrays import add_weighted, copy, dot, fill, flat, reshaped, take
from tvp_core.kernels.compiler import routine, step
from tvp_core.kernels.lanes import Cells
from tvp_core.kernels.linalg import by_cell, gaussian_from_precision, multiply, weighted_cross
from tvp_core.kernels.random import fill_normal


@routine
def _shift_loading(loading: Cells, shift: Cells) -> None:
    for r in range(loading.shape[0]):
        for i in range(loading.shape[1]):
            row, amount = loading[r, i], shift[r, i]
            for t in range(row.size):
                row[t] += amount


@routine
def _precision_from_moments(
    precision: Cells, moments: Cells, other: Cells, gram: Cells, scratch: Cells
) -> None:
    """Form a static loading's posterior precision.

    With nothing else time-varying, sums over t reduce to the lagged series' `moments`.
    """
    rank, summed, rows = len(other), len(moments), moments.shape[3]
    weights, scratch = take(scratch, (rank, summed, summed))
    blocks, scratch = take(scratch, (rank, rows, rows))
    for r in range(rank):
        for s in range(r + 1):
            for k in range(summed):
                copy(weights[s, k], other[s], gram[r, s, 0] * other[r, k, 0])
        multiply(
            reshaped(blocks, (r + 1, rows * rows)),
            reshaped(weights, (r + 1, summed * summed)),
            reshaped(moments, (summed * summed, rows * rows)),
        )
        for i in range(rows):
            for s in range(r + 1):
                copy(precision[r * rows + i, s * rows : (s + 1) * rows], blocks[s, i], 1.0)


@step
def draw_inner_level(
    loading: Cells,
    design: Cells,
    other: Cells,
    moments: Cells,
    gram: Cells,
    gradient: Cells,
    prior_variance: np.ndarray,
    streams: np.ndarray,
    scratch: Cells,
) -> None:
    """Step 2 for B2 or B3: V[r, s] = sum_t gram_t[r, s] u_t[r] u_t[s]' + prior, for designs u."""
    rank, rows, n_times = design.shape
    precision, scratch = take(scratch, (rank * rows, rank * rows))
    shift, scratch = take(scratch, (rank, rows))
    noise, scratch = take(scratch, (rank * rows,))
    weights, scratch = take(scratch, (rank, n_times))
    if gram.shape[2] == 1 and other.shape[2] == 1:
        _precision_from_moments(precision, moments, other, gram, scratch)
    else:
        for s in range(rank):
            for r in range(s, rank):
                if gram.shape[2] == 1:
                    fill(weights[r], gram[s, r, 0])
                else:
                    copy(weights[r], gram[s, r], 1.0)
            below = precision[s * rows :, s * rows : (s + 1) * rows]
            weighted_cross(below, design[s:], weights[s:], scratch)
    for r in range(rank):
        for i in range(rows):
            precision[r * rows + i, r * rows + i] += 1.0 / prior_variance[i]
            shift[r, i] = dot(design[r, i], gradient[r]) - loading[r, i, 0] / prior_variance[i]
    fill_normal(noise, streams)
    gaussian_from_precision(precision, flat(shift), noise)
    _shift_loading(loading, shift)


@routine
def _kronecker_dense(
    shift: Cells, gram: Cells, precision: Cells, ridge: float, noise: Cells, scratch: Cells
) -> None:
    rank, n_series = shift.shape
    full, scratch = take(scratch, (rank, n_series, rank, n_series))
    for r in range(rank):
        for n in range(n_series):
            for s in range(r + 1):
                copy(full[r, n, s], precision[n], gram[r, s])
            full[r, n, r, n] += ridge
    gaussian_from_precision(reshaped(full, (shift.size, shift.size)), flat(shift), flat(noise))


@routine
def _kronecker_rotated(
    shift: Cells, gram: Cells, precision: Cells, ridge: float, noise: Cells, scratch: Cells
) -> None:
    """Draw a loading whose precision is a Kronecker product plus a multiple of the identity.

    The eigenvectors of `gram` split the problem into R independent ones of size N.
    """
    rank, n_series = shift.shape
    eigenvalues, scratch = take(scratch, (rank,))
    rotated, scratch = take(scratch, (rank, n_series))
    block, scratch = take(scratch, (n_series, n_series))
    blas.diagonalise(gram, eigenvalues, scratch)
    multiply(rotated, gram, shift)
    for r in range(rank):
        copy(block, precision, eigenvalues[r])
        for n in range(n_series):
            block[n, n] += ridge
        gaussian_from_precision(block, rotated[r], noise[r])
    multiply(shift, gram.T, rotated)


# `gaussian_from_precision` for the precision (gram kron precision) + ridge I.
_kronecker_gaussian = by_cell(_kronecker_rotated, _kronecker_dense)


@step
def draw_response_level(
    response: Cells,
    factors: Cells,
    precision: Cells,
    residual: Cells,
    prior_variance: float,
    streams: np.ndarray,
    scratch: Cells,
) -> None:
    """Step 2 for B1: V = (sum_t f_t f_t') kron inv(Omega) + I / prior_variance."""
    rank, n_series = response.shape[:2]
    gram, scratch = take(scratch, (rank, rank))
    cross, scratch = take(scratch, (rank, n_series))
    shift, scratch = take(scratch, (rank, n_series))
    noise, scratch = take(scratch, (rank, n_series))
    multiply(gram, factors, factors.T)
    multiply(cross, factors, residual.T)
    multiply(shift, cross, precision)
    for r in range(rank):
        for n in range(n_series):
            shift[r, n] -= response[r, n, 0] / prior_variance
    fill_normal(noise, streams)
    _kronecker_gaussian(shift, gram, precision, 1.0 / prior_variance, noise, scratch)
    _shift_loading(response, shift)


@step
def draw_own_lags(
    own: Cells,
    target: Cells,
    lagged: Cells,
    moments: Cells,
    precision: Cells,
    gradient: Cells,
    prior_variance: np.ndarray,
    streams: np.ndarray,
    scratch: Cells,
) -> None:
    """Draw each series' own-lag coefficients (P, N), and update the target that is left to the
    tensor.

    V[p, k] = (sum_t y_{t-p} y_{t-k}') * inv(Omega), entry by entry, plus the prior's precision.
    """
    lags, n_series = own.shape
    full, scratch = take(scratch, (lags, n_series, lags, n_series))
    shift, scratch = take(scratch, (lags, n_series))
    noise, scratch = take(scratch, (own.size,))
    for p in range(lags):
        for n in range(n_series):
            for k in range(p + 1):
                for m in range(n_series):
                    full[p, n, k, m] = moments[p, k, n, m] * precision[n, m]
            full[p, n, p, n] += 1.0 / prior_variance[p]
            shift[p, n] = dot(lagged[p, n], gradient[n]) - own[p, n] / prior_variance[p]
    fill_normal(noise, streams)
    gaussian_from_precision(reshaped(full, (own.size, own.size)), flat(shift), noise)
    for p in range(lags):
        for n in range(n_series):
            own[p, n] += shift[p, n]
            add_weighted(target[n], lagged[p, n], shift[p, n : n + 1], -1.0)
