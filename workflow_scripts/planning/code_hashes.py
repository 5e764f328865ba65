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
def module_hash(*modules: str) -> str:
    """Of `modules`, named from inside workflow_scripts, and of everything they import."""
    pending = [f"workflow_scripts.{module}" for module in modules]
    for module in pending:
        if not _source(module):
            raise ModuleNotFoundError(module)
    digests: dict[str, str] = {}
    while pending:
        module = pending.pop()
        if module not in digests and module not in _PLUMBING and (source := _source(module)):
            digests[module] = code_digest(source)
            pending += _imports(source).values()
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()[:16]


@cache
def code_digest(source: Path) -> str:
    """Changes with the code, but not with its comments, docstrings, layout or location."""
    return hashlib.sha256(ast.unparse(_statements(source)[0]).encode()).hexdigest()[:16]


@cache
def _statements(source: Path) -> list[ast.AST]:
    """The module and every statement in it, less the docstrings. Expressions are not searched."""
    found: list[Any] = [ast.parse(source.read_bytes())]
    for node in found:
        documented = isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef)
        if documented and ast.get_docstring(node) is not None:
            del node.body[0]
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
def _imports(source: Path) -> dict[str, str]:
    """For each name that the file imports, the module that it comes from."""
    homes: dict[str, str] = {}
    for node in _statements(source):
        if isinstance(node, ast.Import):
            homes |= {alias.name: alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module:
            for alias in node.names:
                homes[f"{node.module}.{alias.name}"] = _home(node.module, alias.name)
    return homes


def _home(module: str, name: str) -> str:
    if _source(f"{module}.{name}"):
        return f"{module}.{name}"
    if module == "tvp_core":
        # One public name must not tie a script to the whole library.
        exports = _imports(_PACKAGES[module] / "__init__.py")
        return next((home for key, home in exports.items() if key.endswith(f".{name}")), module)
    return module
