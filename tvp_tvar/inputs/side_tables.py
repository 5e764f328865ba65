"""Tables with a row for each scan of a run, such as its motion, and choosing columns from them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from fnmatch import fnmatchcase
from os.path import commonprefix
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.gaps import without_gaps
from tvp_tvar.inputs.tables.columns import Column, checked_values, parse_columns
from tvp_tvar.inputs.tables.reader import load_table
from tvp_tvar.inputs.tables.text import warn
from tvp_tvar.shared.wording import listed


def read_side_table(path: Path, name: str | None = None) -> list[Column]:
    """Read a table that goes with a run.

    Without a header, its columns are `name`, or name_1, name_2, ... if there are several.
    """
    try:
        table = load_table(path, {"flags": True})
    except InputError:  # a design's first row may be 0 1, like a header
        table = load_table(path, {"flags": True, "header": False})
    # An unnamed first column is pandas' row counter.
    columns = [column for column in parse_columns(table, path) if column.name or column.position]
    if table.names or not name:
        return columns
    numbers = [f"_{column.position + 1}" for column in columns] if len(columns) > 1 else [""]
    return [replace(c, name=name + number) for c, number in zip(columns, numbers, strict=True)]


def aligned(table: list[Column], scans: int, options: dict[str, Any]) -> list[Column]:
    """Cut to `scans` rows, at the end opposite to the source's `align`."""
    path, extra, align = table[0].path, len(table[0].values) - scans, options.get("align")
    if extra < 0 or (extra and not align):
        advice = (
            f" Set `align: end` if the series lacks the first {extra} scans, or `align: start` if "
            f"it lacks the last {extra}. If censored scans were cut out of it, use the uncut "
            "series, or give the flags that cut them as `confounds_file`."
        )
        raise InputError(
            f"{path} has {scans + extra} rows, but its run has {scans} scans."
            + advice * (extra > 0)
        )
    if extra and align == "end" and "start_time" in options:
        warn(
            f"{path} begins {extra} scans before the series, but the events' onsets were counted "
            "from the series' first scan. If they count from that file's, subtract the difference."
        )
    return [column.cut(slice(extra, None) if align == "end" else slice(scans)) for column in table]


def choose_columns(
    patterns: Sequence[str], tables: Sequence[list[Column]], setting: str, run: Path
) -> list[Column]:
    """Return, for each name or pattern, its matches in the first table that has any, in table
    order.
    """
    columns = [column for table in tables for column in table]
    if patterns and not columns:
        raise InputError(f"`{setting}` is set, but {run} has no confounds file.")
    chosen: set[Column] = set()
    for pattern in patterns:
        found = ([column for column in table if matches(column, pattern)] for table in tables)
        if first := next(filter(None, found), None):
            chosen.update(first)
        else:
            _report_unmatched(pattern, columns, setting)
    return [column for column in columns if column in chosen]


def matches(column: Column, pattern: str) -> bool:
    return column.name == pattern or fnmatchcase(column.name, pattern)


def gapless_values(columns: list[Column], used: np.ndarray) -> np.ndarray:
    """Return the columns' values as (rows, columns).

    Only the rows `used` need one, and a difference has no first one.
    """
    if not columns:
        return np.zeros((len(used), 0))
    return without_gaps(checked_values(columns, used & (np.arange(len(used)) > 0)))


def _report_unmatched(pattern: str, columns: list[Column], setting: str) -> None:
    """Note or refuse a name or pattern that matches no column.

    A pattern may rightly match nothing in some runs, but not when it only just misses.
    """

    def plain(text: str) -> str:
        return re.sub(r"[\s_.-]", "", text.lower())

    names = [column.name for column in columns]
    files = " and ".join(dict.fromkeys(str(column.path) for column in columns))
    fault = f"`{setting}`: no column of {files} matches {pattern!r}."
    if near := [name for name in names if fnmatchcase(plain(name), plain(pattern))]:
        meant = commonprefix(near).rstrip("0123456789") + "*" if "*" in pattern else near[0]
        raise InputError(f"{fault} Did you mean `{meant}`?")
    close = get_close_matches(pattern, names, n=3, cutoff=0.7)
    hint = f" The nearest names are {listed(close)}." if close else ""
    if "*" not in pattern:
        raise InputError(fault + (hint or f" The names are {listed(names)}."))
    warn(fault + hint)
