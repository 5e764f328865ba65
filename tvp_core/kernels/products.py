"""Matrix products for one chain, at the sizes of a sweep.

BLAS first copies its operands into a layout of its own, which for a few dozen series costs nearly
as much as the arithmetic. These loops read them in place, and leave other layouts to BLAS. With
BLAS alone a sweep takes 1.4 times as long (docs/performance.md).
"""

import numpy as np
from numba import float64

from tvp_core.kernels import blas
from tvp_core.kernels.arrays import get_vector, in_time, padded, set_vector, strided, take
from tvp_core.kernels.compiler import inlined, routine, shared
from tvp_core.kernels.lanes import WIDTH

# A tile of the result is summed in registers. Twelve AVX2 registers hold either kind.
_TILE_ROWS = 6
_DOT_ROWS, _DOT_COLUMNS = 4, 3
# Inner products shorter than this spend their time on adding up across the vector.
_SHORTEST_DOT = 48
# Combinations of more rows than this leave the cache, and BLAS's copies pay.
_LONGEST_COMBINATION = 64


@routine
def _combine_rows(out: np.ndarray, a: np.ndarray, b: np.ndarray) -> None:
    """Set out = a @ b, for contiguous rows of `out` and `b`. Tiles at the edges overlap."""
    last, columns = len(out) - 1, out.shape[1]
    for i0 in range(0, len(out), _TILE_ROWS):
        i1, i2, i3 = min(i0 + 1, last), min(i0 + 2, last), min(i0 + 3, last)
        i4, i5 = min(i0 + 4, last), min(i0 + 5, last)
        a0, a1, a2, a3, a4, a5 = a[i0], a[i1], a[i2], a[i3], a[i4], a[i5]
        for vector in range((columns + WIDTH - 1) // WIDTH):
            j = min(WIDTH * vector, columns - WIDTH)
            s0 = s1 = s2 = s3 = s4 = s5 = 0.0
            for k in range(len(b)):
                x = get_vector(b, k, j)
                s0, s1, s2 = s0 + a0[k] * x, s1 + a1[k] * x, s2 + a2[k] * x
                s3, s4, s5 = s3 + a3[k] * x, s4 + a4[k] * x, s5 + a5[k] * x
            set_vector(out, i0, j, s0)
            set_vector(out, i1, j, s1)
            set_vector(out, i2, j, s2)
            set_vector(out, i3, j, s3)
            set_vector(out, i4, j, s4)
            set_vector(out, i5, j, s5)


@routine
def _dot_rows(out: np.ndarray, a: np.ndarray, b: np.ndarray) -> None:
    """Set out = a @ b.T, for contiguous rows of `a` and `b`. Rows at the edges are repeated."""
    last, last_column = len(a) - 1, len(b) - 1
    for i0 in range(0, len(a), _DOT_ROWS):
        i1, i2, i3 = min(i0 + 1, last), min(i0 + 2, last), min(i0 + 3, last)
        a0, a1, a2, a3 = in_time(a, i0), in_time(a, i1), in_time(a, i2), in_time(a, i3)
        for j0 in range(0, len(b), _DOT_COLUMNS):
            j1, j2 = min(j0 + 1, last_column), min(j0 + 2, last_column)
            b0, b1, b2 = in_time(b, j0), in_time(b, j1), in_time(b, j2)
            s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = s10 = s11 = 0.0
            for k in range(a0.size):
                x, y, z = b0[k], b1[k], b2[k]
                s0, s1, s2 = s0 + a0[k] * x, s1 + a0[k] * y, s2 + a0[k] * z
                s3, s4, s5 = s3 + a1[k] * x, s4 + a1[k] * y, s5 + a1[k] * z
                s6, s7, s8 = s6 + a2[k] * x, s7 + a2[k] * y, s8 + a2[k] * z
                s9, s10, s11 = s9 + a3[k] * x, s10 + a3[k] * y, s11 + a3[k] * z
            out[i0, j0], out[i0, j1], out[i0, j2] = s0, s1, s2
            out[i1, j0], out[i1, j1], out[i1, j2] = s3, s4, s5
            out[i2, j0], out[i2, j1], out[i2, j2] = s6, s7, s8
            out[i3, j0], out[i3, j1], out[i3, j2] = s9, s10, s11


def _product(out: np.ndarray, a: np.ndarray, b: np.ndarray) -> None:
    if b.strides[1] == 8 and b.shape[1] >= WIDTH and len(b) <= _LONGEST_COMBINATION:
        _combine_rows(out, a, b)
    elif a.strides[1] == b.strides[0] == 8 and len(b) >= _SHORTEST_DOT:
        _dot_rows(out, a, b.T)
    else:
        blas.product(out, a, b, 1.0, 0.0)


_call_product = shared(_product, *[float64[:, :]] * 3)


@inlined
def multiply(out: np.ndarray, a: np.ndarray, b: np.ndarray) -> None:
    """Set out = a @ b, for views of row-major arrays. Those of `a` and `b` may be transposed."""
    _call_product((strided(out), strided(a), strided(b)))


@routine
def weighted_cross(
    out: np.ndarray, many: np.ndarray, weights: np.ndarray, scratch: np.ndarray
) -> None:
    """Do the work of `linalg.weighted_cross`, weighting rows a tile at a time
    to stay in the cache.
    """
    count, rows, n_times = many.shape
    weighted, scratch = take(scratch, (_DOT_ROWS, padded(n_times)))
    for first in range(0, count * rows, _DOT_ROWS):
        end = min(first + _DOT_ROWS, count * rows)
        for i in range(first, end):
            target, row, weight = weighted[i - first], many[i // rows, i % rows], weights[i // rows]
            for t in range(n_times):
                target[t] = row[t] * weight[t]
        lower = many[0, :end]
        multiply(out[first:end, : len(lower)], weighted[: end - first, :n_times], lower.T)
