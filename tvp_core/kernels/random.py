"""Random numbers, eight streams at a time.

NumPy's SFC64 streams are advanced here in vector registers. With NumPy's own normal variates a
sweep takes 1.36 times as long at rank 6, and 1.28 times at rank 10 (docs/performance.md).
In lanes each chain owns one stream; a lone chain owns all eight.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from tvp_core.kernels.arrays import as_vectors, flat, reshaped
from tvp_core.kernels.compiler import inlined, intrinsic, routine
from tvp_core.kernels.lanes import VECTOR, WIDTH, Cell, Cells, get_lane, lanes, sqrt
from tvp_core.kernels.linalg import by_cell

_WORDS = ir.VectorType(ir.IntType(64), WIDTH)
_ONE_BITS, _ROOT_HALF_BITS = (int(np.float64(x).view(np.int64)) for x in (1.0, math.sqrt(0.5)))
_PAIRS_AT_ONCE = 64

# Taylor coefficients, highest first, enough for double precision on the ranges used.
_ATANH = np.array([1 / (2 * k + 1) for k in range(11)][::-1])
_SINE = np.array([(-1) ** k / math.factorial(2 * k + 1) for k in range(9)][::-1])
_COSINE = np.array([(-1) ** k / math.factorial(2 * k) for k in range(9)][::-1])


def new_streams(seeds: Sequence[int]) -> np.ndarray:
    """Return the (4, WIDTH) generator state for one seed, or for one seed a lane."""
    children = [
        child for s in seeds for child in np.random.SeedSequence(s).spawn(WIDTH // len(seeds))
    ]
    return np.array([np.random.SFC64(child).state["state"]["state"] for child in children]).T.copy()


def _constant(kind: Any, value: float) -> Any:
    return kind([value] * WIDTH) if isinstance(kind, ir.VectorType) else kind(value)


def _emit_uniform(builder: Any, first_word: Any, word: Any, real: Any) -> Any:
    """Emit one SFC64 step; its top 52 bits become a number strictly between 0 and 1."""

    def constant(value: int) -> Any:
        return _constant(word, value)

    places = [
        builder.bitcast(builder.gep(first_word, [cgutils.intp_t(i * WIDTH)]), word.as_pointer())
        for i in range(4)
    ]
    a, b, c, counter = (builder.load(place, align=8) for place in places)
    bits = builder.add(builder.add(a, b), counter)
    rotated = builder.or_(builder.shl(c, constant(24)), builder.lshr(c, constant(40)))
    following = (
        builder.xor(b, builder.lshr(b, constant(11))),
        builder.add(c, builder.shl(c, constant(3))),
        builder.add(rotated, bits),
        builder.add(counter, constant(1)),
    )
    for place, value in zip(places, following, strict=True):
        builder.store(value, place, align=8)
    one_to_two = builder.or_(builder.lshr(bits, constant(12)), constant(_ONE_BITS))
    return builder.fsub(builder.bitcast(one_to_two, real), _constant(real, 1 - 2.0**-53))


@intrinsic
def uniform(context: Any, streams: Any, lane: Any) -> Any:
    """Return one uniform number from one stream."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(streams)(context, builder, arguments[0]).data
        first_word = builder.gep(data, [arguments[1]])
        return _emit_uniform(builder, first_word, ir.IntType(64), ir.DoubleType())

    return types.float64(streams, types.intp), lower


