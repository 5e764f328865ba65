"""How the hybrid model's inner loops are compiled. The machine code is kept with the core's."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import njit

from tvp_core.kernels.compiler import LockedCache

_OPTIONS: Any = {"fastmath": {"contract", "reassoc", "nsz"}, "error_model": "numpy"}
# Numba alone would miss an edit to a callee or a constant in another file.
_SOURCES = ("compiler", "model", "paths", "sparse")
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
    """For a function that is too short to be worth a call."""
    return njit(**_OPTIONS | {"forceinline": True, "no_cpython_wrapper": True})(function)
