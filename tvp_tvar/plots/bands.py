"""Small panels of a line in its credible band."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tvp_tvar.plots.date_axis import label_with_dates
from tvp_tvar.plots.style import BLUE, GREY, titled_figure


def draw_band(
    axes: Axes, x: Any, centre: Any, lower: Any, upper: Any, colour: str = BLUE, label: str = ""
) -> None:
    axes.fill_between(x, lower, upper, color=colour, alpha=0.22, linewidth=0)
    axes.plot(x, centre, color=colour, label=label)
    axes.margins(x=0)


def draw_zero(axes: Axes) -> None:
    axes.axhline(0, color=GREY, linewidth=0.5, zorder=0)


def time_axis(axes: Axes, found: xr.Dataset, most_ticks: int = 5) -> None:
    """Label an x axis of `scan` as such, or with its dates."""
    axes.set_xlabel("Scan")
    if "date" in found.coords:
        label_with_dates(axes, found["scan"].values, found["date"].values, most_ticks)


def panel_grid(title: str, count: int) -> tuple[Figure, list[Axes]]:
    """Return a figure of `count` panels, three to a row."""
    columns = count if count < 4 else 2 if count == 4 else 3
    rows = -(-count // columns)
    figure = titled_figure(title, 0.6 + rows * (1.55 if rows > 1 else 2.1))
    panels = np.ravel(figure.subplots(rows, columns, squeeze=False)).tolist()
    for spare in panels[count:]:
        spare.remove()
    return figure, panels[:count]
