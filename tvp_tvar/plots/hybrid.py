"""The figures of a hybrid analysis."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tvp_tvar.hybrid.lagged.leading import leading_lag
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.plots.hybrid_network import matrix_and_graph
from tvp_tvar.plots.hybrid_time import scan_axis
from tvp_tvar.plots.style import BLUE, GREY, SIGNED, titled_figure
from tvp_tvar.shared.short_names import short_labels
from tvp_tvar.shared.timeline import stretches

SMOOTHED_SCANS = 15
_TITLE = "Hybrid analysis (an extension)"


def lasting_figure(result: Analysis) -> Figure:
    names = result.data["series"].values.tolist()
    table, values = result.connections(), np.zeros((len(names), len(names)))
    receivers, senders = (pd.Index(names).get_indexer(table[end]) for end in ("receiver", "sender"))
    values[receivers, senders] = table["mean"]
    count = f"{len(table)} of {values.size - len(names)} possible lagged connections"
    return matrix_and_graph(values, names, f"{_TITLE}: {count}, on average")


def leading_paths(result: Analysis, receivers: np.ndarray, senders: np.ndarray) -> np.ndarray:
    """Return each pair's coefficient at the lag that leads it over the run, as (pair, time)."""
    paths = result.network["mean"].values[:, :, receivers, senders]
    return paths[:, leading_lag(np.abs(paths).mean(axis=0), 0), np.arange(len(senders))].T


def paths_figure(result: Analysis, top: int = 60) -> Figure:
    direction = result.changes["direction"].values
    changing = np.asarray(direction.any(axis=0))
    ever = result.network["connected"].values.any(axis=0)
    found = changing | ever | result.lasting["connected"].values
    receivers, senders = np.nonzero(found)
    paths = leading_paths(result, receivers, senders)
    order = np.lexsort((-np.abs(paths).max(axis=1), ~changing[found]))[:top]

    part = f", the first {top} of {len(paths)}" if len(paths) > top else ""
    height = 1.3 + len(order) * (0.2 if len(order) <= 15 else 0.1)
    figure = titled_figure(f"{_TITLE}: lagged connections against time{part}", height)
    axes, scans = figure.subplots(), result.network["scan"].values
    axes.set_yticks([])
    if len(order):
        limit, extent = np.abs(paths).max(), (scans[0] - 0.5, scans[-1] + 0.5, len(order), 0)
        image = axes.imshow(
            paths[order], SIGNED, None, aspect="auto", interpolation="none", extent=extent
        )
        image.set_clim(-limit, limit)
        figure.colorbar(image, label="Coefficient", aspect=8 + len(order), pad=0.015)
        labels = short_labels(result.data["series"].values.tolist())
        pairs = [f"{labels[senders[pair]]} → {labels[receivers[pair]]}" for pair in order]
        axes.set_yticks(np.arange(len(order)) + 0.5, pairs, fontsize=7 if len(order) <= 15 else 6)
        axes.hlines(np.arange(1, len(order)), *extent[:2], "white", linewidth=0.8)
        axes.tick_params(axis="y", length=0)
        _mark_changes(axes, direction[:, receivers[order], senders[order]].T, extent[0])
    else:
        axes.text(0.5, 0.5, "No connection at any time", transform=axes.transAxes, ha="center")
    scan_axis(axes, result.data)
    return figure


def change_figure(result: Analysis) -> Figure:
    test, size = result.change_test, result.changes["size"].to_series()
    figure = titled_figure(f"{_TITLE}: the size of change in lagged connections", 2.5)
    ratios = [3.2, 1] if test else [1]
    axes, *beside = figure.subplots(1, len(ratios), width_ratios=ratios, squeeze=False)[0]
    scans = result.changes["scan"].values
    smooth = np.sqrt((size**2).rolling(SMOOTHED_SCANS, min_periods=1, center=True).mean())
    axes.plot(scans, size, color=BLUE, alpha=0.35, linewidth=0.6, label="each scan")
    axes.plot(scans, smooth.where(size.notna()), color=BLUE, label=f"over {SMOOTHED_SCANS} scans")
    axes.set(ylabel="Size, in error\nstandard deviations", ylim=(0, 1.2 * size.max() or 1))
    axes.legend(loc="upper right", ncols=2)
    scan_axis(axes, result.data)
    if test:
        _draw_test(beside[0], test["size"], test["surrogates"], test["p"])
    return figure


def counts_figure(result: Analysis) -> Figure:
    figure = titled_figure(f"{_TITLE}: the number of lagged connections", 2.2)
    axes, counts = figure.subplots(), result.network["connected"].sum(["receiver", "sender"])
    axes.plot(counts["scan"], counts, color=BLUE, drawstyle="steps-mid")
    axes.set(ylabel="Connections", ylim=(0, 1.1 * int(counts.max()) + 1))
    axes.locator_params("y", integer=True)
    scan_axis(axes, result.data)
    return figure


def _mark_changes(axes: Axes, directions: np.ndarray, start: float) -> None:
    for sign, style, name in ((1, "-", "above"), (-1, ":", "below")):
        lines = [
            (row + 0.5, start + first, start + end)
            for row, direction in enumerate(directions)
            for first, end in stretches(direction == sign)
        ]
        if lines:
            label = f"surely {name} its average"
            rows, starts, ends = np.array(lines).T
            axes.hlines(rows, starts, ends, "black", ls=style, label=label, linewidth=0.8)
    if directions.any():
        axes.figure.legend(loc="outside lower center", ncols=2)


def _draw_test(axes: Axes, size: float, surrogates: list[float], p: float) -> None:
    jitter = 0.5 * (np.arange(len(surrogates)) * 0.618 % 1 - 0.5)
    axes.plot(jitter, surrogates, "o", color=GREY, alpha=0.6, markeredgewidth=0)
    axes.plot(1, size, "D", color=BLUE, markersize=5)
    axes.axhline(size, color=BLUE, linewidth=0.6, linestyle="--")
    axes.set_xticks([0, 1], [f"{len(surrogates)} surrogates,\nwithout change", "This run"])
    top = 1.15 * max(size, *surrogates) or 1
    axes.set(xlim=(-0.6, 1.5), ylim=(0, top), ylabel="Score in the test")
    axes.set_title(f"p = {p:.2g}")
