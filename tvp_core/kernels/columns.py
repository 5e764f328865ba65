"""The time-varying loading one column at a time, for a lone chain with many series.

Vector lanes hold neighbouring rows of the loading here, padded with rows that nothing observes.
"""

import numpy as np

from tvp_core.kernels.arrays import (
    add_scaled,
    add_weighted,
    as_vectors,
    copy,
    dot,
    fill,
    padded,
    reshaped,
    take,
)
from tvp_core.kernels.compiler import routine, step
from tvp_core.kernels.eigen import diagonalise_lanes
from tvp_core.kernels.lanes import WIDTH, Cells, lane_sum, sqrt
from tvp_core.kernels.linalg import multiply
from tvp_core.kernels.random import fill_normal


@routine
def _draw_scalar_walks(
    walks: Cells, eigenvalues: Cells, factor: np.ndarray, noise: Cells, variances: Cells
) -> None:
    """Draw unit random walks from 0, observed with precision eigenvalue * factor[t]^2.

    `walks` (T, blocks) comes in holding each observation's precision-weighted value over factor[t].
    """
    n_times, blocks = walks.shape
    for t in range(n_times - 1, 0, -1):
        for b in range(blocks):
            information = 1.0 + factor[t] * factor[t] * eigenvalues[b]
            shift = factor[t] * walks[t, b]
            if t < n_times - 1:
                information += 1.0 - variances[t + 1, b]
                shift += variances[t + 1, b] * walks[t + 1, b]
            variances[t, b], walks[t, b] = 1.0 / information, shift
    fill(walks[0], 0.0)
    for t in range(1, n_times):
        for b in range(blocks):
            mean = variances[t, b] * (walks[t - 1, b] + walks[t, b])
            walks[t, b] = mean + sqrt(variances[t, b]) * noise[t, b]


