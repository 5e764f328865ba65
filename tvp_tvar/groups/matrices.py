"""Ready-made matrices of correlations, from a file or from Python, as labelled Fisher z."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.errors import InputError
from tvp_tvar.groups.kinds import fisher_z
from tvp_tvar.inputs.frames import numbers_of
from tvp_tvar.inputs.tables.arrays import read_matrix
from tvp_tvar.inputs.tables.cells import Line, read_cells
from tvp_tvar.inputs.tables.numbers import decimal_mark, is_missing, is_number, to_float

_TOLERANCE = 1e-3


def is_matrix(entry: Any) -> bool:
    """Tell a table of numbers in memory from a result, a path or a list of runs."""
    is_table = isinstance(entry, pd.DataFrame | xr.DataArray | np.ndarray) and entry.ndim == 2
    return is_table and getattr(entry, "dtype", None) != np.dtype(object)


def matrix_in(path: Path) -> pd.DataFrame:
    """Read a square table, whose first row, first column, both or neither name the regions."""
    if found := read_matrix(path, None):
        return pd.DataFrame(found.values, columns=found.names)
    lines = _table_lines(path)
    if not lines:
        raise InputError(f"{path} is empty.")
    width, first = max(len(line.cells) for line in lines), lines[0].cells
    starts_with_name = not _is_value(first[0]) or not first[0]
    labelled_rows = not _is_value(lines[-1].cells[0]) or (len(lines) == width and starts_with_name)
    labelled_rows &= len(lines) <= width
    size = width - labelled_rows
    if len(lines) not in (size, size + 1):
        raise InputError(f"{path} has {len(lines)} lines of {width} cells, so it is no matrix.")
    body = lines[-size:]
    rows = [line.cells[0] for line in body] if labelled_rows else None
    names = first[-size:] if len(lines) > size else rows
    cells = [(line.cells + [""] * width)[labelled_rows:width] for line in body]
    for line, row in zip(body, cells, strict=True):
        if words := [cell for cell in row if not _is_value(cell)]:
            raise InputError(f"{path}, line {line.number}: {words[0]!r} is not a number.")
    numbered = ((line.number, cell) for line, row in zip(body, cells, strict=True) for cell in row)
    mark = decimal_mark(numbered, path)
    return pd.DataFrame([[to_float(cell, mark) for cell in row] for row in cells], rows, names)


def labelled_z(matrix: Any, label: str) -> tuple[list[str], np.ndarray]:
    """Return the regions' names and their (N, N) Fisher z, with NaN for a region that is empty.

    The matrix may hold correlations, covariances or, with a diagonal that is 0 or missing and a
    value beyond 1, Fisher z.
    """
    frame = pd.DataFrame(matrix.to_pandas() if isinstance(matrix, xr.DataArray) else matrix)
    if frame.shape[1] == len(frame) + 1:
        frame = frame.set_index(frame.columns[0])
    if frame.shape[0] != frame.shape[1] or len(frame) < 2:
        raise InputError(
            f"{label} has {frame.shape[0]} rows and {frame.shape[1]} columns, so it is no matrix "
            "of correlations. Series go to `analyse` first."
        )
    names = [str(name) for name in frame.columns]
    if isinstance(frame.columns, pd.RangeIndex):
        names = [f"y{number}" for number in range(1, len(frame) + 1)]
    if len(set(names)) < len(names):
        raise InputError(f"{label} names a region twice")
    if set(map(str, frame.index)) == set(names):
        frame = frame.rename(index=str).loc[names]
    values = numbers_of(frame)
    if not np.allclose(values, values.T, _TOLERANCE, _TOLERANCE, equal_nan=True):
        raise InputError(f"{label} is not symmetric, so it is no matrix of correlations")
    return names, _as_z(values, names, label)


def _table_lines(path: Path) -> list[Line]:
    """Return a file's lines without comments, titles, or separators after the last column."""
    lines = [line for line in read_cells(path) if not line.is_comment]
    filled = (place for line in lines for place, cell in enumerate(line.cells, 1) if cell)
    width = max(filled, default=0)
    while len(lines) > width and not any(lines[0].cells[1:]):
        del lines[0]
    return [Line(line.number, line.cells[:width]) for line in lines]


def _as_z(values: np.ndarray, names: list[str], label: str) -> np.ndarray:
    diagonal, between = values.diagonal().copy(), ~np.eye(len(values), dtype=bool)
    values = np.where(between, values, np.nan)
    present = (np.nan_to_num(values) != 0).any(axis=1)
    if present.sum() < 2:
        raise InputError(f"{label} holds no correlation")
    gaps = np.argwhere(~np.isfinite(values) & between & np.outer(present, present))
    if len(gaps):
        first, second = (names[end] for end in gaps[0])
        raise InputError(f"{label} lacks the value for {first} and {second}, but has their others")
    values[~present], values[:, ~present] = np.nan, np.nan
    variances = diagonal[present]
    if np.all(np.isfinite(variances) & (variances > 0)):
        sizes = np.sqrt(np.where(present, diagonal, 1))
        values /= np.outer(sizes, sizes)
        if np.nanmax(np.abs(values)) > 1 + _TOLERANCE:
            raise InputError(f"{label} has correlations beyond 1. For Fisher z, zero its diagonal")
    elif np.isinf(variances).all() or np.nanmax(np.abs(values)) > 1 + _TOLERANCE:
        return values
    return fisher_z(values)


def _is_value(cell: str) -> bool:
    return is_missing(cell) or is_number(cell) or cell.lower().lstrip("+") == "inf"
