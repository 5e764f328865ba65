"""How the hybrid model's inner loops are compiled. The machine code is kept with the core's."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import njit

from tvp_core.kernels.compiler import LockedCache

# Numba optimises a fresh copy of a callee for each caller, all under one name, and a process uses
# whichever it loaded first. Rounding would then depend on what ran earlier, so no callee stays a
# call, and no copy may reorder a sum.
_OPTIONS: Any = {"fastmath": {"contract"}, "forceinline": True, "error_model": "numpy"}
# Numba alone would miss an edit to a callee or a constant in another file.
_SOURCES = ("compiler", "leading", "model", "paths", "sparse")
_DIGEST = hashlib.sha256(
    b"".join(Path(__file__).with_name(f"{name}.py").read_bytes() for name in _SOURCES)
).hexdigest()


class _Cache(LockedCache):
    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return super()._index_key(signature, codegen), _DIGEST


def compiled(function: Callable[..., Any]) -> Any:
    dispatcher = njit(**_OPTIONS)(function)
    dispatcher._cache = _Cache(function)
    return dispatcher


def inlined(function: Callable[..., Any]) -> Any:
    """Decorate a function that Python never calls."""
    return njit(**_OPTIONS | {"no_cpython_wrapper": True})(function)
