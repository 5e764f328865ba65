"""Moves along the directions in which plain Gibbs crawls. Each leaves the posterior invariant.

Both rescale part of the state by a factor c, drawn as in Liu and Sabatti's (2000) generalised
Gibbs sampler: from the posterior at the rescaled state times the Jacobian.
"""

import numpy as np

from tvp_core.kernels.arrays import add_scaled, fill, rescale, reshaped, take
from tvp_core.kernels.compiler import inlined, routine, step
from tvp_core.kernels.kalman import loading_index
from tvp_core.kernels.lanes import Cell, Cells, get_lane, width, with_lane
from tvp_core.kernels.random import slice_factor

# Between the knots of `interweave_q`, in turn: each spacing frees q at another time scale.
SPACINGS = (8, 32)


@inlined
def _draw_factor(
    power: float, square: Cell, inverse_square: Cell, linear: Cell, streams: np.ndarray
) -> Cell:
    factor = square
    for lane in range(width(square)):
        terms = get_lane(square, lane), get_lane(inverse_square, lane), get_lane(linear, lane)
        draw = slice_factor(power, terms[0], terms[1], terms[2], streams, lane)
        factor = with_lane(factor, lane, draw)
    return factor


@routine
def _column_prior(
    column: Cells, prior_variance: np.ndarray, q: Cells, q_shape: float, q_scale: float
) -> tuple[float, Cell, Cell]:
    """Return `slice_factor`'s first three terms for scaling one column by c, and its q by c^2."""
    rows, varies = len(column), column.shape[1] > 1
    square, inverse_square = 0.0, 0.0
    for i in range(rows):
        square += 0.5 * column[i, 0] * column[i, 0] / prior_variance[i]
        if varies:
            inverse_square += q_scale / q[i]
    return rows * (1.0 - 2.0 * q_shape * varies), square, inverse_square


@step
def move_along_scale_ridge(
    loadings: tuple[Cells, Cells, Cells],
    factors: Cells,
    q: Cells,
    prior_variances: tuple[np.ndarray, np.ndarray, np.ndarray],
    q_shape: float,
    q_scale: float,
    streams: np.ndarray,
    scratch: Cells,
) -> None:
    """Multiply column r of one loading by c and divide another's by it, for each pair.

    That keeps `factors`.
    """
    squares, scratch = take(scratch, (3, 2))
    scales, scratch = take(scratch, (3,))
    powers = (0.0, 0.0, 0.0)
    for r in range(len(factors)):
        fill(scales, 1.0)
        for j in range(3):
            power, squares[j, 0], squares[j, 1] = _column_prior(
                loadings[j][r], prior_variances[j], q[r], q_shape, q_scale
            )
            powers = (powers[1], powers[2], power)
        for up, down in ((0, 1), (1, 2), (2, 0)):
            u, v = scales[up] * scales[up], scales[down] * scales[down]
            square = squares[up, 0] * u + squares[down, 1] / v
            inverse_square = squares[up, 1] / u + squares[down, 0] * v
            c = _draw_factor(powers[up] - powers[down], square, inverse_square, 0.0, streams)
            scales[up] *= c
            scales[down] /= c
        for j in range(3):
            rescale(loadings[j][r], scales[j])
            if loadings[j].shape[2] > 1:
                rescale(q[r], scales[j] * scales[j])
        rescale(factors[r], 1.0 / scales[0])


@inlined
def _set_roughness(roughness: Cells, row: Cells, spacing: int) -> tuple[int, Cell]:
    """Store a path less its straight lines between knots `spacing` apart, level after the last
    knot.

    Returns the number of gaps, and their squared rises over their lengths.
    """
    gaps, squares = (row.size - 1) // spacing, 0.0
    pieces, out = reshaped(row, (gaps, spacing)), reshaped(roughness, (gaps, spacing))
    for gap in range(gaps):
        start = pieces[gap, 0]
        slope = (row[(gap + 1) * spacing] - start) / spacing
        squares += slope * slope * spacing
        for t in range(spacing):
            out[gap, t] = pieces[gap, t] - start - slope * t
    for t in range(gaps * spacing, row.size):
        roughness[t] = row[t] - row[gaps * spacing]
    return gaps, squares


@routine
def _set_roughness_unrolled(roughness: Cells, row: Cells, spacing: int) -> tuple[int, Cell]:
    """Store a path's roughness, as `_set_roughness` does.

    The branches run the same code. Stating the sampler's spacings unrolls their short loops.
    """
    if spacing == SPACINGS[0]:
        return _set_roughness(roughness, row, SPACINGS[0])
    if spacing == SPACINGS[1]:
        return _set_roughness(roughness, row, SPACINGS[1])
    return _set_roughness(roughness, row, spacing)


@step
def interweave_q(
    path: Cells,
    q: Cells,
    gradient: Cells,
    design: Cells,
    channel_precision: Cells,
    per_series: bool,
    spacing: int,
    q_shape: float,
    q_scale: float,
    streams: np.ndarray,
    scratch: Cells,
) -> None:
    """Scale a walk's q by c^2 and its roughness between held knots by c.

    Given its increments q is pinned down, while the data barely see that roughness. This is
    interweaving (Yu and Meng, 2011) with a partly non-centred path. Channels are as in `kalman`.
    """
    channels, n_times = gradient.shape
    roughness, scratch = take(scratch, (n_times,))
    effect, scratch = take(scratch, (n_times,))
    change, scratch = take(scratch, (n_times,))
    for k in range(channels):
        fill(change, 0.0)
        precision, at_start = channel_precision[k, k], gradient[k]
        for j in range(q.size // channels):
            r, i = loading_index(k, j, per_series)
            row, weights = path[r, i], design[r, 0 if per_series else i]
            gaps, squares = _set_roughness_unrolled(roughness, row, spacing)
            curvature, slope = 0.0, 0.0
            for t in range(n_times):
                effect[t] = roughness[t] * weights[t]
                curvature += effect[t] * effect[t]
                slope += effect[t] * (at_start[t] - precision * change[t])
            curvature *= precision
            inverse_square = (q_scale + 0.5 * squares) / q[r, i]
            c = _draw_factor(
                -2.0 * q_shape - gaps, 0.5 * curvature, inverse_square, slope + curvature, streams
            )
            q[r, i] *= c * c
            add_scaled(row, roughness, c - 1.0)
            add_scaled(change, effect, c - 1.0)
        for later in range(k + 1, channels):
            add_scaled(gradient[later], change, -channel_precision[later, k])
