"""Dates on an axis that counts rows."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num


def label_with_dates(axes: Axes, rows: np.ndarray, dates: np.ndarray, most: int = 8) -> None:
    """Put ticks at up to `most` round dates, on an x axis on which `rows` have these `dates`."""
    known = pd.DatetimeIndex(dates)
    locator = AutoDateLocator(minticks=2, maxticks=most)
    days, ticks = date2num(known), np.array(locator.tick_values(known[0], known[-1]))
    ticks = ticks[(ticks >= days[0]) & (ticks <= days[-1])]
    formatter = ConciseDateFormatter(locator)
    axes.set_xticks(np.interp(ticks, days, rows), formatter.format_ticks(ticks.tolist()))
    axes.set_xlabel(f"Date ({formatter.get_offset()})" if formatter.get_offset() else "Date")
