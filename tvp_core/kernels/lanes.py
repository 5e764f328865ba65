"""A Numba number type that is a vector of eight float64s.

LLVM maps it to whatever vector registers the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, lower_cast, models, register_model, typeof_impl

from tvp_core.kernels.compiler import intrinsic

WIDTH = 8
VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)

Cell = Any  # a float or Lanes
Cells = Any  # an array of either


class LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")

    def can_convert_from(self, typing_context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Float | types.Integer) else None


lanes = LanesType()


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, VECTOR)


class LaneArray(np.ndarray):
    """This type marks an array of 64-byte items, 64-byte aligned, as holding Lanes."""

    __numba_array_subtype_dispatch__ = True
    ITEM = np.dtype((np.void, 8 * WIDTH))


@typeof_impl.register(LaneArray)
def _type_of_lane_array(array: LaneArray, context: Any) -> Any:
    return types.Array(lanes, array.ndim, "C") if array.flags.c_contiguous else None


@lower_cast(types.Float, LanesType)
@lower_cast(types.Integer, LanesType)
def _broadcast(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    number = context.cast(builder, value, source, types.float64)
    vector = VECTOR(ir.Undefined)
    for lane in range(WIDTH):
        vector = builder.insert_element(vector, number, cgutils.int32_t(lane))
    return vector


def _define_operator(python_operator: Callable[..., Any], instruction: str, arity: int) -> None:
    class Typing(AbstractTemplate):
        def generic(self, arguments: Any, keywords: Any) -> Any:
            return lanes(*[lanes] * arity) if lanes in arguments else None

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments, flags=["contract"])

    infer_global(python_operator)(Typing)
    lower_builtin(python_operator, *[LanesType] * arity)(lower)


for _name, _instruction in ("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv"):
    _define_operator(getattr(operator, _name), _instruction, 2)
    _define_operator(getattr(operator, f"i{_name}"), _instruction, 2)
_define_operator(operator.neg, "fneg", 1)


def _elementwise(name: str, *cells: Any) -> Any:
    """Return the signature and code of an LLVM function of cells."""
    kind, suffix = (lanes, f"v{WIDTH}f64") if lanes in cells else (types.float64, "f64")

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        function_type = ir.FunctionType(arguments[0].type, [value.type for value in arguments])
        symbol = f"llvm.{name}.{suffix}"
        function = cgutils.get_or_insert_function(builder.module, function_type, symbol)
        return builder.call(function, arguments)

    return kind(*[kind] * len(cells)), lower


@intrinsic
def sqrt(context: Any, cell: Any) -> Any:
    return _elementwise("sqrt", cell)


@intrinsic
def log(context: Any, cell: Any) -> Any:
    return _elementwise("log", cell)


@intrinsic
def copysign(context: Any, size: Any, sign: Any) -> Any:
    return _elementwise("copysign", size, sign)


@intrinsic
def width(context: Any, cell: Any) -> Any:
    """Return how many chains a cell holds."""
    count = WIDTH if cell == lanes else 1
    return types.intp(cell), lambda *_: cgutils.intp_t(count)


@intrinsic
def get_lane(context: Any, cell: Any, lane: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.extract_element(*arguments) if cell == lanes else arguments[0]

    return types.float64(cell, types.intp), lower


@intrinsic
def with_lane(context: Any, cell: Any, lane: Any, number: Any) -> Any:
    """Return the cell with one lane replaced."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, index, value = arguments
        return builder.insert_element(vector, value, index) if cell == lanes else value

    return cell(cell, types.intp, types.float64), lower


@intrinsic
def lane_sum(context: Any, vector: Any) -> Any:
    """Return the sum across lanes, for code whose lanes belong to one chain."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        total = arguments[0]
        for distance in (4, 2, 1):
            partners = [cgutils.int32_t(lane ^ distance) for lane in range(WIDTH)]
            order = ir.VectorType(cgutils.int32_t, WIDTH)(partners)
            total = builder.fadd(total, builder.shuffle_vector(total, total, order))
        return builder.extract_element(total, cgutils.int32_t(0))

    return types.float64(lanes), lower
