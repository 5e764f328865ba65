"""From a table file to a checked frame of series."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.cells import Line, read_cells
from tvp_tvar.inputs.tables.index_columns import is_index
from tvp_tvar.inputs.tables.layout import Table, find_table
from tvp_tvar.inputs.tables.numbers import decimal_mark, is_missing, is_number, to_float

if TYPE_CHECKING:
    import pandas as pd


def read_table(
    path: str | Path,
    *,
    header: bool | None = None,
    index: Sequence[str] | None = None,
    transpose: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    worksheet: str | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV, `.1D`, text, xlsx or `.npy` table as floats, time by series.

    Titles, comments, empty rows and date, time or index columns are left out. Columns without
    names are called y1, y2, and so on. A missing value, or a file that can be read in two ways,
    raises `InputError`. The keywords are detected; set one when a message asks for it.

    Args:
        header: whether the columns have names.
        index: the names of the columns that are not series; `[]` keeps them all.
        transpose: whether each row is a series.
        decimal: the decimal mark, "." or ",".
        encoding: the encoding of a text file that is not Unicode, such as "cp1251".
        worksheet: the name of the worksheet, in a workbook that has several.
    """
    import pandas as pd  # late, so that listing a workflow's inputs stays quick

    path = Path(path)
    table = load_table(path, header, transpose, encoding, worksheet)
    if transpose is None:
        _check_orientation(table, path)
    values = parse_values(table, path, decimal)
    kept = _series_columns(table, values, index, path)
    names = column_names(table, kept, path)
    check_complete(table, values[:, kept], kept, names, path, transposed=bool(transpose))
    return pd.DataFrame(values[:, kept], columns=names)


def load_table(
    path: Path,
    header: bool | None = None,
    transpose: bool | None = None,
    encoding: str | None = None,
    worksheet: str | None = None,
) -> Table:
    """A file's names and rows, still as text."""
    lines = read_cells(path, encoding, worksheet)
    if path.suffix.lower() == ".npy":
        header = lines[0].number == 0  # only a structured array has names
    return find_table(_transposed(lines) if transpose else lines, path, header)


def parse_values(table: Table, path: Path, decimal: str | None = None) -> np.ndarray:
    """The cells as floats, NaN where they are not numbers."""
    if decimal not in (None, ".", ","):
        raise InputError(f"`decimal` must be '.' or ',', not {decimal!r}.")
    cells = ((line.number, cell) for line in table.rows for cell in line.cells)
    mark = decimal or decimal_mark(cells, path)
    return np.array([[to_float(cell, mark) for cell in line.cells] for line in table.rows])


def column_names(table: Table, columns: list[int], path: Path) -> list[str]:
    if table.names is None:
        return [f"y{number}" for number in range(1, len(columns) + 1)]
    names = [table.names[j] for j in columns]
    if "" in names:
        raise InputError(f"{path}: column {columns[names.index('')] + 1} has values but no name.")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"{path}: more than one column is named {repeated[0]!r}.")
    return names


def check_complete(
    table: Table,
    values: np.ndarray,
    columns: list[int],
    names: list[str],
    path: Path,
    transposed: bool = False,
) -> None:
    """Name the first cell without a finite value. `values` and `names` are those of `columns`."""
    bad = np.argwhere(~np.isfinite(values))
    if not len(bad):
        return
    row, column = bad[0]
    line = table.rows[row]
    cell = line.cells[columns[column]]
    if is_missing(cell):
        cause = f"the value is missing ({cell!r})" if cell else "the value is missing"
    elif is_number(cell) and np.isnan(values[row, column]):
        cause = f"{cell!r} has another decimal mark than the rest of the table"
    else:
        cause = f"{cell[:40]!r} is not a finite number"
    place = f"row {row + 1} (line {line.number}), column {names[column]!r}"
    if transposed:
        place = f"row {names[column]!r}, column {line.number}"
    others = f" {len(bad) - 1} more cells lack a usable value." if len(bad) > 1 else ""
    raise InputError(f"{path}, {place}: {cause}.{others}")


def _transposed(lines: list[Line]) -> list[Line]:
    rows = [line.cells for line in lines if not line.is_comment and sum(map(bool, line.cells)) > 1]
    columns = enumerate(zip_longest(*rows, fillvalue=""), 1)
    return [Line(number, list(cells)) for number, cells in columns if any(cells)]


def _check_orientation(table: Table, path: Path) -> None:
    rows, columns = len(table.rows), sum(map(is_number, table.rows[-1].cells))
    if columns > rows + 1:
        raise InputError(
            f"{path} has {rows} rows and {columns} columns of numbers, so it is likely transposed: "
            "time must run down the rows. Set `transpose` to true, or to false if it is right."
        )


def _series_columns(
    table: Table, values: np.ndarray, index: Sequence[str] | None, path: Path
) -> list[int]:
    width = values.shape[1]
    names = table.names or [f"y{number}" for number in range(1, width + 1)]
    if index is None:
        kept = [
            j
            for j, name in enumerate(names)
            if not is_index(
                name, [line.cells[j] for line in table.rows], values[:, j], j == 0, path
            )
        ]
    else:
        index = [index] if isinstance(index, str) else index
        if unknown := [name for name in index if name not in names]:
            raise InputError(f"{path} has no column {unknown[0]!r}; its names begin {names[:5]}.")
        kept = [j for j, name in enumerate(names) if name not in index]
    if not kept:
        raise InputError(f"{path} has no series: each of its columns is an index or text.")
    return kept
