"""How the steps are compiled, and where the machine code is kept."""

import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from llvmlite import binding
from numba import extending, njit, types
from numba.core import caching, cgutils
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
    """Return the folder of compiled code.

    It is keyed by all the kernels' source, as Numba alone misses edits to callees in other files.
    """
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
        """Do nothing, since `cache_folder` has made the folder."""


class _CacheImplementation(caching.CompileResultCacheImpl):
    _locator_classes = [_Locator]


class LockedCache(caching.FunctionCache):
    _impl_class = _CacheImplementation

    def save_overload(self, signature: Any, result: Any) -> None:
        from filelock import FileLock

        # Unlocked, two processes can give one file name to different signatures.
        if os.access(cache_folder(), os.W_OK):
            with FileLock(cache_folder() / "lock"):
                super().save_overload(signature, result)


# Each makes a shared routine's symbol known, without which no step that calls it can be loaded.
_LINKS: list[Callable[[], None]] = []


class _StepCache(LockedCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        for link in _LINKS:
            link()
        return super().load_overload(signature, context)


def step(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls."""
    compiled = njit(**OPTIONS)(function)
    compiled._cache = _StepCache(function)
    return compiled


def shared(function: Callable[..., Any], *kinds: Any) -> Any:
    """Decorate a routine for arguments of these `kinds`, which are passed as one tuple, compiled
    only once.

    Numba optimises a fresh copy of a routine in every caller, which is slow if it is large.
    """
    compiled, symbol = njit(**OPTIONS)(function), f"tvp_core_{function.__name__}"
    compiled._cache = LockedCache(function)

    def link() -> None:
        compiled.compile(kinds)
        result = compiled.overloads[kinds]
        address = result.library.get_pointer_to_function(result.fndesc.llvm_func_name)
        binding.add_symbol(symbol, address)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        kind = context.call_conv.get_function_type(types.none, kinds)
        callee = cgutils.get_or_insert_function(builder.module, kind, symbol)
        values = cgutils.unpack_tuple(builder, *arguments)
        context.call_conv.call_function(builder, callee, types.none, kinds, values)

    _LINKS.append(link)
    return intrinsic(lambda context, arguments: (types.none(types.Tuple(kinds)), lower))


def intrinsic(function: Callable[..., Any]) -> Any:
    """Decorate a function that emits LLVM code.

    Its callers omit the first argument, the typing context.
    """
    return extending.intrinsic(function)


def routine(function: Callable[..., Any]) -> Any:
    """Compile a function that only steps call."""
    return njit(**OPTIONS | {"no_cpython_wrapper": True})(function)


def inlined(function: Callable[..., Any]) -> Any:
    """Decorate a routine too short to be worth a call."""
    return njit(**OPTIONS | {"no_cpython_wrapper": True, "forceinline": True})(function)
