"""Run one rule's job: `python -m workflow_scripts.call <script> <log>`.

The arguments of the script's `main` come by name on standard input, which unlike a command line
has room for any number of files. `call` in rules/common.smk writes them.
"""

import json
import sys
from collections.abc import Callable
from dataclasses import is_dataclass
from importlib import import_module
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

from workflow_scripts.common.script import logged


def arguments(main: Callable[..., object], given: dict[str, Any]) -> dict[str, Any]:
    """Return what `main` names among `given`, each turned into its annotated type."""
    kinds = get_type_hints(main)
    return {name: _converted(value, kinds[name]) for name, value in given.items() if name in kinds}


def _converted(value: Any, kind: Any) -> Any:
    if isinstance(kind, UnionType):  # with None, which a rule's empty list of files also means
        return None if value in (None, []) else _converted(value, get_args(kind)[0])
    if (container := get_origin(kind)) in (list, tuple):
        return container(_converted(item, get_args(kind)[0]) for item in value)
    if isinstance(kind, type) and is_dataclass(kind):
        return kind(**arguments(kind, value))
    return kind(value) if kind in (Path, int) else value


def call(script: str) -> None:
    main = import_module(f"workflow_scripts.{script}").main
    settings, job, resources = map(json.loads, sys.stdin)
    # A misspelt setting must fail. Files that `main` does not name only order the jobs.
    main(**settings | arguments(main, resources | job | settings))


if __name__ == "__main__":
    with logged(Path(sys.argv[2])):
        call(sys.argv[1])
