"""Draw networks on a circle, beside the signals that each region sends and receives."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.path import Path as Curve
from matplotlib.ticker import MaxNLocator

from tvp_tvar.dynamics.choices import time_labels
from tvp_tvar.plots.region_circle import circle_angles
from tvp_tvar.plots.style import BLUE, GREEN, GREY, PAGE, PURPLE, RED, new_figure
from tvp_tvar.shared.short_names import short_labels

MOST_BARS = 28
SENT, RECEIVED = GREEN, PURPLE


def networks_figure(
    network: xr.Dataset, edges: pd.DataFrame, signals: pd.DataFrame, is_static: bool
) -> Figure:
    """Draw a row for each t of the network's `edge_table` and `signal_table`."""
    regions = network["sender"].to_numpy().tolist()
    totals = network["connected"].to_numpy().sum(axis=(1, 2))
    when = time_labels(network.coords)
    titles = {
        t: ("Every t" if is_static else f"t = {t} ({when[t - 1]})")
        + f": {totals[t - 1]} above the threshold"
        for t in signals["t"]
    }
    row_height = 2.1 if len(regions) <= 10 else 2.9 if len(regions) <= 32 else 4.3
    figure = new_figure(PAGE, row_height * len(titles) + 0.4)
    # As subfigures, the circles need not leave room for the bars' axis.
    rows = figure.subfigures(len(titles), 2, squeeze=False, width_ratios=[max(row_height, 3), 2.4])
    labels, angles = short_labels(regions), circle_angles(regions)
    largest = edges["coefficient"].abs().max()
    for row, (t, title) in zip(rows, titles.items(), strict=True):
        circle, bars = (panel.subplots() for panel in row)
        counts = signals.loc[signals["t"] == t, ["sent", "received"]].to_numpy()
        draw_regions(circle, labels, angles, counts.sum(axis=1), row_height)
        draw_edges(circle, angles, edges[edges["t"] == t], largest)
        row[0].suptitle(title, x=0.02, ha="left", fontweight="bold")
        _draw_signals(bars, labels, counts, signals[["sent", "received"]].max(axis=None))
    handles = [
        Line2D([], [], color=RED, label="positive"),
        Line2D([], [], color=BLUE, label="negative"),
        Patch(color=SENT, label="sent"),
        Patch(color=RECEIVED, label="received"),
    ]
    if not edges["passes"].all():
        handles.insert(2, Line2D([], [], color=GREY, linestyle=":", label="below the threshold"))
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles))
    return figure


def draw_regions(
    axes: Axes, labels: list[str], angles: np.ndarray, degrees: np.ndarray, inches: float
) -> None:
    size = 7 if len(labels) <= 32 else 6 if len(labels) <= 60 else 5
    # Leave the longest label room in the panel: all round if labels radiate, else at the sides.
    radiating = len(labels) > 10
    label_inches = 0.08 + 0.6 * size / 72 * max(map(len, labels))
    reach = 1 / max(
        0.4, 1 - (label_inches + 0.05) / (inches / 2 - 0.1 if radiating else inches / 2)
    )
    height = reach if radiating else 1.15
    axes.set(xlim=(-reach, reach), ylim=(-height, height), aspect="equal")
    axes.set_axis_off()
    x, y = np.cos(angles), np.sin(angles)
    colours = np.where(degrees > 0, "#222222", "#BBBBBB")
    axes.scatter(x, y, s=min(14, 500 / len(labels)), c=colours, linewidths=0, zorder=3)
    for index, label in enumerate(labels):
        # Among many regions, only those with a connection have room for a name.
        if label and (degrees[index] or len(labels) <= 60):
            on_left = x[index] < 0
            axes.annotate(
                label,
                (x[index], y[index]),
                (4.5 * x[index], 4.5 * y[index]) if radiating else (-5 if on_left else 5, 0),
                textcoords="offset points",
                fontsize=size,
                color="black" if degrees[index] else "#888888",
                rotation=np.degrees(angles[index]) + 180 * on_left if radiating else 0,
                rotation_mode="anchor",
                ha="right" if on_left else "left",
                va="center",
                in_layout=False,
            )


def draw_edges(
    axes: Axes, angles: np.ndarray, edges: pd.DataFrame, largest: float, directed: bool = True
) -> None:
    """Draw each row of `edges` as a curve between two regions, with a head if `directed`."""
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    curves = []
    for edge in edges[::-1].itertuples():
        start, end = points[edge.sender_number - 1], points[edge.receiver_number - 1]
        # Bend inwards, and to one side so that the two directions of a pair stay apart.
        along = end - start
        aside = 0.09 * along[::-1] * [1, -1]
        bend = (start + end) / 2 * (1 - 0.4 * np.hypot(*along) ** 0.5) + aside
        tip = end + 0.03 * directed * (bend - end) / np.hypot(*(bend - end))
        curves.append(Curve([start, bend, tip], [Curve.MOVETO, Curve.CURVE3, Curve.CURVE3]))
        if not directed:
            continue
        arrow = FancyArrowPatch(
            path=curves[-1],
            arrowstyle="-|>,head_length=3.5,head_width=1.4",
            color=RED if edge.coefficient > 0 else BLUE,
            linewidth=0.35 + 1.3 * abs(edge.coefficient) / largest,
            linestyle="-" if edge.passes else ":",
            alpha=0.8 if edge.passes else 0.5,
        )
        axes.add_artist(arrow).set_in_layout(False)
    if not directed and curves:
        # One collection draws many times faster than a patch for each line.
        sizes = edges["coefficient"].to_numpy()[::-1]
        colours, widths = np.where(sizes > 0, RED, BLUE), 0.35 + 1.3 * np.abs(sizes) / largest
        lines = PathCollection(curves, facecolors="none", edgecolors=colours, linewidths=widths)
        axes.add_collection(lines, autolim=False).set(alpha=0.8, in_layout=False)


def _draw_signals(axes: Axes, labels: list[str], counts: np.ndarray, most: int) -> None:
    totals = counts.sum(axis=1)
    order = np.argsort(-totals, kind="stable")[: min(MOST_BARS, np.count_nonzero(totals))]
    places = np.arange(len(order))
    axes.barh(places, -counts[order, 0], color=SENT, height=0.7)
    axes.barh(places, counts[order, 1], color=RECEIVED, height=0.7)
    axes.axvline(0, color="black", linewidth=0.6)
    axes.set_yticks(places, [labels[index] for index in order], fontsize=6)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, symmetric=True))
    axes.xaxis.set_major_formatter(lambda value, _: f"{abs(value):.0f}")
    axes.grid(axis="x", color="#DDDDDD", linewidth=0.4)
    axes.set(xlim=(-most - 0.5, most + 0.5), ylim=(max(len(order), 6) - 0.4, -0.6), axisbelow=True)
    partial = f" ({len(order)} busiest regions)" if np.count_nonzero(totals) > len(order) else ""
    axes.set_xlabel(f"Signals sent | received{partial}")
