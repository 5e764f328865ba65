"""The sample sheet: one row a run, naming its subject and its image or table."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.inputs.entities import ENTITIES, name_entities
from tvp_tvar.inputs.tables.cells import Line, read_cells
from tvp_tvar.inputs.tables.numbers import is_missing, to_float
from workflow_scripts.sources.dataset import FoundRun, identity

_FILES = {"path": "data", "confounds": "confounds", "mask": "mask", "atlas": "atlas"}
_COLUMNS = (*ENTITIES, *_FILES, "tr")
_TASK_FILES = {"events": "events", "regressors": "regressors_0"}


def sheet_runs(source: dict[str, Any]) -> Iterator[FoundRun]:
    sheet = Path(source["path"]).expanduser()
    for number, row in read_sheet(sheet, source.get("encoding")).items():
        yield _row_run(row, sheet.parent, source, f"{sheet}, line {number}: ")


def read_sheet(path: Path, encoding: str | None = None) -> dict[int, dict[str, str]]:
    """Return the filled cells of each row by column name, keyed by line number."""
    lines = [line for line in read_cells(path, encoding=encoding) if not line.is_comment]
    start = next(
        (i for i, line in enumerate(lines) if {"subject", "path"} <= {*_names(line)}), None
    )
    if start is None:
        raise InputError(f"{path}: no line names the columns `subject` and `path`.")
    names = _names(lines[start])
    for name in filter(None, names):
        place = f"{path}, line {lines[start].number}: the column {name!r}"
        if names.count(name) > 1:
            raise InputError(f"{place} is repeated.")
        # Other columns are the user's own business, unless they look like a slip for one of ours.
        meant = get_close_matches(name, _COLUMNS, n=1, cutoff=0.75)
        if meant and meant[0] not in names:
            raise InputError(f"{place} is unknown. Did you mean {meant[0]!r}? If not, rename it.")
    rows = {}
    for line in lines[start + 1 :]:
        if any(cell and (i >= len(names) or not names[i]) for i, cell in enumerate(line.cells)):
            raise InputError(f"{path}, line {line.number}: a value stands under no column name.")
        rows[line.number] = {
            name: cell
            for name, cell in zip(names, line.cells, strict=False)
            if name in (*_COLUMNS, *_TASK_FILES, "entities")
            and cell
            and (name == "subject" or not is_missing(cell))
        }
    if not rows:
        raise InputError(f"{path} lists no runs.")
    return rows


def _names(line: Line) -> list[str]:
    return [cell.lower() for cell in line.cells]


def _row_run(row: dict[str, str], folder: Path, source: dict[str, Any], place: str) -> FoundRun:
    for column in ("subject", "path"):
        if column not in row:
            raise InputError(f"{place}the column `{column}` is empty.")
    named = {key: _entity(row[name], key) for name, key in ENTITIES.items() if name in row}
    entities = {"sub": ""} | name_entities(row.get("entities", "")) | named
    files = {
        role: folder / Path(row[column].replace("\\", "/")).expanduser()
        for column, role in (_FILES | _TASK_FILES).items()
        if column in row
    }
    own = {"tr": _tr(row["tr"], place)} if "tr" in row else {}
    return FoundRun(identity(entities), entities, files, source | own, place)


def _entity(cell: str, key: str) -> str:
    """Return a label without its BIDS prefix, or the .0 that a data frame adds to whole numbers."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", cell.removeprefix(f"{key}-"))


def _tr(cell: str, place: str) -> float:
    seconds = to_float(cell.replace(",", "."), ".")
    if not seconds > 0:
        raise InputError(f"{place}`tr` is {cell!r}; it must be a positive number of seconds.")
    return seconds
