"""An axis of scans, with its seconds, runs, events and censored scans."""

from itertools import cycle

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation

from tvp_tvar.hybrid.tasks import events_of
from tvp_tvar.plots.date_axis import label_with_dates
from tvp_tvar.plots.style import GREEN, GREY, ORANGE, PURPLE
from tvp_tvar.shared.short_names import short_labels
from tvp_tvar.shared.timeline import event_rows, stretches

_ROW_POINTS = 8


def scan_axis(axes: Axes | np.ndarray, data: xr.Dataset) -> None:
    """Give a result's `data` the x axis of one panel, or of several from the top down."""
    scans, panels = data["scan"].values, np.ravel(np.array(axes))
    joins = scans[np.flatnonzero(np.diff(data["run"]))] + 0.5 if "run" in data.coords else []
    for panel in panels:
        panel.set_xlim(scans[0] - 0.5, scans[-1] + 0.5)
        for start, end in stretches(data["censored"].values):
            panel.axvspan(scans[start] - 0.5, scans[end - 1] + 0.5, color="#BBBBBB", linewidth=0)
        for join in joins:
            panel.axvline(join, color="black", linewidth=0.8, linestyle="--")
    panels[-1].set_xlabel("Scan (runs end to end, between dashed lines)" if any(joins) else "Scan")
    if "date" in data.coords:
        label_with_dates(panels[-1], scans, data["date"].values)
    elif tr := data.attrs.get("tr"):
        _add_seconds(panels[-1], tr)
    _mark_scans(panels[0], data)


def _add_seconds(axes: Axes, tr: float) -> None:
    """Add a second scale below an axis of scans, on which scan 1 is at 0."""
    seconds = axes.secondary_xaxis(0, (lambda scan: (scan - 1) * tr, lambda time: time / tr + 1))  # type: ignore[operator]
    seconds.spines["bottom"].set_position(("outward", 30))
    seconds.set_xlabel("Seconds")
    if figure := axes.get_figure(root=True):
        figure.set_figheight(figure.get_figheight() + 0.45)


def _mark_scans(axes: Axes, data: xr.Dataset) -> None:
    """Draw a row of bars above the axes for each kind of event, and one for the censored scans."""
    kinds = event_rows(events_of(data))
    rows = list(zip(short_labels(list(kinds)), kinds.values(), cycle([GREEN, PURPLE, ORANGE])))
    if censored := stretches(data["censored"].values):
        rows.insert(0, ("censored", [(a - 0.5, b - a) for a, b in censored], GREY))
    left, right = axes.get_xlim()
    for number, (name, spans, colour) in enumerate(rows):
        lift = ScaledTranslation(0, _ROW_POINTS * (number + 0.8) / 72, axes.figure.dpi_scale_trans)
        starts, lengths = np.array(spans).T
        starts = starts + data["scan"].values[0]  # onsets are in rows, from 0
        # An instant would not show.
        ends = np.minimum(starts + np.maximum(lengths, (right - left) / 500), right)
        starts = np.maximum(starts, left)
        axes.hlines(
            np.ones(np.count_nonzero(ends > starts)),
            starts[ends > starts],
            ends[ends > starts],
            colour,
            linewidth=_ROW_POINTS - 3,
            transform=axes.get_xaxis_transform() + lift,
            clip_on=False,
            in_layout=False,
        )
        axes.text(
            -0.01, 1, name, transform=axes.transAxes + lift, ha="right", va="center", fontsize=6
        )
