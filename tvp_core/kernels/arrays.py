"""Arrays of cells: making them, viewing them, and the row operations that steps are built of."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.np.arrayobj import populate_array

from tvp_core.kernels.compiler import inlined, intrinsic, routine
from tvp_core.kernels.lanes import VECTOR, WIDTH, Cell, Cells, LaneArray, lanes


def allocate(shape: tuple[int, ...], chains: int) -> np.ndarray:
    """Return zeros of `shape` with a last axis of 1 or WIDTH chains, aligned for vector loads."""
    size = math.prod(shape) * chains
    memory = np.zeros(size + WIDTH)
    start = -memory.ctypes.data // 8 % WIDTH
    return memory[start : start + size].reshape(*shape, chains)


def as_cells(values: np.ndarray) -> Cells:
    """Return the view that steps take of an array from `allocate`."""
    if values.shape[-1] == 1:
        return values[..., 0]
    return values.view(LaneArray.ITEM)[..., 0].view(LaneArray)


def _emit_view(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Emit a view of the first argument's memory as the return type, in the shape given or else
    flat.
    """
    source = context.make_array(signature.args[0])(context, builder, arguments[0])
    target = context.make_array(signature.return_type)(context, builder)
    item = context.get_data_type(signature.return_type.dtype)
    sizes = cgutils.unpack_tuple(builder, arguments[1]) if arguments[1:] else [source.nitems]
    strides = [cgutils.intp_t(context.get_abi_sizeof(item))]
    for size in sizes[:0:-1]:
        strides.insert(0, builder.mul(strides[0], size))
    data = builder.bitcast(source.data, item.as_pointer())
    populate_array(target, data, sizes, strides, strides[-1], meminfo=None)
    return target._getvalue()


def _view(item: Any, array: Any, *shape: Any) -> Any:
    if array.layout != "C":
        return None
    sizes = [types.UniTuple(types.intp, len(given)) for given in shape]
    return types.Array(item, len(shape[0]) if shape else 1, "C")(array, *sizes), _emit_view


@intrinsic
def reshaped(context: Any, array: Any, shape: Any) -> Any:
    """Return the start of a contiguous array under another shape, unchecked."""
    return _view(array.dtype, array, shape)


@intrinsic
def as_vectors(context: Any, array: Any, shape: Any) -> Any:
    """Return aligned scratch floats seen as Lanes, to vectorise within one chain."""
    return _view(lanes, array, shape)


@intrinsic
def flat(context: Any, array: Any) -> Any:
    return _view(array.dtype, array)


@intrinsic
def in_time(context: Any, array: Any, index: Any) -> Any:
    """Return row `index` of a matrix whose rows are contiguous, typed so that loops over it
    vectorise.
    """

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source = context.make_array(array)(context, builder, arguments[0])
        target = context.make_array(signature.return_type)(context, builder)
        offset = builder.mul(builder.extract_value(source.strides, 0), arguments[1])
        size, data = (
            builder.extract_value(source.shape, 1),
            cgutils.pointer_add(builder, source.data, offset),
        )
        populate_array(target, data, [size], [source.itemsize], source.itemsize, meminfo=None)
        return target._getvalue()

    return types.Array(array.dtype, 1, "C")(array, types.intp), lower


@intrinsic
def strided(context: Any, array: Any) -> Any:
    """Forget an array's layout, so that one compiled routine serves every view."""
    general = types.Array(array.dtype, array.ndim, "A")
    return general(general), lambda context, builder, signature, arguments: arguments[0]


def _vector_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = signature.args[0]
    matrix = context.make_array(kind)(context, builder, arguments[0])
    first = cgutils.get_item_pointer(context, builder, kind, matrix, arguments[1:3])
    return builder.bitcast(first, VECTOR.as_pointer())


