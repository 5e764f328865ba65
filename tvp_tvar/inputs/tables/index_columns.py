"""Telling the columns that say when from those that are series."""

import re

import numpy as np
from numpy.typing import NDArray

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.numbers import is_missing, is_number
from tvp_tvar.inputs.tables.text import warn

_UNIT = r"([ _.]?(\(.*\)|\[.*\]|s|sec|ms|min|id|no|nr|num|number|index))?"
_INDEX_WORDS = (
    r"date|datetime|time|timestamp|time[ _]?point|index|idx|scan|frame|onset|row|obs|#?sub-?brick"
)
_INDEX_NAME = re.compile(rf"|#|unnamed: \d+|({_INDEX_WORDS}){_UNIT}", re.IGNORECASE)
# These may also name a series (T for temperature, traded volume), so the values must agree.
_YEAR_NAME = re.compile(r"year|yr|yy|yyyy", re.IGNORECASE)
_POSSIBLE_INDEX_NAME = re.compile(
    rf"(t|tr|id|volume|sample|seconds|period|{_YEAR_NAME.pattern}){_UNIT}", re.IGNORECASE
)
_CYCLIC_NAME = re.compile(r"quarter|month|week|day|hour|minute|second", re.IGNORECASE)
_SHORT_CYCLIC_NAME = re.compile(r"yr|yy|q|qtr|qrt|mo|mon|mth|mm|wk|dd|dy|do[wy]|hh|hr|min", re.I)
_GROUP_NAME = re.compile(r"(subject|sub|participant|session|run)" + _UNIT, re.IGNORECASE)
_PERSON_NAME = re.compile(
    r"(id|pid|ppn?|subj|person|patient|individual|animal|user|case)" + _UNIT, re.IGNORECASE
)
_COUNTER_NAME = re.compile(r"(day|t|tr|volume|sample|wave|occasion|measurement)" + _UNIT, re.I)
_CONN_COVARIATE = re.compile(r"Effect of .+|realignment|scrubbing|QC_timeseries")
_YEAR_FIRST = re.compile(r"\d{4}[-/. ]?[QMW]?\d")
_DAY_AND_MONTH = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_NAMED_MONTH = re.compile(rf"(?:(\d+)\W+)?({'|'.join(MONTHS)})[a-z]*\W+(?:(\d+)\W+)?(\d{{4}})")
_DRESSED_NUMBER = re.compile(r"\W*(inf|\d+[.,]?\d*)\W*|\W*\d*[.,]\d+ ?[^\W\d]+", re.IGNORECASE)
_ROWS_TO_JUDGE = 8  # fewer values rise steadily by chance
_OVERRIDE = "For a file, `index` can list the columns that are not series ([] if all are)."


def is_index(
    name: str, cells: list[str], values: NDArray, first: bool, path: object, unwanted: bool = False
) -> bool:
    """Tell whether a column labels the rows. `values` is NaN where a cell is not a number.

    A column that is `unwanted` in any case is only checked for what it says of the rows' order.
    """
    place = f"{path}, column {name!r}" if name else f"{path}, the unnamed column"
    if _CONN_COVARIATE.fullmatch(name):
        warn(f"{place} is one of CONN's covariates, and was left out.")
        return True
    if _moves_like_a_series(values[np.isfinite(values)]):
        return False  # whatever its name: SUB is also the subiculum
    # 3dROIstats names each row's image, which is one a run or one a scan.
    labels_people = name == "File" or (_PERSON_NAME.fullmatch(name) and np.isnan(values).all())
    if _GROUP_NAME.fullmatch(name) or (labels_people and 0 < len(set(cells)) <= len(cells) / 2):
        if len(set(cells or values.tolist())) > 1:
            raise InputError(
                f"{place} has several values, so the table seems to stack several runs. "
                f"Give each run a table of its own. {_OVERRIDE}"
            )
        return True
    if np.isnan(values).all() and not any(map(is_number, cells)):
        return _is_text_index(name, cells, place)
    steps = np.diff(values[np.isfinite(values)])
    rising = bool(np.all(steps >= 0))
    if _INDEX_NAME.fullmatch(name) and (name or first):
        if not rising:
            raise InputError(
                f"{place} is named like an index but does not rise. Put the rows in time order. "
                + _OVERRIDE
            )
        if "date" not in name.lower() and len(steps) and steps.max() > 1.5 * steps.min():
            warn(
                f"{place} rises in uneven steps, but the rows are taken as evenly spaced in time. "
                "If scans were removed, put them back as rows of NaN."
            )
        return True
    if _stacks_runs(name, values):
        raise InputError(
            f"{place} labels blocks of rows, or starts again, so the table seems to stack several "
            f"people or runs. Give each a table of its own. {_OVERRIDE}"
        )
    if _POSSIBLE_INDEX_NAME.fullmatch(name) and rising:
        return True
    if _CYCLIC_NAME.fullmatch(name) and np.array_equal(values, values.round()):
        return True
    if _YEAR_NAME.fullmatch(name) and np.all(steps <= 0) and np.all(steps >= -1):
        raise InputError(f"{place}: the years are not in order. Put the earliest row first.")
    if unwanted:
        return False
    if _is_calendar(name, values):
        warn(f"{place} counts like part of a date, so it was taken as an index and left out.")
        return True
    return _counts_rows(steps, first, place)


