"""From a table file to a checked frame of series."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.region_sets import Choice, choose_regions, chosen_names
from tvp_tvar.inputs.spectrum import low_pass_warning
from tvp_tvar.inputs.tables.arrays import read_matrix
from tvp_tvar.inputs.tables.cells import Line, read_cells
from tvp_tvar.inputs.tables.columns import Column, checked_values, empty_in, parse_columns
from tvp_tvar.inputs.tables.direction import check_direction, refuse_matrix
from tvp_tvar.inputs.tables.index_columns import is_index
from tvp_tvar.inputs.tables.layout import Table, find_table, with_empty_rows
from tvp_tvar.inputs.tables.text import warn
from tvp_tvar.shared.wording import listed

if TYPE_CHECKING:
    import pandas as pd

_TRUTHS = {"true": "1", "false": "0"}


def read_table(
    path: str | Path,
    *,
    regions: Choice = "all",
    names: Sequence[str] | None = None,
    header: bool | None = None,
    index: Sequence[str] | None = None,
    transpose: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    worksheet: str | None = None,
    variable: str | None = None,
    empty_rows: bool = False,
) -> pd.DataFrame:
    """Read one run's series from a file, as the workflow does.

    Titles, comments, rows of units and date, time or index columns are left out, and whatever was
    assumed is a warning. From `header` to `variable`, set a keyword when a message asks for it.

    Parameters
    ----------
    path : str or Path
        CSV, TSV or other delimited text (gzipped or not), xlsx, `.npy`, `.mat` or `.ptseries.nii`.
    regions : "all", "paper" or list of str
        The names of the series to read, in order. The others are not checked.
    names : list of str, optional
        Names for the columns, which are y1, y2, and so on where the file has none.
    header : bool, optional
        Whether the first row holds names.
    index : list of str, optional
        The names of the columns that are not series; `[]` keeps them all.
    transpose : bool, optional
        Whether each row is a series.
    decimal : "." or ",", optional
        The decimal mark.
    encoding : str, optional
        The encoding of a text file that is not Unicode, such as "cp1251".
    worksheet : str, optional
        The name of the worksheet, in a workbook that has several.
    variable : str, optional
        The name of the matrix, in a MAT file that has several.
    empty_rows : bool
        Take a blank line as a censored scan. Otherwise it is skipped, and time closes up.

    Returns
    -------
    pandas.DataFrame
        Floats, with a row for each scan and a named column for each series. A scan with no value
        in any series is a row of NaN, which `analyse` censors. The index counts the rows from 0.
        A file's dates are kept in `attrs`, from where the analyses take them.

    Raises
    ------
    InputError
        For any other missing value, or a file that can be read in two ways. The message names
        the place, and the keyword that settles it.

    Examples
    --------
    >>> y = tvp_tvar.read_table("sub-01_timeseries.tsv", regions=["PCC", "mPFC", "AG"])
    >>> result = tvp_tvar.analyse(y)
    """
    # Late, so that listing a workflow's inputs stays quick.
    import pandas as pd

    from tvp_tvar.inputs.dates import remember_dates

    options: dict[str, Any] = {"regions": regions, "names": names, "header": header, "index": index}
    options |= {"transpose": transpose, "decimal": decimal, "encoding": encoding}
    options |= {"worksheet": worksheet, "variable": variable, "empty_rows": empty_rows}
    columns, run_lengths = read_columns(path := Path(path), options)
    series = choose_series(columns, regions, path)
    empty = empty_in(series)
    values = checked_values(series, ~empty | empty.all())
    if empty.any() and not empty_rows:
        warn(f"{path}: scans with no values are rows of NaN: {listed(empty.nonzero()[0] + 1)}.")
    if filtered := low_pass_warning(values):
        warn(f"{path}: {filtered}")
    frame = pd.DataFrame(values, columns=[column.name for column in series])
    # So that `analyse` does not doubt again what a keyword settled here.
    frame.attrs["series"] = tuple(frame)
    if run_lengths:
        frame.attrs["run_lengths"] = run_lengths
    if not chosen_names(regions):
        frame.attrs["regions"] = tuple(c.name for c in columns if c.is_series and c.name)
    if (dates := dates_of_columns(columns)) is not None:
        remember_dates(frame, dates)
    return frame


def dates_of_columns(columns: list[Column]) -> pd.DatetimeIndex | None:
    """Return the rows' dates, if the columns that are not series give them."""
    labels = {column.name: column.cells for column in columns if not column.is_series}
    if not labels:
        return None
    from tvp_tvar.inputs.dates import dates_in

    return dates_in(labels)