@routine
def _diagonalise_columns(
    vectors: np.ndarray,
    values: np.ndarray,
    q: np.ndarray,
    precision: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Diagonalise S inv(Omega) S for the first eight columns of `q`, a lane each.

    The vectors come multiplied by S.
    """
    n_series = len(precision)
    deviations, scratch = take(scratch, (n_series, WIDTH))
    for n in range(n_series):
        for lane in range(WIDTH):
            deviations[n, lane] = sqrt(q[min(lane, len(q) - 1), n])
    scales, basis = as_vectors(deviations, (n_series,)), as_vectors(vectors, precision.shape)
    matrix, room = take(as_vectors(scratch, (scratch.size // WIDTH,)), precision.shape)
    for n in range(n_series):
        for m in range(n_series):
            matrix[n, m] = scales[n] * scales[m] * precision[n, m]
    diagonalise_lanes(matrix, basis, as_vectors(values, (n_series,)), room)
    for k in range(n_series):
        for n in range(n_series):
            basis[k, n] *= scales[n]


@step
def draw_response_columns(
    path: np.ndarray,
    residual: np.ndarray,
    factors: np.ndarray,
    q: np.ndarray,
    precision: np.ndarray,
    streams: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Step 1 for B1: each column's increments given its first state and the other columns.

    What those leave of y_t is f_t[r] x_t + e_t, where x_t = b_t - b_1 is a walk from 0. With
    S = diag(sqrt(q)) and S inv(Omega) S = V L V', x_t = S V w_t for N independent unit walks w_t,
    each observed with precision L[k] f_t[r]^2. Keeps `residual` up to date.
    """
    rank, n_series, n_times = path.shape
    size = padded(n_series)
    in_blocks = (n_times, size // WIDTH)
    bases, scratch = take(scratch, (n_series, n_series, WIDTH))
    spectra, scratch = take(scratch, (n_series, WIDTH))
    basis, scratch = take(scratch, (n_series, n_series))
    projection, scratch = take(scratch, (n_series, size))
    eigenvalues, scratch = take(scratch, (size,))
    walks, scratch = take(scratch, (n_times, size))
    noise, scratch = take(scratch, (n_times, size))
    variances, scratch = take(scratch, (n_times, size))
    from_first, scratch = take(scratch, (n_series, n_times))
    by_walk = reshaped(noise, from_first.shape)
    fill(projection, 0.0)
    fill(eigenvalues, 0.0)
    for r in range(rank):
        factor = factors[r]
        for n in range(n_series):
            row, errors, first = path[r, n], residual[n], path[r, n, 0]
            for t in range(n_times):
                errors[t] += factor[t] * (row[t] - first)
        if r % WIDTH == 0:
            _diagonalise_columns(bases, spectra, q[r:], precision, scratch)
        for k in range(n_series):
            eigenvalues[k] = abs(spectra[k, r % WIDTH])
            for n in range(n_series):
                basis[n, k] = bases[k, n, r % WIDTH]
        multiply(projection[:, :n_series], precision, basis)
        multiply(walks, residual.T, projection)
        fill_normal(noise, streams)
        _draw_scalar_walks(
            as_vectors(walks, in_blocks),
            as_vectors(eigenvalues, in_blocks[1:]),
            factor,
            as_vectors(noise, in_blocks),
            as_vectors(variances, in_blocks),
        )
        for t in range(n_times):
            for k in range(n_series):
                by_walk[k, t] = walks[t, k]
        multiply(from_first, basis, by_walk)
        for n in range(n_series):
            row, errors, first, moved = path[r, n], residual[n], path[r, n, 0], from_first[n]
            for t in range(n_times):
                errors[t] -= factor[t] * moved[t]
                row[t] = first + moved[t]


@routine
def _smooth_scalar_observations(
    increments: np.ndarray,
    weights: np.ndarray,
    observed: np.ndarray,
    noise_variance: float,
    variances: np.ndarray,
    rows: int,
    scratch: np.ndarray,
) -> None:
    """Turn prior increments into posterior ones, as `kalman.draw_path` does, for one observation a
    time.

    The covariance is kept as the prior's diagonal less `learned`, so that its update and its
    product with the next weights take a single pass.
    """
    n_times, size = increments.shape
    blocks = size // WIDTH
    gains, scratch = take(scratch, (n_times, size))
    spreads, scratch = take(scratch, (n_times,))
    scaled, scratch = take(scratch, (size,))
    mean, scratch = take(scratch, (size,))
    floats, scratch = take(scratch, (size, size))
    learned, gain_blocks = as_vectors(floats, (blocks, size)), as_vectors(gains, (n_times, blocks))
    variance_blocks = as_vectors(variances, (2, blocks))
    weight_blocks = as_vectors(weights, gain_blocks.shape)
    increment_blocks = as_vectors(increments, gain_blocks.shape)
    mean_blocks, scaled_blocks = as_vectors(mean, (blocks,)), as_vectors(scaled, (blocks,))
    fill(floats, 0.0)
    fill(scaled, 0.0)
    fill(mean, 0.0)
    for t in range(n_times):
        weight = weights[t]
        spread, forecast = 0.0, 0.0
        for b in range(blocks):
            previous = gain_blocks[t - 1, b] if t else 0.0
            even = (variance_blocks[0, b] + t * variance_blocks[1, b]) * weight_blocks[t, b]
            odd, column = 0.0, learned[b]
            for pair in range((rows + 1) // 2):
                i = 2 * pair
                column[i] += scaled[i] * previous
                even -= weight[i] * column[i]
                column[i + 1] += scaled[i + 1] * previous
                odd -= weight[i + 1] * column[i + 1]
            gain_blocks[t, b] = even + odd
            mean_blocks[b] += increment_blocks[t, b]
            spread += gain_blocks[t, b] * weight_blocks[t, b]
            forecast += mean_blocks[b] * weight_blocks[t, b]
        spreads[t] = 1.0 / (lane_sum(spread) + noise_variance)
        observed[t] -= lane_sum(forecast)
        copy(scaled_blocks, gain_blocks[t], spreads[t])
        add_scaled(mean_blocks, scaled_blocks, observed[t])
    cumulant = mean_blocks
    fill(cumulant, 0.0)
    for t in range(n_times - 1, -1, -1):
        smoothed_error = (observed[t] - lane_sum(dot(gain_blocks[t], cumulant))) * spreads[t]
        for b in range(blocks):
            cumulant[b] += smoothed_error * weight_blocks[t, b]
            increment_blocks[t, b] += variance_blocks[min(t, 1), b] * cumulant[b]


@step
def draw_inner_columns(
    path: np.ndarray,
    gradient: np.ndarray,
    design: np.ndarray,
    gram: np.ndarray,
    q: np.ndarray,
    prior_variance: np.ndarray,
    streams: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Step 1 for B2 or B3: each column's path given the other columns. Keeps `gradient`.

    The data reach column r as one number at each t: f_t[r] + gradient[r, t] / gram[r, r], which
    is design[r, :, t]' b_t plus noise of variance 1 / gram[r, r].
    """
    rank, rows, n_times = path.shape
    size = padded(rows)
    weights, scratch = take(scratch, (n_times, size))
    increments, scratch = take(scratch, (n_times, size))
    variances, scratch = take(scratch, (2, size))
    deviations, scratch = take(scratch, (2, size))
    observed, scratch = take(scratch, (n_times,))
    change, scratch = take(scratch, (n_times,))
    increment_blocks = as_vectors(increments, (n_times, size // WIDTH))
    deviation_blocks = as_vectors(deviations, (2, size // WIDTH))
    fill(weights, 0.0)
    fill(variances, 0.0)
    for r in range(rank):
        noise_variance = 1.0 / gram[r, r, 0]
        fill(change, 0.0)
        for i in range(rows):
            variances[0, i], variances[1, i] = prior_variance[i], q[r, i]
            add_weighted(change, design[r, i], path[r, i], -1.0)
        for i in range(size):
            deviations[0, i], deviations[1, i] = sqrt(variances[0, i]), sqrt(variances[1, i])
        fill_normal(increments, streams)
        fill_normal(observed, streams)
        for t in range(n_times):
            observed[t] *= sqrt(noise_variance)
            observed[t] += noise_variance * gradient[r, t] - change[t]
            for i in range(rows):
                weights[t, i] = design[r, i, t]
            for b in range(size // WIDTH):
                increment_blocks[t, b] *= deviation_blocks[min(t, 1), b]
        _smooth_scalar_observations(
            increments, weights, observed, noise_variance, variances, rows, scratch
        )
        for i in range(rows):
            row, position = path[r, i], 0.0
            for t in range(n_times):
                position += increments[t, i]
                row[t] = position
            add_weighted(change, design[r, i], row, 1.0)
        for s in range(rank):
            add_scaled(gradient[s], change, -gram[s, r, 0])