def _stacks_runs(name: str, values: NDArray) -> bool:
    """Tell whether a column names each row's person, or counts days anew for each person."""
    if len(values) < _ROWS_TO_JUDGE or not np.all(np.isfinite(values) & (values == values.round())):
        return False
    steps = np.diff(values)
    if _PERSON_NAME.fullmatch(name):
        return bool(1 < len(np.unique(values)) <= len(values) / 3)
    restarts = np.flatnonzero(steps < 0)
    if not _COUNTER_NAME.fullmatch(name) or not len(restarts):
        return False
    # The days of a week, a month or a year start again too.
    ends = values[restarts]
    is_calendar = name.lower() == "day" and np.isin(ends, (5, 6, 7, *range(26, 32), 365, 366)).all()
    if is_calendar and np.ptp(ends) == 0 and len(ends) > 2 and ends[0] > 7:
        is_calendar = False  # months differ in length
    climbs = np.mean((steps == 0) | (steps == 1)) > 0.8
    return bool(climbs and not is_calendar and np.all(values[restarts + 1] <= values.min() + 1))


def _moves_like_a_series(values: NDArray) -> bool:
    """Tell whether values go up and down by fractions, and not as a shuffled clock would."""
    steps, gaps = np.diff(values), np.diff(np.sort(values))
    often = min((steps > 0).sum(), (steps < 0).sum()) > max(len(steps) / 5, _ROWS_TO_JUDGE / 2)
    return bool(often and np.any(values % 1) and gaps.max() > 1.5 * gaps.min())


def _is_calendar(name: str, values: NDArray) -> bool:
    """Tell whether a column counts like part of a date.

    Years climb by ones; smaller units climb, then start again. HR may also be a heart rate.
    """
    if len(values) < 2 or not np.all(np.isfinite(values) & (values == values.round())):
        return False
    steps, span = np.diff(values), np.ptp(values)
    if _SHORT_CYCLIC_NAME.fullmatch(name):
        return bool(np.all((steps >= 0) | (steps <= -span / 2)))
    climbs = (steps == 0) | (steps == 1)
    years = climbs.all() and span > 0 and 1500 < values[0] < 2200
    cycles = values.min() == 1 and span + 1 in (4, 12) and np.all(climbs | (steps == -span))
    return bool(years or cycles) and len(values) >= _ROWS_TO_JUDGE


def names_a_person(name: str) -> bool:
    """Tell whether a column's name, such as `id`, is that of a label for people."""
    return bool(_PERSON_NAME.fullmatch(name))


def names_time(name: str) -> bool:
    return bool(name and (_INDEX_NAME.fullmatch(name) or _YEAR_NAME.fullmatch(name)))


def is_date(cell: str) -> bool:
    return not is_number(cell) and bool(_date_readings([cell]))


def _is_text_index(name: str, cells: list[str], place: str) -> bool:
    if all(map(is_missing, cells)):
        return False  # a series that lacks every value: reported as such
    if all(_DRESSED_NUMBER.fullmatch(cell) for cell in cells) and not _INDEX_NAME.fullmatch(name):
        return False  # a series with units or brackets, such as 5% or (5): reported as such
    readings = _date_readings(cells)
    if readings and not any(dates == sorted(dates) for dates in readings):
        raise InputError(
            f"{place}: the dates, from {cells[0]!r} to {cells[-1]!r}, are not in order. "
            "Put the earliest row first."
        )
    if not readings and not _INDEX_NAME.fullmatch(name):
        warn(f"{place} holds text such as {cells[0]!r} and was left out.")
    return True


def _date_readings(cells: list[str]) -> list[list[list[int]]]:
    """Return sortable days under each reading that the text allows.

    Clock times may repeat in autumn.
    """
    if all(_YEAR_FIRST.match(cell) for cell in cells):
        return [[[int(part) for part in re.findall(r"\d+", cell)[:3]] for cell in cells]]
    named = [match for cell in cells if (match := _NAMED_MONTH.match(cell.lower()))]
    if len(named) == len(cells):
        return [[[int(m[4]), MONTHS.index(m[2]), int(m[1] or m[3] or 1)] for m in named]]
    dates = [match for cell in cells if (match := _DAY_AND_MONTH.match(cell))]
    if len(dates) < len(cells):
        return []
    return [[[int(date[i]) for i in order] for date in dates] for order in ((3, 2, 1), (3, 1, 2))]


def _counts_rows(steps: NDArray, first: bool, place: str) -> bool:
    counter = first and len(steps) > 1 and np.all(steps == 1)
    if len(steps) + 1 < _ROWS_TO_JUDGE and not counter:
        return False
    if steps[0] > 0 and np.allclose(steps, steps[0], rtol=1e-3, atol=0):
        warn(f"{place} rises in equal steps, so it was taken as an index and left out.")
        return True
    if first and (np.all(steps > 0) or np.all(steps < 0)):
        raise InputError(
            f"{place} is ambiguous: it never changes direction, so it may be time. {_OVERRIDE}"
        )
    return False
