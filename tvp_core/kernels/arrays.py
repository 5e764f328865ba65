"""Arrays of cells: making them, viewing them, and the row operations that steps are built of."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from tvp_core.kernels.compiler import inlined
from tvp_core.kernels.lanes import WIDTH, Cell, Cells, LaneArray, lanes


def allocate(shape: tuple[int, ...], chains: int) -> np.ndarray:
    """Zeros of `shape` with a last axis of 1 or WIDTH chains, aligned for vector loads."""
    size = math.prod(shape) * chains
    memory = np.zeros(size + WIDTH)
    start = -memory.ctypes.data // 8 % WIDTH
    return memory[start : start + size].reshape(*shape, chains)


def as_cells(values: np.ndarray) -> Cells:
    """The view that steps take of an array from `allocate`."""
    if values.shape[-1] == 1:
        return values[..., 0]
    return values.view(LaneArray.ITEM)[..., 0].view(LaneArray)


def _emit_view(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The first argument's memory as the return type, in the shape given or else flat."""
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
    """The start of a contiguous array under another shape, unchecked."""
    return _view(array.dtype, array, shape)


@intrinsic
def as_vectors(context: Any, array: Any, shape: Any) -> Any:
    """Aligned scratch floats seen as Lanes, to vectorise within one chain."""
    return _view(lanes, array, shape)


@intrinsic
def flat(context: Any, array: Any) -> Any:
    return _view(array.dtype, array)


@inlined
def padded(size: int) -> int:
    return (size + WIDTH - 1) // WIDTH * WIDTH


@inlined
def take(scratch: Cells, shape: Any) -> tuple[Cells, Cells]:
    """An aligned, uninitialised work array, and the scratch space that is left."""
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
    """out = scale * source, which may be `out` itself."""
    target, cells = flat(out), flat(source)
    for i in range(target.size):
        target[i] = scale * cells[i]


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
    """out += sign * row * weights, where the weights vary over time or are a single cell."""
    if weights.size == 1:
        add_scaled(out, row, sign * weights[0])
    else:
        for t in range(out.size):
            out[t] += sign * weights[t] * row[t]


@inlined
def add_combination(out: Cells, rows: Cells, weights: Cells) -> None:
    """out += weights @ rows. Three rows at a time saves two of three passes over `out`."""
    whole = weights.size - weights.size % 3
    for k in range(0, whole, 3):
        a, b, c = weights[k], weights[k + 1], weights[k + 2]
        first, second, third = rows[k], rows[k + 1], rows[k + 2]
        for i in range(out.size):
            out[i] += a * first[i] + b * second[i] + c * third[i]
    for k in range(whole, weights.size):
        add_scaled(out, rows[k], weights[k])
