"""The dates of a table's rows, from its index or from the columns that say when."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tvp_tvar.inputs.tables.index_columns import MONTHS, names_time

# The names of the columns that each hold one part of a date.
_PARTS = {
    "year": re.compile(r"year|yr|yyyy", re.IGNORECASE),
    "quarter": re.compile(r"quarter|q|qtr|qrt", re.IGNORECASE),
    "month": re.compile(r"month|mo|mon|mth|mm", re.IGNORECASE),
    "day": re.compile(r"day|dd|dy", re.IGNORECASE),
    "hour": re.compile(r"hour|hh|hr", re.IGNORECASE),
    "minute": re.compile(r"minute|min", re.IGNORECASE),
}
_DATE_NAME = re.compile(r".*date.*|period|quarter|month|day|year|yr|yyyy.*", re.IGNORECASE)
_YEARS = (1500, 2200)
_QUARTER = re.compile(r"(?P<year>\d{4})\W?Q(?P<part>\d)|Q(?P<part2>\d)\W?(?P<year2>\d{4})", re.I)
_YEAR_AND_PART = re.compile(r"(\d{4})(M|:|[-/])(\d\d?)", re.IGNORECASE)
_WEEK = re.compile(r"\d{4}-?W\d\d?")
_DAY_AND_MONTH = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d{2,4}\b")
_TIME_ZONE = re.compile(r"(?<=\d\d:\d\d)(:[\d.]+)? ?(Z|UTC|[-+]\d\d:?\d\d)$")
_ROWS_TO_CONTINUE = 60  # the last dates, from which the calendar's step is judged


def dates_of(y: Any, rows: int | None = None) -> pd.DatetimeIndex | None:
    """Return the date of each row of a table, or None if it has no dates that rise.

    `y` is anything that `analyse` takes as one run. The dates come from its index, from a column
    of dates, from columns such as year and quarter, or from the file that `read_table` read. A
    period, such as a quarter, is dated by its first day. Given `rows`, there must be that many.
    """
    dates = _any_dates(y)
    return dates if dates is not None and rows in (None, len(dates)) else None


def _any_dates(y: Any) -> pd.DatetimeIndex | None:
    if hasattr(y, "coords"):
        return dates_in({str(n): c.values for n, c in y.coords.items() if c.ndim == 1})
    if isinstance(y, Mapping):
        y = pd.DataFrame(y)
    if not isinstance(y, pd.DataFrame):
        return None
    columns: dict[str, Any] = {
        str(y.index.names[level] or "index"): y.index.get_level_values(level)
        for level in range(y.index.nlevels)
    }
    series = y.attrs.get("series", ())
    columns |= {str(name): column for name, column in y.items() if name not in series}
    dates = dates_in(columns)
    return _remembered(y) if dates is None else dates


def dates_in(columns: Mapping[str, Any]) -> pd.DatetimeIndex | None:
    """Return the rising dates that some of these named columns give, or None."""
    readings = [_from_column(name, pd.Index(column)) for name, column in columns.items()]
    for dates in (_from_parts(columns), *readings):
        if dates is not None and _rise(dates):
            return pd.DatetimeIndex(dates.to_numpy(), name="date")
    return None


def remember_dates(frame: pd.DataFrame, dates: Sequence[Any] | pd.DatetimeIndex) -> None:
    """Keep one date for each row of a frame, for `dates_of`, and leave its index as it is."""
    # One text, since pandas copies `attrs` at every operation and writes them as JSON.
    frame.attrs["dates"] = " ".join(date.isoformat() for date in pd.DatetimeIndex(dates))
    frame.attrs["first_row"] = tuple(np.nan_to_num(frame.iloc[0].to_numpy(float)).tolist())


def later_dates(dates: pd.DatetimeIndex, steps: int) -> pd.DatetimeIndex:
    """Return the `steps` dates that follow, by the calendar that the last dates keep.

    Daily dates that avoid weekends go on doing so. Future holidays are not known.
    """
    recent = pd.DatetimeIndex(dates[-_ROWS_TO_CONTINUE:])
    step: Any = pd.DatetimeIndex(recent.to_numpy(), freq="infer").freq
    if step is None:
        step = recent.to_series().diff().median()
        months = round(step / pd.Timedelta(days=30.44))
        if step == pd.Timedelta(days=1) and (recent.day_of_week < 5).all():
            step = "B"
        elif months and recent.day.nunique() == 1:
            step = pd.DateOffset(months=months)
    offset = pd.tseries.frequencies.to_offset(step)
    return pd.date_range(recent[-1] + offset, periods=steps, freq=offset, name="date")


def date_labels(dates: Any) -> list[str]:
    """Write a table's dates as briefly as tells them apart: 1959, 1959Q1, 1959-01 or 1959-01-31."""
    dates = pd.DatetimeIndex(dates)
    if (dates != dates.normalize()).any():
        return list(dates.strftime("%Y-%m-%d %H:%M:%S" if dates.second.any() else "%Y-%m-%d %H:%M"))
    if len(dates) > 1 and (dates.is_month_start.all() or dates.is_month_end.all()):
        months = np.gcd.reduce(np.diff(12 * dates.year + dates.month))
        period = "Y" if months % 12 == 0 else "Q" if months % 3 == 0 else "M"
        return list(dates.to_period(period).astype(str))
    return list(dates.strftime("%Y-%m-%d"))


