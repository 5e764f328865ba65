"""Hashes of a script with all the project's code that it imports.

Snakemake does not see an edit to an imported module, and takes a touched file for an edited one.
"""

import ast
import hashlib
from functools import cache
from pathlib import Path
from typing import Any

import tvp_core
import tvp_tvar

_PACKAGES = {
    "workflow_scripts": Path(__file__).parents[1],
    "tvp_core": Path(tvp_core.__file__).parent,
    "tvp_tvar": Path(tvp_tvar.__file__).parent,
}
# These decide how a job starts and fails, not what it computes.
_PLUMBING = ("workflow_scripts.common.script", "tvp_core.errors")


@cache
def module_hash(script: str) -> str:
    """Return the hash of a script, named from inside workflow_scripts, and of everything that it
    imports.
    """
    digests = [(name, code_digest(_source(name))) for name in sorted(modules_of(script))]
    return hashlib.sha256(repr(digests).encode()).hexdigest()[:16]


def modules_of(script: str) -> set[str]:
    """Return the full names of the modules that `module_hash` covers."""
    pending = [f"workflow_scripts.{script}"]
    if not _source(pending[0]):
        raise ModuleNotFoundError(pending[0])
    found: set[str] = set()
    while pending:
        module = pending.pop()
        if module not in found and module not in _PLUMBING and (source := _source(module)):
            found.add(module)
            pending += _imports(source)
    return found


@cache
def code_digest(source: Path) -> str:
    """Return a digest that changes with the code, but not with its comments, docstrings, layout or
    location.
    """
    return hashlib.sha256(ast.unparse(_statements(source)[0]).encode()).hexdigest()[:16]


@cache
def _statements(source: Path) -> list[ast.AST]:
    """Return the module and every statement in it, less docstrings and what only type checkers
    read.
    """
    found: list[Any] = [ast.parse(source.read_bytes())]
    for node in found:
        documented = isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef)
        if documented and ast.get_docstring(node) is not None:
            del node.body[0]
        if isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
            node.body.clear()
        for block in ("body", "orelse", "finalbody", "handlers", "cases"):
            found += getattr(node, block, [])
    return found


@cache
def _source(module: str) -> Path | None:
    package, *parts = module.split(".")
    if package not in _PACKAGES:
        return None
    stem = _PACKAGES[package].joinpath(*parts)
    return next((f for f in (stem / "__init__.py", stem.with_suffix(".py")) if f.is_file()), None)


@cache
def _imports(source: Path) -> list[str]:
    """Return the modules that the file imports when it runs."""
    homes = []
    for node in _statements(source):
        if isinstance(node, ast.Import):
            homes += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            homes += [name if _source(name) else node.module for name in names]
    return homes
