"""Tables that come as Python objects, read by the rules that hold for files."""

import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.cells import tidy
from tvp_tvar.inputs.tables.direction import refuse_matrix, sign_of_series_in_rows
from tvp_tvar.inputs.tables.index_columns import is_index, names_a_person, names_time
from tvp_tvar.inputs.tables.layout import names_a_series
from tvp_tvar.inputs.tables.text import warn
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.wording import listed


def as_frame(table: Any, what: str, prefix: str = "y") -> pd.DataFrame:
    """Return a table as a DataFrame with text for names.

    Unnamed columns are `prefix` and 1, 2, and so on.
    """
    if isinstance(table, str | os.PathLike):
        raise InputError(f"{what} is a file's name. Read it first, with tvp_tvar.read_table.")
    if getattr(table, "ndim", 0) == 3:
        raise InputError(
            f"{what} has three dimensions, {table.shape}. If it holds runs of one subject, pass a "
            f"list with a table of scans by regions for each: list({what}). Analyse each subject "
            "alone."
        )
    try:
        table = _from_xarray(table, prefix) if hasattr(table, "coords") else table
        if isinstance(table, pd.Series) and table.name is None:
            frame = table.to_frame(f"{prefix}1")
        elif isinstance(table, pd.DataFrame | pd.Series | Mapping):
            frame = pd.DataFrame(table)
        else:
            cells = table if np.ma.isMaskedArray(table) else np.asarray(table)
            frame = pd.DataFrame(cells)
            if not cells.dtype.names:
                numbered = [f"{prefix}{number + 1}" for number in range(frame.shape[1])]
                frame.columns = list(getattr(table, "columns", numbered))
    except (ValueError, TypeError) as error:
        raise InputError(f"{what} must be a table with a row for each scan: {error}") from None
    frame = frame.set_axis([str(name) for name in frame.columns], axis=1)
    if what != "censor" and len(repeated := frame.columns[frame.columns.duplicated()]):
        raise InputError(f"{what}: two series are named {repeated[0]!r}")
    if any(kind.kind == "c" for kind in frame.dtypes):
        raise InputError(f"{what} holds complex values, not real numbers")
    return frame


def series_in(y: Any, keep_empty: bool = False) -> pd.DataFrame:
    """Return the columns that are series. The others, and dates, must not gainsay the rows' order.

    With `keep_empty`, a named column with no value stays, even one that `read_table` left out.
    """
    frame = as_frame(y, "y")
    for level in range(frame.index.nlevels):
        _check_labels(frame.index.get_level_values(level))
    known = getattr(y, "attrs", {})
    if set(frame) <= set(known.get("series", ())):  # from a file, which has been through all this
        if keep_empty and tuple(frame) == tuple(known["series"]):
            return frame.reindex(columns=list(known.get("regions", frame)))
        return frame
    values = numbers_of(frame)
    refuse_matrix(values, "y")
    blank = frame.isna().all().to_numpy()
    empty_regions = np.zeros(len(blank), bool)
    if keep_empty and not blank.all():
        empty_regions = blank & ~frame.columns.str.fullmatch(r"|Unnamed: \d+")
    blank = blank & ~empty_regions
    if blank.any() and not blank.all():
        warn(f"y: columns with no value were left out: {listed(list(frame.columns[blank]))}.")
    kept = [
        j
        for j, name in enumerate(frame)
        if empty_regions[j]
        or not (blank[j] or is_index(name, _text(frame[name]), values[:, j], False, "y"))
    ]
    if not kept:
        raise InputError("y has no series: each of its columns is an index, text or empty")
    if not names_a_series(frame.columns[-1]) and (sign := sign_of_series_in_rows(values[:, kept])):
        doubt = f"y {sign}, so it is likely transposed. Time must run down the rows"
        if len(kept) > len(frame):
            raise InputError(f"{doubt}: pass y.T or, if it does, name the columns.")
        warn(Caution("transposed", f"{doubt}."))
    elif len(kept) > len(frame) + 1 and not _has_names(frame):
        text = (
            f"y has {len(frame)} rows and {len(kept)} columns without names, and its rows were "
            "taken as the scans. If each row is a region, pass y.T; if not, name the columns."
        )
        warn(Caution("transposed", text))
    return frame.iloc[:, kept]


def _has_names(frame: pd.DataFrame) -> bool:
    return not frame.columns.str.fullmatch(r"y?\d+").all()


