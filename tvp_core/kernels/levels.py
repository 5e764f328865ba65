"""Gibbs draws of whatever is constant over time.

A loading's level is drawn as one shift for every t. For a static loading that is the paper's
step 2; for a time-varying one it redraws the first states with the increments held.
"""

import numpy as np

from tvp_core.kernels import blas
from tvp_core.kernels.arrays import add_weighted, copy, dot, fill, flat, reshaped, take
from tvp_core.kernels.compiler import routine, step
from tvp_core.kernels.lanes import Cells
from tvp_core.kernels.linalg import by_cell, gaussian_from_precision, multiply
from tvp_core.kernels.random import fill_normal


@routine
def _shift_loading(loading: Cells, shift: Cells) -> None:
    for r in range(loading.shape[0]):
        for i in range(loading.shape[1]):
            row, amount = loading[r, i], shift[r, i]
            for t in range(row.size):
                row[t] += amount


@step
def draw_inner_level(
    loading: Cells,
    design: Cells,
    gram: Cells,
    pull: Cells,
    prior_variance: np.ndarray,
    streams: np.ndarray,
    scratch: Cells,
) -> None:
    """The predictor or temporal loading. Block (r, s) of the precision is U_r diag(gram) U_s'."""
    rank, rows, n_times = design.shape
    precision, scratch = take(scratch, (rank * rows, rank * rows))
    shift, scratch = take(scratch, (rank, rows))
    noise, scratch = take(scratch, (rank * rows,))
    weighted, scratch = take(scratch, (rows, n_times))
    transposed, scratch = take(scratch, (n_times, rows))
    for s in range(rank):
        for t in range(n_times):
            for i in range(rows):
                transposed[t, i] = design[s, i, t]
        for r in range(s, rank):
            block = precision[r * rows : (r + 1) * rows, s * rows : (s + 1) * rows]
            if gram.shape[2] == 1:
                multiply(block, design[r], transposed)
                for i in range(rows):
                    for j in range(rows):
                        block[i, j] *= gram[r, s, 0]
            else:
                fill(weighted, 0.0)
                for i in range(rows):
                    add_weighted(weighted[i], design[r, i], gram[r, s], 1.0)
                multiply(block, weighted, transposed)
        for i in range(rows):
            precision[s * rows + i, s * rows + i] += 1.0 / prior_variance[i]
            shift[s, i] = dot(design[s, i], pull[s]) - loading[s, i, 0] / prior_variance[i]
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
    """The eigenvectors of `gram` split the problem into R independent ones of size N."""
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
    lag_gram: Cells,
    precision: Cells,
    pull: Cells,
    prior_variance: np.ndarray,
    streams: np.ndarray,
    scratch: Cells,
) -> None:
    """Each series' own-lag coefficients (P, N), and the target that is left to the tensor."""
    lags, n_series = own.shape
    full, scratch = take(scratch, (lags, n_series, lags, n_series))
    shift, scratch = take(scratch, (lags, n_series))
    noise, scratch = take(scratch, (own.size,))
    for p in range(lags):
        for n in range(n_series):
            for k in range(p + 1):
                for m in range(n_series):
                    full[p, n, k, m] = lag_gram[p, n, k, m] * precision[n, m]
            full[p, n, p, n] += 1.0 / prior_variance[p]
            shift[p, n] = dot(lagged[p, n], pull[n]) - own[p, n] / prior_variance[p]
    fill_normal(noise, streams)
    gaussian_from_precision(reshaped(full, (own.size, own.size)), flat(shift), noise)
    for p in range(lags):
        for n in range(n_series):
            own[p, n] += shift[p, n]
            add_weighted(target[n], lagged[p, n], shift[p, n : n + 1], -1.0)