@intrinsic
def get_vector(context: Any, matrix: Any, row: Any, column: Any) -> Any:
    """Return eight neighbours in a contiguous row of floats, from any column on, as Lanes."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_vector_address(context, builder, signature, arguments), align=8)

    return lanes(matrix, types.intp, types.intp), lower


@intrinsic
def set_vector(context: Any, matrix: Any, row: Any, column: Any, vector: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _vector_address(context, builder, signature, arguments)
        builder.store(arguments[3], address, align=8)

    return types.none(matrix, types.intp, types.intp, lanes), lower


@inlined
def padded(size: int) -> int:
    return (size + WIDTH - 1) // WIDTH * WIDTH


@inlined
def take(scratch: Cells, shape: Any) -> tuple[Cells, Cells]:
    """Return an aligned, uninitialised work array, and the scratch space that is left."""
    array = reshaped(scratch, shape)
    used = padded(array.size)
    if used > scratch.size:
        raise MemoryError("the sampler's scratch space is too small")
    return array, scratch[used:]


@inlined
def fill(out: Cells, value: Cell) -> None:
    cells = flat(out)
    for i in range(cells.size):
        cells[i] = value


@inlined
def copy(out: Cells, source: Cells, scale: Cell) -> None:
    """Set out = scale * source."""
    target, cells = flat(out), flat(source)
    for i in range(target.size):
        target[i] = scale * cells[i]


@inlined
def rescale(out: Cells, scale: Cell) -> None:
    cells = flat(out)
    for i in range(cells.size):
        cells[i] *= scale


@inlined
def dot(first: Cells, second: Cells) -> Cell:
    total = 0.0
    for i in range(first.size):
        total += first[i] * second[i]
    return total


@inlined
def add_scaled(out: Cells, row: Cells, scale: Cell) -> None:
    for i in range(out.size):
        out[i] += scale * row[i]


@inlined
def add_weighted(out: Cells, row: Cells, weights: Cells, sign: float) -> None:
    """Add sign * row * weights to `out`, where the weights vary over time or are a single cell."""
    if weights.size == 1:
        add_scaled(out, row, sign * weights[0])
    else:
        for t in range(out.size):
            out[t] += sign * weights[t] * row[t]


@inlined
def _combine(out: Cells, rows: Cells, weights: Cells, fresh: bool) -> None:
    """Combine weighted rows into `out`. Three rows at a time saves two of three
    passes over `out`.
    """
    groups = weights.size // 3
    if fresh and groups == 0:
        fill(out, 0.0)
    for group in range(groups):
        k = 3 * group
        a, b, c = weights[k], weights[k + 1], weights[k + 2]
        first, second, third = rows[k], rows[k + 1], rows[k + 2]
        for i in range(out.size):
            terms = a * first[i] + b * second[i] + c * third[i]
            out[i] = terms if fresh and group == 0 else out[i] + terms
    for k in range(3 * groups, weights.size):
        add_scaled(out, rows[k], weights[k])


@inlined
def add_combination(out: Cells, rows: Cells, weights: Cells) -> None:
    """Add weights @ rows to `out`."""
    _combine(out, rows, weights, False)


@inlined
def set_combination(out: Cells, rows: Cells, weights: Cells) -> None:
    """Set out = weights @ rows."""
    _combine(out, rows, weights, True)


@routine
def set_weighted_sum(out: Cells, rows: Cells, weights: Cells) -> None:
    """Set out[t] to the sum over k of rows[k, t] weights[k, t]. The weights may have a single t.

    Either array may be strided over k, but not over t.
    """
    groups = len(weights) // 3
    if groups == 0:
        fill(out, 0.0)
    for group in range(groups):
        k = 3 * group
        x, y, z = in_time(rows, k), in_time(rows, k + 1), in_time(rows, k + 2)
        a, b, c = in_time(weights, k), in_time(weights, k + 1), in_time(weights, k + 2)
        if a.size == 1:
            first, second, third = a[0], b[0], c[0]
            for t in range(out.size):
                out[t] = (out[t] if k else 0.0) + first * x[t] + second * y[t] + third * z[t]
        else:
            for t in range(out.size):
                out[t] = (out[t] if k else 0.0) + a[t] * x[t] + b[t] * y[t] + c[t] * z[t]
    for k in range(3 * groups, len(weights)):
        add_weighted(out, in_time(rows, k), in_time(weights, k), 1.0)
