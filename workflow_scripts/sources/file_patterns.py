"""Paths that stand for many files, such as data/{subject}-timecourses.txt, and BIDS inheritance."""

import glob
import os
import re
from collections.abc import Iterable
from pathlib import Path

from tvp_core.errors import InputError
from tvp_tvar.inputs.entities import ENTITIES, name_entities, without_zeros

_PLACEHOLDER = re.compile(rf"\{{({'|'.join(ENTITIES)})\}}")
_PIECES = re.compile(rf"{_PLACEHOLDER.pattern}|\*\*/|\*|\[!?[^\]]+\]|.", re.DOTALL)
_WILDCARDS = {"**/": "(?:.*/)?", "*": "[^/]*", "?": "[^/]"}


def matching_files(pattern: str) -> dict[Path, dict[str, str]]:
    """Return each file, with the entities that the placeholders stand for in its path."""
    path = Path(pattern).expanduser()
    if os.path.lexists(path):
        return {} if path.is_dir() else {path: {}}
    # A dead link is kept, to be refused by name.
    names = sorted(glob.glob(_PLACEHOLDER.sub("?*", str(path)), recursive=True))
    files = [Path(name) for name in names if not os.path.isdir(name)]
    if not _PLACEHOLDER.search(pattern):
        return {file: {} for file in files}
    expression = re.compile(_expression(path.as_posix()))
    return {
        file: {key: match[key] for key in ENTITIES.values() if key in expression.groupindex}
        for file in files
        if (match := expression.fullmatch(file.as_posix()))
    }


def file_of_run(pattern: str, entities: dict[str, str]) -> Path:
    """Return the one file that a pattern names, with this run's labels for its placeholders."""
    for word in _PLACEHOLDER.findall(pattern):
        if ENTITIES[word] not in entities:
            raise InputError(f"{pattern} has {{{word}}}, but this run has no {word} label.")
    path = Path(_PLACEHOLDER.sub(lambda match: entities[ENTITIES[match[1]]], pattern))
    if len(files := list(matching_files(str(path)))) > 1:
        raise InputError(f"{path} must match one file, but matches {files[0]} and {files[1]}.")
    return files[0] if files else path


def inherited(folders: Iterable[Path], ending: str, entities: dict[str, str]) -> list[Path]:
    """Return the files that apply to a run, since they name no entity but its own; the nearest
    last.
    """
    own = {key: without_zeros(value) for key, value in entities.items()}
    return [
        path
        for folder in folders
        for path in sorted(folder.glob(f"*{ending}"), key=lambda path: path.name.count("-"))
        if f"_{path.name}".endswith(f"_{ending}")
        and all(own.get(k) == without_zeros(v) for k, v in name_entities(path.name).items())
    ]


def _expression(pattern: str) -> str:
    expression, seen = "", set()
    for piece in _PIECES.finditer(pattern):
        if key := ENTITIES.get(piece[1]):
            expression += f"(?P={key})" if key in seen else f"(?P<{key}>[^/]+?)"
            seen.add(key)
        elif piece[0].startswith("[") and len(piece[0]) > 1:
            expression += "[^/]"  # glob has already checked the character
        else:
            expression += _WILDCARDS.get(piece[0], re.escape(piece[0]))
    return expression
