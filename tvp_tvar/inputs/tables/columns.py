"""A table's columns as numbers. None is checked until it is chosen."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.cells import Line
from tvp_tvar.inputs.tables.layout import Table
from tvp_tvar.inputs.tables.numbers import decimal_mark, is_missing, is_number, to_float


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    values: np.ndarray  # NaN where a cell is not a number
    path: Path
    position: int
    lines: list[Line]  # of its table; an image's region has none
    transposed: bool = False
    is_series: bool = True

    @property
    def cells(self) -> list[str]:
        return [line.cells[self.position] for line in self.lines]

    @property
    def missing(self) -> np.ndarray:
        """Mark where no value is given, as opposed to one that cannot be read."""
        missing = np.isnan(self.values)
        for row in np.flatnonzero(missing[: len(self.lines)]):
            missing[row] = is_missing(self.lines[row].cells[self.position])
        return missing

    def cut(self, rows: slice) -> "Column":
        return replace(self, values=self.values[rows], lines=self.lines[rows])

    def with_gaps(self, gaps: np.ndarray) -> "Column":
        """Spread over more rows, with no value in the `gaps`."""
        values, lines = np.full(len(gaps), np.nan), list(self.lines)
        values[~gaps] = self.values
        for row in np.flatnonzero(gaps) if lines else ():
            lines.insert(row, Line(0, [""] * len(lines[0].cells)))
        return replace(self, values=values, lines=lines)

    def fault(self, row: int) -> str:
        if not self.lines:
            return f"{self.path}, scan {row + 1}: region {self.name!r} has a missing value."
        cell, line = self.cells[row], self.lines[row].number
        if is_missing(cell):
            cause = f"the value is missing ({cell!r})" if cell else "the value is missing"
        elif is_number(cell) and np.isnan(self.values[row]):
            cause = f"{cell!r} has another decimal mark than the rest of the table"
        else:
            cause = f"{cell[:40]!r} is not a finite number"
        if self.transposed:
            return f"{self.path}, row {self.name!r}, column {line}: {cause}."
        return f"{self.path}, row {row + 1} (line {line}), column {self.name!r}: {cause}."


def parse_columns(
    table: Table, path: Path, decimal: str | None = None, transposed: bool = False
) -> list[Column]:
    """Turn a table's cells into columns of numbers.

    Columns without names are called y1, y2, and so on.
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"`decimal` must be '.' or ',', not {decimal!r}.")
    cells = ((line.number, cell) for line in table.rows for cell in line.cells)
    mark = decimal or decimal_mark(cells, path)
    values = np.array([[to_float(cell, mark) for cell in line.cells] for line in table.rows])
    names = table.names or [f"y{j + 1}" for j in range(values.shape[1])]
    return [
        Column(name, values[:, j], path, j, table.rows, transposed) for j, name in enumerate(names)
    ]


def checked_values(columns: Sequence[Column], needed: np.ndarray | bool = True) -> np.ndarray:
    """Return the columns' values as (rows, columns).

    Each must have its own name, and a finite value in the rows `needed`.
    """
    counts = Counter(column.name for column in columns)
    for column in columns:
        if not column.name:
            raise InputError(f"{column.path}: column {column.position + 1} has values but no name.")
        if counts[column.name] > 1:
            raise InputError(f"{column.path}: more than one column is named {column.name!r}.")
    values = np.column_stack([column.values for column in columns])
    bad = np.argwhere(~np.isfinite(values) & np.reshape(needed, (-1, 1)))
    if not len(bad):
        return values
    row, position = bad[0]
    others = f" {len(bad) - 1} more cells lack a usable value." if len(bad) > 1 else ""
    raise InputError(columns[position].fault(row) + others)


def empty_in(columns: Sequence[Column]) -> np.ndarray:
    """Return the rows in which none of the columns has a value."""
    return np.logical_and.reduce([column.missing for column in columns])
