"""How the steps are compiled, and where the machine code is kept."""

import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba import extending, njit
from numba.core import caching
from platformdirs import user_cache_path

from tvp_core.source_files import kernel_digest

# Sums may be reordered and fused, but NaN and infinity keep their meaning.
OPTIONS: Any = {
    "fastmath": {"contract", "reassoc", "nsz"},
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


@cache
def cache_folder() -> Path:
    """Keyed by all the kernels' source, as Numba alone misses edits to callees in other files."""
    folder = Path(os.environ.get("TVP_CACHE_DIR") or user_cache_path("tvp-tvar")) / kernel_digest()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        if not folder.is_dir():
            return Path(tempfile.mkdtemp(prefix="tvp-tvar-"))
    return folder


class _Locator(caching.InTreeCacheLocator):
    def get_cache_path(self) -> str:
        return str(cache_folder())

    def ensure_cache_path(self) -> None:
        """`cache_folder` has made it."""


class _CacheImplementation(caching.CompileResultCacheImpl):
    _locator_classes = [_Locator]


class _LockedCache(caching.FunctionCache):
    _impl_class = _CacheImplementation

    def save_overload(self, signature: Any, result: Any) -> None:
        from filelock import FileLock

        # Unlocked, two processes can give one file name to different signatures.
        if os.access(cache_folder(), os.W_OK):
            with FileLock(cache_folder() / "lock"):
                super().save_overload(signature, result)


def step(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls."""
    compiled = njit(**OPTIONS)(function)
    compiled._cache = _LockedCache(function)
    return compiled


def intrinsic(function: Callable[..., Any]) -> Any:
    """A function that emits LLVM code. Its callers omit the first argument, the typing context."""
    return extending.intrinsic(function)


def routine(function: Callable[..., Any]) -> Any:
    """Compile a function that only steps call."""
    return njit(**OPTIONS | {"no_cpython_wrapper": True})(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A routine too short to be worth a call."""
    return njit(**OPTIONS | {"no_cpython_wrapper": True, "forceinline": True})(function)