def numbers_of(frame: pd.DataFrame) -> np.ndarray:
    """Return a frame's numbers, with NaN where a cell is missing or is not a real number."""
    values = np.full(frame.shape, np.nan)
    for position, (_, column) in enumerate(frame.items()):
        if column.dtype.kind not in "mM":
            numbers = column if column.dtype.kind in "fiub" else column.astype(object).map(_number)
            values[:, position] = numbers.to_numpy(float, na_value=np.nan)
    return values


def finite_values(frame: pd.DataFrame, needed: np.ndarray) -> np.ndarray:
    """Return the numbers, which must be finite in the rows `needed`."""
    values = numbers_of(frame)
    faults = np.argwhere(~np.isfinite(values) & needed[:, None])
    if len(faults):
        row, position = faults[0]
        cell = frame.iat[row, position]
        lacking = pd.isna(cell) is True or np.isinf(values[row, position])
        cause = f"missing or infinite value ({cell})" if lacking else f"{cell!r} is not a number"
        raise InputError(f"series {frame.columns[position]!r}, row {row + 1}: {cause}")
    return values


def in_order_of(series: pd.DataFrame, table: pd.DataFrame, what: str) -> pd.DataFrame:
    """Return a table in the series' order: matched by label if it has their labels, and else by
    position.
    """
    own, wanted = table.index, series.index
    if len(own) != len(wanted):
        raise InputError(f"{what} has {len(own)} rows, and y has {len(wanted)}")
    if own.equals(wanted):
        return table
    shared = wanted.isin(own) if own.nlevels == wanted.nlevels else np.array(False)
    if own.is_unique and wanted.is_unique and shared.all():
        return table.loc[wanted]
    if own.is_unique and own.dtype.kind != "O" and not own.is_monotonic_increasing:
        raise InputError(
            f"the rows of {what} are out of order, and their labels are not those of y. "
            "Give both one index, or pass an array in the order of y."
        )
    if shared.any() and not any(i.equals(pd.RangeIndex(len(i))) for i in (own, wanted)):
        warn(f"The rows of {what} have other labels than those of y, and were matched by position.")
    return table


def _from_xarray(table: Any, prefix: str) -> Any:
    if hasattr(table, "data_vars"):
        variables = list(table.data_vars.values())
        table = variables[0] if len(variables) == 1 else table.to_dataarray().T
    table = table.transpose(*sorted(table.dims, key=lambda dim: not names_time(str(dim))))
    if table.ndim == 2 and table.dims[1] not in table.coords:
        return table.to_pandas().rename(columns=lambda number: f"{prefix}{number + 1}")
    return table.to_pandas()


def _check_labels(labels: pd.Index) -> None:
    """Refuse dates that are out of order. Under any other labels, the rows count as given."""
    name, place = str(labels.name or "index"), "y's index"
    is_dates = isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex)
    if is_dates:
        name, labels = "date", pd.Index(labels.asi8)
    column = labels.to_series()
    values = numbers_of(column.to_frame())[:, 0]
    falls = np.flatnonzero(np.diff(values) < 0) + 1
    if len(falls) and np.all(values[falls] == values[0]) and len(falls) < len(values) / 10:
        warn(
            f"{place} starts again at rows {listed(falls + 1)}, so it seems to stack several "
            "runs. They were taken as one: pass them as a list."
        )
    elif len(falls) and is_dates:
        raise InputError(
            f"{place} is not in order. Put the earliest row first, with y.sort_index(), or drop "
            "labels that do not tell the time, with y.reset_index(drop=True)."
        )
    elif not len(falls):
        known = name.lower() in ("date", "run", "session", "subject") or names_a_person(name)
        is_index(name if known else "index", _text(column), values, True, place)


def _text(column: pd.Series) -> list[str]:
    """Return a column's text as a file would hold it.

    Numbers are judged by their values, so theirs is not needed.
    """
    if column.dtype.kind in "fiub":
        return []
    return ["" if pd.isna(cell) is True else str(cell) for cell in column]


def _number(cell: Any) -> float:
    try:
        return float(cell)
    except (TypeError, ValueError):
        return np.nan


def plain_name(name: object) -> str:
    """Return a header without case or spacing, so that Participant ID is participant_id."""
    return re.sub(r"[\s_.-]", "", str(name)).casefold()


def as_text(cell: Any) -> str:
    """Return a cell as a file would hold it, though a gap makes a column's integers floats."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if pd.isna(cell) is True else tidy(str(cell))