def _remembered(y: pd.DataFrame) -> pd.DatetimeIndex | None:
    """Return the dates of those rows of a file that the frame still has, known by their labels."""
    if "dates" not in y.attrs or y.index.dtype.kind != "i" or y.empty:
        return None
    dates, rows = pd.DatetimeIndex(y.attrs["dates"].split(), name="date"), y.index.to_numpy()
    if rows.min() < 0 or rows.max() >= len(dates):
        return None
    # After `reset_index`, labels count from 0 whichever rows were dropped.
    if rows[0] == 0 and len(rows) < len(dates) and not y.iloc[0].isin(y.attrs["first_row"]).any():
        return None
    return dates[rows] if _rise(dates[rows]) else None


def _rise(dates: Any) -> bool:
    if dates is None or dates.hasnans:
        return False
    return bool(dates.is_monotonic_increasing and dates.nunique() > 0.9 * len(dates))


def _from_parts(columns: Mapping[str, Any]) -> pd.DatetimeIndex | None:
    """Put dates together from a column of years and those of its parts, such as quarters."""
    parts = {
        part: np.array([_part_number(cell) for cell in column])
        for part, pattern in _PARTS.items()
        for name, column in columns.items()
        if pattern.fullmatch(name)
    }
    # A series may have such a name too, as HR is a heart rate.
    parts = {part: values for part, values in parts.items() if np.all(values % 1 == 0)}
    if "year" not in parts or len(parts) == 1 or not _are_years(parts["year"]):
        return None
    first_month = 3 * parts.pop("quarter", np.ones(len(parts["year"]))) - 2
    table = pd.DataFrame({"month": first_month, "day": 1} | parts)
    return pd.DatetimeIndex(pd.to_datetime(table, errors="coerce"))


def _part_number(cell: Any) -> float:
    """Read 3, "Q3", "M03" or "March" as 3, and anything else as NaN."""
    text = str(cell).strip().lower()
    if text[:3] in MONTHS:
        return MONTHS.index(text[:3]) + 1
    number = re.fullmatch(r"[qm]?(\d+(\.\d*)?)", text)
    return float(number[1]) if number else np.nan


def _from_column(name: str, column: pd.Index) -> pd.DatetimeIndex | None:
    if isinstance(column, pd.PeriodIndex):
        return column.to_timestamp()
    if isinstance(column, pd.DatetimeIndex):
        return column.tz_localize(None)
    if column.dtype.kind in "mbc" or column.hasnans or column.empty:
        return None
    numbers = np.asarray(pd.to_numeric(column.to_numpy(object), errors="coerce"), float)
    if not np.isfinite(numbers).all():
        return _from_text([str(cell).strip() for cell in column])
    if _DATE_NAME.fullmatch(name) or names_time(name) or not name:
        return _from_numbers(numbers)
    return None