def load_table(path: Path, options: dict[str, Any]) -> Table:
    """Return a file's names and rows, still as text.

    `options` are keywords of `read_table`, and `flags`, with which True and False are 1 and 0.
    """
    transpose = options.get("transpose")
    if found := read_matrix(path, options.get("variable")):
        names, matrix, lengths = (None, found.values.T, ()) if transpose else found
        if not matrix.size:
            raise InputError(f"{path} is empty.")
        rows = [Line(n, [str(value) for value in row]) for n, row in enumerate(matrix.tolist(), 1)]
        return Table(names, rows, bool(names), lengths)
    lines = read_cells(path, options.get("encoding"), options.get("worksheet"), keep_empty=True)
    if options.get("flags"):
        lines = [Line(n, [_TRUTHS.get(c.lower(), c) for c in cells]) for n, cells in lines]
    lines = _transposed(lines) or lines if transpose else lines
    table = find_table([line for line in lines if any(line.cells)], path, options.get("header"))
    return with_empty_rows(table, lines, options.get("empty_rows", False), path)


def read_columns(path: Path, options: dict[str, Any]) -> tuple[list[Column], tuple[int, ...]]:
    """Return every column, named and marked as a series or not, and the lengths
    of the file's runs.
    """
    table = load_table(path, options)
    names, index, transpose = map(options.get, ("names", "index", "transpose"))
    columns = parse_columns(table, path, options.get("decimal"), bool(transpose))
    wanted = set(chosen_names(options["regions"]) or [])
    found_by_name = wanted and wanted <= set(table.names or [])
    numeric = [c.values for c in columns if c.missing.all() or np.isfinite(c.values).any()]
    # A matrix may have a first column of labels that are numbers.
    for square in (numeric, numeric[1:]):
        if square and len(square) == len(square[0]):
            refuse_matrix(np.column_stack(square), path)
    if transpose is None and not (table.names_series or found_by_name):
        check_direction([column.values for column in columns], path)
    if names is not None and len(names) == len(columns):
        columns = [replace(c, name=str(name)) for c, name in zip(columns, names, strict=True)]
    elif table.names is None or names is not None:
        wanted = set()  # these names go to the series, which are yet to be found
    series = _series_columns(columns, index, wanted, path)
    if names is None:
        names = [c.name if table.names else f"y{n}" for n, c in enumerate(series, 1)]
    elif len(names) == len(columns):
        names = [column.name for column in series]
    elif len(names) != len(series):
        raise InputError(f"{path} has {len(series)} series, but `names` has {len(names)} names.")
    renamed = {c: replace(c, name=str(name)) for c, name in zip(series, names, strict=True)}
    return [renamed.get(c) or replace(c, is_series=False) for c in columns], table.run_lengths


def choose_series(
    columns: list[Column], regions: Choice, path: Path, keep_empty: bool = False
) -> list[Column]:
    """Return the columns that `regions` asks for. Under "all", empty ones only if `keep_empty`."""
    series = [column for column in columns if column.is_series]
    if chosen_names(regions):
        names = choose_regions([column.name for column in series], regions, path)
        chosen = [column for name in names for column in series if column.name == name]
    else:
        chosen = [c for c in series if (keep_empty and c.name) or not c.missing.all()]
        if empty := [repr(column.name) for column in series if column not in chosen]:
            warn(f"{path}: columns with no value were left out: {listed(empty)}.")
    if not chosen or (keep_empty and all(column.missing.all() for column in chosen)):
        raise InputError(f"{path} has no series: each of its columns is an index, text or empty.")
    if len(chosen) > (rows := len(chosen[0].values)) + 1:
        warn(f"{path} has only {rows} rows for {len(chosen)} series. Choose fewer with `regions`.")
    return chosen


def _transposed(lines: list[Line]) -> list[Line]:
    rows = [line.cells for line in lines if sum(map(bool, line.cells)) > 1 and not line.is_comment]
    return [Line(n, list(cells)) for n, cells in enumerate(zip_longest(*rows, fillvalue=""), 1)]


def _series_columns(
    columns: list[Column], index: Sequence[str] | None, wanted: set[str], path: Path
) -> list[Column]:
    if index is None:
        return [
            c
            for c in columns
            if c.name in wanted
            or not is_index(c.name, c.cells, c.values, c.position == 0, path, bool(wanted))
        ]
    index = [index] if isinstance(index, str) else index
    names = [column.name for column in columns]
    if unknown := [name for name in index if name not in names]:
        raise InputError(f"{path} has no column {unknown[0]!r}; its names begin {names[:5]}.")
    return [column for column in columns if column.name not in index]
