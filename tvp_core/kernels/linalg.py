"""Dense linear algebra on cells: `products` for one chain, and plain loops for lanes."""

from typing import Any

from numba.extending import overload

from tvp_core.kernels import blas, products
from tvp_core.kernels.arrays import add_combination, add_scaled, dot, fill, rescale, strided
from tvp_core.kernels.compiler import OPTIONS, inlined, routine
from tvp_core.kernels.lanes import Cells, lanes, sqrt


def by_cell(for_floats: Any, for_lanes: Any) -> Any:
    """Return one routine that stands for two, and chooses by the cells of its first argument."""

    def chosen(*arguments: Any) -> None:
        raise TypeError("callable from compiled code only")

    @overload(chosen, jit_options=OPTIONS | {"forceinline": True})
    def choose(*arguments: Any) -> Any:
        implementation = for_lanes if arguments[0].dtype == lanes else for_floats

        def call(*arguments: Any) -> Any:
            implementation(*arguments)

        return call

    return chosen


@inlined
def _store_three(out: Cells, j: int, sums: Any) -> None:
    for k in range(3):
        if j + k < out.size:
            out[j + k] = sums[k]


@inlined
def _weighted_product_lanes(out: Cells, a: Cells, b: Cells, weights: Cells | None) -> None:
    """Form the weighted product three by three, so that nine sums stay in registers.

    Edges are repeated.
    """
    rows, columns = out.shape
    for row in range((rows + 2) // 3):
        i = 3 * row
        top, middle, bottom = a[i], a[min(i + 1, rows - 1)], a[min(i + 2, rows - 1)]
        for column in range((columns + 2) // 3):
            j = 3 * column
            left, centre = b[:, j], b[:, min(j + 1, columns - 1)]
            right = b[:, min(j + 2, columns - 1)]
            s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = 0.0
            for k in range(a.shape[1]):
                weight = 1.0 if weights is None else weights[k]
                x, y, z = left[k], centre[k], right[k]
                u, v, w = weight * top[k], weight * middle[k], weight * bottom[k]
                s0, s1, s2 = s0 + u * x, s1 + u * y, s2 + u * z
                s3, s4, s5 = s3 + v * x, s4 + v * y, s5 + v * z
                s6, s7, s8 = s6 + w * x, s7 + w * y, s8 + w * z
            _store_three(out[i], j, (s0, s1, s2))
            if i + 1 < rows:
                _store_three(out[i + 1], j, (s3, s4, s5))
            if i + 2 < rows:
                _store_three(out[i + 2], j, (s6, s7, s8))


@inlined
def _product_lanes(out: Cells, a: Cells, b: Cells) -> None:
    _weighted_product_lanes(out, a, b, None)


@routine
def _cross_lanes(out: Cells, many: Cells, weights: Cells, scratch: Cells) -> None:
    rows = many.shape[1]
    for r in range(len(many)):
        _weighted_product_lanes(out[r * rows : (r + 1) * rows], many[r], many[0].T, weights[r])


@inlined
def _downdate_lanes(matrix: Cells, rows: Cells) -> None:
    for group in range((len(rows) + 2) // 3):
        k, last = 3 * group, len(rows) - 1
        first, second, third = rows[k], rows[min(k + 1, last)], rows[min(k + 2, last)]
        for i in range(len(matrix)):
            a = first[i]
            b = second[i] if k + 1 <= last else 0.0
            c = third[i] if k + 2 <= last else 0.0
            for j in range(i + 1):
                entry = matrix[i, j] - a * first[j] - b * second[j] - c * third[j]
                matrix[i, j] = matrix[j, i] = entry


@inlined
def _downdate_floats(matrix: Cells, rows: Cells) -> None:
    blas.product(strided(matrix), strided(rows.T), strided(rows), -1.0, 1.0)


@inlined
def _cholesky_lanes(matrix: Cells) -> None:
    for j in range(len(matrix)):
        pivot = sqrt(matrix[j, j] - dot(matrix[j, :j], matrix[j]))
        matrix[j, j] = pivot
        inverse = 1.0 / pivot
        for i in range(j + 1, len(matrix)):
            matrix[i, j] = (matrix[i, j] - dot(matrix[j, :j], matrix[i])) * inverse


# out = a @ b
multiply = by_cell(products.multiply, _product_lanes)

# Block r of out = many[r] @ diag(weights[r]) @ many[0].T; of block 0, the lower triangle at least
weighted_cross = by_cell(products.weighted_cross, _cross_lanes)

# matrix -= rows.T @ rows, for a symmetric matrix
downdate = by_cell(_downdate_floats, _downdate_lanes)

# In place, in the lower triangle alone. A matrix that is not positive definite gives NaN.
cholesky = by_cell(blas.cholesky, _cholesky_lanes)


@inlined
def invert_lower(out: Cells, lower: Cells) -> None:
    fill(out, 0.0)
    for i in range(len(lower)):
        out[i, i] = -1.0
        add_combination(out[i, :i], out, lower[i, :i])
        rescale(out[i], -1.0 / lower[i, i])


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