def _are_years(values: np.ndarray) -> bool:
    return bool(np.all((values >= _YEARS[0]) & (values <= _YEARS[1])))


def _from_numbers(values: np.ndarray) -> pd.DatetimeIndex | None:
    """Read 19590131, 195901, 1959, or 1959.25 as R writes the second quarter."""
    for scale, form in ((10_000, "%Y%m%d"), (100, "%Y%m")):
        if _are_years(values // scale) and not np.any(values % 1):
            return pd.to_datetime(values.astype(int).astype(str), format=form, errors="coerce")
    months = np.round(12 * values)
    # Seconds may pass through the same numbers, but seldom in a step of just one year or its part.
    steps = set(np.diff(months).tolist())
    if not _are_years(values) or len(steps) != 1 or not steps <= {1, 3, 6, 12}:
        return None
    return _month_starts(months // 12, months % 12 + 1)


def _month_starts(years: np.ndarray, months: np.ndarray) -> pd.DatetimeIndex:
    table = pd.DataFrame({"year": years, "month": months, "day": 1})
    return pd.DatetimeIndex(pd.to_datetime(table, errors="coerce"))


def _from_text(cells: list[str]) -> pd.DatetimeIndex | None:
    if all(quarters := [_QUARTER.fullmatch(cell) for cell in cells]):
        found = [(m["year"] or m["year2"], m["part"] or m["part2"]) for m in quarters if m]
        years, parts = np.array(found, int).T
        return _month_starts(years, 3 * parts - 2)
    if all(periods := [_YEAR_AND_PART.fullmatch(cell) for cell in cells]):
        years, parts = np.array([(m[1], m[3]) for m in periods if m], int).T
        # 1959:4 is a quarter if 1960:1 comes next.
        in_quarters = parts.max() == 4 and np.ptp(years) > 0
        return _month_starts(years, 3 * parts - 2 if in_quarters else parts)
    if all(map(_WEEK.fullmatch, cells)):
        mondays = [f"{cell.replace('-', '')} 1" for cell in cells]
        return pd.to_datetime(mondays, format="%GW%V %u", errors="coerce")
    cells = [_TIME_ZONE.sub(r"\1", cell) for cell in cells]
    if all(map(_DAY_AND_MONTH.match, cells)):
        return _by_day_or_month_first(cells)
    # Without a year, pandas would take today's.
    if not all(re.search(r"\d{4}", cell) for cell in cells):
        return None
    return pd.to_datetime(cells, format="mixed", errors="coerce")


def _by_day_or_month_first(cells: list[str]) -> pd.DatetimeIndex | None:
    """Read 01/02/1959 in the way that makes the dates rise and, if both do, rise evenly."""
    readings = []
    for order in ((1, 0), (0, 1)):
        rewritten = []
        for cell in cells:
            day, _, clock = cell.partition(" ")
            parts = re.split(r"[-/.]", day)
            rewritten.append(f"{parts[order[0]]}/{parts[order[1]]}/{parts[2]} {clock}")
        # pandas would swap a month past 12 with the day.
        if all(int(cell.partition("/")[0]) <= 12 for cell in rewritten):
            readings.append(pd.to_datetime(rewritten, format="mixed", errors="coerce"))
    readings = [dates for dates in readings if _rise(dates)]
    if len(readings) == 2 and not readings[0].equals(readings[1]):
        gaps = [dates.to_series().diff() for dates in readings]
        readings = [
            dates
            for dates, gap in zip(readings, gaps, strict=True)
            if gap.max() <= 5 * gap.median()
        ]
        return readings[0] if len(readings) == 1 else None
    return readings[0] if readings else None
