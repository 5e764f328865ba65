"""Hashes of the source that decides a result, for caches and reruns."""

import ast
import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent
_SAMPLER_MODULES = ("settings", "state", "sampler", "starting", "recording", "dic", "running")


def code_digest(files: Iterable[Path]) -> str:
    """Changes with the code, but not with its comments, docstrings, layout or location."""
    digest = hashlib.sha256()
    for file in files:
        tree = ast.parse(file.read_bytes())
        for node in ast.walk(tree):
            documented = isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef)
            if documented and ast.get_docstring(node) is not None:  # type: ignore[arg-type]
                del node.body[0]  # type: ignore[attr-defined]
        digest.update(ast.unparse(tree).encode())
    return digest.hexdigest()[:16]


def _kernel_files() -> list[Path]:
    return sorted((_PACKAGE / "kernels").glob("*.py"))


@cache
def kernel_digest() -> str:
    """Of the compiled code's exact text: Numba's cache is indexed by line number."""
    return hashlib.sha256(b"".join(file.read_bytes() for file in _kernel_files())).hexdigest()[:16]


@cache
def sampler_digest() -> str:
    """Of all the code that decides a chain's numbers."""
    modules = [_PACKAGE / f"{name}.py" for name in _SAMPLER_MODULES]
    return code_digest(_kernel_files() + modules)
