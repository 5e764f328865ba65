"""Events and censored scans on an axis of scans."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation

from tvp_tvar.plots.region_circle import short_labels
from tvp_tvar.plots.style import GREEN, GREY, ORANGE, PURPLE
from tvp_tvar.shared.timeline import event_rows, stretches

_ROW_POINTS = 8


def mark_scans(
    axes: Axes,
    events: Sequence[Mapping[str, Any]],
    censored: np.ndarray | None = None,
    first_scan: int = 1,
) -> None:
    """A row of bars above the axes for each kind of event, and one for the censored scans.

    Onsets, durations and `censored` are in the table's rows, and row 0 is `first_scan`. Call this
    once the axes have their limits.
    """
    kinds = event_rows(events)
    rows = list(zip(short_labels(list(kinds)), kinds.values(), cycle([GREEN, PURPLE, ORANGE])))
    if censored is not None and censored.any():
        rows.insert(0, ("censored", [(a - 0.5, b - a) for a, b in stretches(censored)], GREY))
    left, right = axes.get_xlim()
    for number, (name, spans, colour) in enumerate(rows):
        lift = ScaledTranslation(0, _ROW_POINTS * (number + 0.8) / 72, axes.figure.dpi_scale_trans)
        starts, lengths = np.array(spans).T
        starts = starts + first_scan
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
