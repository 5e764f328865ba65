"""The times, series and lags that a user asks for, as positions."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.errors import InputError
from tvp_tvar.inputs.dates import date_labels
from tvp_tvar.shared.wording import listed

EVERY_TIME = "all"


def is_single(choice: Any) -> bool:
    """Return whether one value was chosen, whose dimension the answer then drops."""
    return choice is not None and np.ndim(choice) == 0


def positions_among(options: Sequence[Any], choice: Any, what: str) -> np.ndarray:
    """Return the distinct positions of one option or several. None chooses them all."""
    if choice is None:
        return np.arange(len(options))
    place_of = {str(option): place for place, option in enumerate(options)}
    chosen = list(dict.fromkeys(map(str, np.atleast_1d(choice))))
    unknown = [name for name in chosen if name not in place_of]
    if unknown or not chosen:
        raise InputError(
            f"{what} must be among {listed(list(place_of), 12)}, not {listed(unknown) or 'empty'}"
        )
    return np.array([place_of[name] for name in chosen])


def positions_in_time(times: xr.Coordinates, choice: Any) -> np.ndarray:
    """Return the positions of "all" times, or of some given by their number from 1 or by date."""
    if isinstance(choice, str) and choice == EVERY_TIME:
        return np.arange(times.sizes["time"])
    chosen = [choice] if is_single(choice) else list(choice)
    if not chosen:
        raise InputError("times is empty: give a time's number, a date, a list of them, or 'all'")
    return np.array(list(dict.fromkeys(_position(times, time) for time in chosen)))


def time_labels(times: xr.Coordinates) -> list[str]:
    """Return how a reader knows each time: by its date or, without dates, by its scan."""
    if "date" in times:
        return date_labels(times["date"].values)
    return [f"scan {scan}" for scan in times["scan"].values]


def _position(times: xr.Coordinates, time: Any) -> int:
    last = times.sizes["time"]
    if isinstance(time, Integral) and not isinstance(time, bool) and 1 <= int(time) <= last:
        return int(time) - 1
    if "date" not in times:
        raise InputError(f"times must be whole numbers from 1 to {last}, or 'all', not {time!r}")
    dates, labels = pd.DatetimeIndex(times["date"].values), time_labels(times)
    problem = InputError(
        f"times must be whole numbers from 1 to {last}, dates from {labels[0]!r} to "
        f"{labels[-1]!r}, or 'all', not {time!r}"
    )
    if str(time) in labels:
        return labels.index(str(time))
    try:
        date = time.start_time if isinstance(time, pd.Period) else pd.Timestamp(time)
    except (ValueError, TypeError):
        raise problem from None
    if isinstance(time, int | float | np.number) or pd.isna(date):
        raise problem
    date = date.tz_localize(None)
    # A date between two rows belongs to the earlier, as a day does to its quarter.
    if not dates[0] <= date < dates[-1] + (dates[-1] - dates[-2]):
        raise problem
    return int(dates.searchsorted(date, side="right")) - 1