@intrinsic
def _uniform_lanes(context: Any, streams: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(streams)(context, builder, arguments[0]).data
        return _emit_uniform(builder, data, _WORDS, VECTOR)

    return lanes(streams), lower


@intrinsic
def _split_exponent(context: Any, positive: Any) -> Any:
    """Return (m, e) with positive = m 2^e and m between sqrt(1/2) and sqrt(2)."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits, mantissa_bits = builder.bitcast(arguments[0], _WORDS), _constant(_WORDS, 52)
        # The exponent comes out 1023 too large, so that the shift needs no sign.
        biased = builder.add(bits, _constant(_WORDS, _ONE_BITS - _ROOT_HALF_BITS))
        biased = builder.lshr(biased, mantissa_bits)
        mantissa = builder.sub(bits, builder.shl(biased, mantissa_bits))
        mantissa = builder.add(mantissa, _constant(_WORDS, _ONE_BITS))
        # AVX2 converts 32-bit integers to floats, but not 64-bit ones.
        short = builder.trunc(biased, ir.VectorType(cgutils.int32_t, WIDTH))
        exponent = builder.fsub(builder.sitofp(short, VECTOR), _constant(VECTOR, 1023.0))
        parts = builder.bitcast(mantissa, VECTOR), exponent
        return context.make_tuple(builder, signature.return_type, parts)

    return types.UniTuple(lanes, 2)(lanes), lower


@inlined
def _polynomial(coefficients: np.ndarray, x: Cell) -> Cell:
    """Evaluate a polynomial of even degree.

    Its even and odd powers are summed apart, so neither waits on the other.
    """
    even, odd, square = coefficients[0], coefficients[1], x * x
    for k in range(1, coefficients.size // 2):
        even, odd = even * square + coefficients[2 * k], odd * square + coefficients[2 * k + 1]
    return even * square + (odd * x + coefficients[-1])


@inlined
def _radius(uniforms: Cell) -> Cell:
    """Return sqrt(-2 log u)."""
    mantissa, exponent = _split_exponent(uniforms)
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    return sqrt(-4.0 * ratio * _polynomial(_ATANH, ratio * ratio) - math.log(4.0) * exponent)


@inlined
def _turn(radius: Cell, uniforms: Cell) -> tuple[Cell, Cell]:
    """Return the point at angle 2 pi (u - 1/2). A quarter of the angle is doubled twice."""
    angle = (uniforms - 0.5) * (math.pi / 2)
    sine, cosine = angle * _polynomial(_SINE, angle * angle), _polynomial(_COSINE, angle * angle)
    for _ in range(2):
        sine, cosine = 2.0 * sine * cosine, (cosine - sine) * (cosine + sine)
    return radius * cosine, radius * sine


@inlined
def _normal_pair(streams: np.ndarray) -> tuple[Cell, Cell]:
    """Return two standard normal numbers, by Box and Muller's transform."""
    return _turn(_radius(_uniform_lanes(streams)), _uniform_lanes(streams))


@routine
def _fill_lanes(out: Cells, streams: np.ndarray) -> None:
    """Do the work of `_normal_pair` in three short loops, whose turns the processor can overlap."""
    for first in range(0, out.size - 1, 2 * _PAIRS_AT_ONCE):
        pairs = reshaped(out[first:], (min(_PAIRS_AT_ONCE, (out.size - first) // 2), 2))
        for i in range(len(pairs)):
            pairs[i, 0], pairs[i, 1] = _uniform_lanes(streams), _uniform_lanes(streams)
        for i in range(len(pairs)):
            pairs[i, 0] = _radius(pairs[i, 0])
        for i in range(len(pairs)):
            pairs[i, 0], pairs[i, 1] = _turn(pairs[i, 0], pairs[i, 1])
    if out.size % 2:
        out[-1] = _normal_pair(streams)[1]


@routine
def _fill_floats(out: np.ndarray, streams: np.ndarray) -> None:
    whole = out.size // WIDTH
    _fill_lanes(as_vectors(out, (whole,)), streams)
    rest = _normal_pair(streams)[0]
    for lane in range(out.size % WIDTH):
        out[whole * WIDTH + lane] = get_lane(rest, lane)


_fill = by_cell(_fill_floats, _fill_lanes)


@inlined
def fill_normal(out: Cells, streams: np.ndarray) -> None:
    """Write standard normal noise into an array from `take` or `allocate`."""
    _fill(flat(out), streams)


@routine
def gamma(shape: float, streams: np.ndarray, lane: int) -> float:
    """Draw a gamma variate of unit scale (Marsaglia and Tsang, 2000)."""
    boost = 1.0
    if shape < 1.0:
        boost = uniform(streams, lane) ** (1.0 / shape)
        shape += 1.0
    centre = shape - 1.0 / 3.0
    while True:
        radius = math.sqrt(-2.0 * math.log(uniform(streams, lane)))
        normal = radius * math.cos(2.0 * math.pi * uniform(streams, lane))
        cube = (1.0 + normal / math.sqrt(9.0 * centre)) ** 3
        level = uniform(streams, lane)
        if cube > 0.0 and (
            level < 1.0 - 0.0331 * normal**4
            or math.log(level) < 0.5 * normal**2 + centre * (1.0 - cube + math.log(cube))
        ):
            return boost * centre * cube


@routine
def slice_factor(
    power: float,
    square: float,
    inverse_square: float,
    linear: float,
    streams: np.ndarray,
    lane: int,
) -> float:
    """Take one slice-sampling step (Neal, 2003) away from c = 1, on the scale of log c.

    The density of log c is c^power exp(-square c^2 - inverse_square / c^2 + linear c).
    """
    level = math.log(uniform(streams, lane))
    low = -2.0 * uniform(streams, lane)
    high = low + 2.0
    # The interval has shrunk to rounding error long before this bound, unless a term is NaN.
    for _ in range(200):
        position = low + (high - low) * uniform(streams, lane)
        c = math.exp(position)
        rise = power * position + linear * (c - 1.0)
        if rise - (c * c - 1.0) * (square - inverse_square / (c * c)) > level:
            return c
        low, high = (position, high) if position < 0.0 else (low, position)
    return math.nan
