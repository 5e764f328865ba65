"""SciPy's BLAS and LAPACK, called on row-major float64 views from cacheable compiled code.

Numba's own routines allocate their results and copy strided views. That costs little in a blocked
sweep (1.07 times as long), but the joint draw calls them at every t: its sweep takes 1.34 times as
long for `temporal`, and 1.52 times with four series (docs/performance.md).
"""

from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import get_cython_function_address

from tvp_core.kernels.arrays import fill, take
from tvp_core.kernels.compiler import inlined, intrinsic, routine

_NO, _TRANSPOSE, _UPPER, _VECTORS = (ord(letter) for letter in "NTUV")


def _fortran(library: str, name: str) -> Any:
    """Return a routine that takes a tuple of arguments and returns the last, LAPACK's `info`."""
    symbol = f"tvp_core_{name}"
    binding.add_symbol(symbol, get_cython_function_address(f"scipy.linalg.cython_{library}", name))

    def typing(context: Any, arguments: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pointers = []
            for kind, value in zip(arguments, cgutils.unpack_tuple(builder, *values), strict=True):
                if isinstance(kind, types.Array):
                    pointer = context.make_array(kind)(context, builder, value).data
                elif isinstance(kind, types.Integer):
                    pointer = cgutils.alloca_once_value(
                        builder, builder.trunc(value, cgutils.int32_t)
                    )
                else:
                    pointer = cgutils.alloca_once_value(builder, value)
                pointers.append(pointer)
            kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t] * len(pointers))
            function = cgutils.get_or_insert_function(builder.module, kind, symbol)
            builder.call(function, [builder.bitcast(p, cgutils.voidptr_t) for p in pointers])
            return builder.load(pointers[-1])

        return types.int32(arguments), lower

    return intrinsic(typing)


_dgemm = _fortran("blas", "dgemm")
_dpotrf = _fortran("lapack", "dpotrf")
_dsyevd = _fortran("lapack", "dsyevd")


@inlined
def _layout(matrix: np.ndarray) -> tuple[int, int]:
    """Return BLAS's flag and leading dimension for the transpose of a view."""
    if matrix.strides[1] == 8:
        return _NO, max(matrix.strides[0] // 8, matrix.shape[1])
    return _TRANSPOSE, max(matrix.strides[1] // 8, matrix.shape[0])


@routine
def product(out: np.ndarray, a: np.ndarray, b: np.ndarray, scale: float, keep: float) -> None:
    (a_flag, a_step), (b_flag, b_step) = _layout(a), _layout(b)
    m, n = out.shape
    _dgemm(
        (b_flag, a_flag, n, m, a.shape[1], scale, b, b_step, a, a_step, keep, out, _layout(out)[1])
    )


@routine
def cholesky(matrix: np.ndarray) -> None:
    if _dpotrf((_UPPER, len(matrix), matrix, len(matrix), 0)) != 0:
        fill(matrix, np.nan)


@routine
def diagonalise(matrix: np.ndarray, eigenvalues: np.ndarray, scratch: np.ndarray) -> None:
    """Replace a positive semi-definite matrix by its eigenvectors, one a row."""
    n = len(matrix)
    work, scratch = take(scratch, (1 + 6 * n + 2 * n * n,))
    integers, scratch = take(scratch, (3 + 5 * n,))
    problem = (_VECTORS, _UPPER, n, matrix, n, eigenvalues)
    if _dsyevd(problem + (work, work.size, integers, integers.size, 0)) != 0:
        fill(matrix, np.nan)
    for i in range(n):
        if eigenvalues[i] < 0.0:
            eigenvalues[i] = 0.0
