"""Dense linear algebra on cells: BLAS for one chain, loops for lanes."""

from typing import Any

from numba import types
from numba.extending import intrinsic, overload

from tvp_core.kernels import blas
from tvp_core.kernels.arrays import add_combination, add_scaled, copy, dot, fill
from tvp_core.kernels.compiler import OPTIONS, inlined, routine
from tvp_core.kernels.lanes import Cells, lanes, sqrt


def by_cell(for_floats: Any, for_lanes: Any) -> Any:
    """One name for two routines, chosen by the cells of the first argument."""

    def chosen(*arguments: Any) -> None:
        raise TypeError("callable from compiled code only")

    @overload(chosen, jit_options=OPTIONS | {"forceinline": True})
    def choose(*arguments: Any) -> Any:
        implementation = for_lanes if arguments[0].dtype == lanes else for_floats

        def call(*arguments: Any) -> Any:
            implementation(*arguments)

        return call

    return chosen


@intrinsic
def _strided(context: Any, array: Any) -> Any:
    """Forget an array's layout, so that one compiled routine serves every view."""
    general = types.Array(array.dtype, array.ndim, "A")
    return general(general), lambda context, builder, signature, arguments: arguments[0]


@inlined
def _store_three(out: Cells, i: int, j: int, sums: Any, scale: float, keep: float) -> None:
    for k in range(3):
        out[i, j + k] = scale * sums[k] + (keep * out[i, j + k] if keep else 0.0)


@routine
def _product_lanes(out: Cells, a: Cells, b: Cells, scale: float, keep: float) -> None:
    rows, columns = out.shape
    block_rows, block_columns = rows - rows % 3, columns - columns % 3
    # Nine running sums stay in registers and hide the latency of each other's additions.
    for row in range(block_rows // 3):
        for column in range(block_columns // 3):
            i, j = 3 * row, 3 * column
            s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = 0.0
            for k in range(a.shape[1]):
                x, y, z = b[k, j], b[k, j + 1], b[k, j + 2]
                u, v, w = a[i, k], a[i + 1, k], a[i + 2, k]
                s0, s1, s2 = s0 + u * x, s1 + u * y, s2 + u * z
                s3, s4, s5 = s3 + v * x, s4 + v * y, s5 + v * z
                s6, s7, s8 = s6 + w * x, s7 + w * y, s8 + w * z
            _store_three(out, i, j, (s0, s1, s2), scale, keep)
            _store_three(out, i + 1, j, (s3, s4, s5), scale, keep)
            _store_three(out, i + 2, j, (s6, s7, s8), scale, keep)
    for i in range(rows):
        for j in range(block_columns if i < block_rows else 0, columns):
            total = scale * dot(a[i], b[:, j])
            out[i, j] = total + (keep * out[i, j] if keep else 0.0)


@routine
def _cholesky_lanes(matrix: Cells) -> None:
    for j in range(len(matrix)):
        pivot = sqrt(matrix[j, j] - dot(matrix[j, :j], matrix[j]))
        matrix[j, j] = pivot
        inverse = 1.0 / pivot
        for i in range(j + 1, len(matrix)):
            matrix[i, j] = (matrix[i, j] - dot(matrix[j, :j], matrix[i])) * inverse


_product = by_cell(blas.product, _product_lanes)

# In place, in the lower triangle alone. A matrix that is not positive definite gives NaN.
cholesky = by_cell(blas.cholesky, _cholesky_lanes)


@inlined
def multiply(out: Cells, a: Cells, b: Cells) -> None:
    """out = a @ b"""
    _product(_strided(out), _strided(a), _strided(b), 1.0, 0.0)


@inlined
def add_product(out: Cells, a: Cells, b: Cells, scale: float) -> None:
    """out += scale * a @ b"""
    _product(_strided(out), _strided(a), _strided(b), scale, 1.0)


@routine
def invert_lower(out: Cells, lower: Cells) -> None:
    fill(out, 0.0)
    for i in range(len(lower)):
        out[i, i] = -1.0
        add_combination(out[i, :i], out, lower[i, :i])
        copy(out[i], out[i], -1.0 / lower[i, i])


@routine
def gaussian_from_precision(precision: Cells, shift: Cells, noise: Cells) -> None:
    """Turn `shift` into a draw of N(inv(precision) shift, inv(precision)), given normal noise."""
    cholesky(precision)
    for i in range(shift.size):
        shift[i] = (shift[i] - dot(shift[:i], precision[i])) / precision[i, i]
    add_scaled(shift, noise, 1.0)
    for i in range(shift.size - 1, -1, -1):
        shift[i] /= precision[i, i]
        add_scaled(shift[:i], precision[i], -shift[i])
