"""Draw DIC against rank, raw and normalised, with the knee marked."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tvp_core.selection import chord_distances, knee
from tvp_core.settings import model_label
from tvp_tvar.paper.comparison import Comparison
from tvp_tvar.paper.dics import by_config
from tvp_tvar.plots.style import CONFIG_COLOURS, CONFIG_MARKERS, GREY, PAGE, RED, new_figure


def dic_figure(comparison: Comparison) -> Figure:
    figure, models = new_figure(5.0, 2.8), comparison.models
    axes = figure.subplots()
    for config, curve in by_config(models).items():
        label = f"{model_label(config, comparison.lags)}, {config}"
        draw_raw(axes, config, curve, label)
    axes.plot([], [], "o", markersize=8, color=RED, fillstyle="none", label="knee")
    flagged = models[models["warning"] != ""]
    if len(flagged):
        axes.plot(flagged["rank"], flagged["dic_c1"], "o", color="white", markersize=1.3)
        label = "hollow: fails a\nconvergence check"
        axes.plot([], [], "o", color="black", fillstyle="none", markersize=3, label=label)
    axes.set_title(f"Selected: {comparison.model_name}")
    figure.legend(loc="outside right center")
    return figure


def normalised_figure(comparison: Comparison) -> Figure:
    curves = by_config(comparison.dic)
    figure = new_figure(0.4 + (PAGE - 0.4) * len(curves) / 4, 2.1)
    panels = np.atleast_1d(figure.subplots(ncols=len(curves), sharey=True))
    for axes, (config, curve) in zip(panels, curves.items(), strict=True):
        draw_normalised(axes, config, curve)
        axes.set_title(model_label(config, comparison.lags))
        axes.label_outer()
    return figure


def draw_raw(axes: Axes, config: str, curve: pd.DataFrame, label: str | None = None) -> None:
    """Draw one configuration's DICs, with bars of two standard errors and a ring round the knee."""
    ranks, dics = list(curve["rank"]), list(curve["dic_c1"])
    colour = CONFIG_COLOURS[config]
    axes.plot(ranks, dics, color=colour, marker=CONFIG_MARKERS[config], label=label)
    if curve["se_c1"].notna().any():
        bars = 2 * curve["se_c1"].fillna(0)
        axes.errorbar(ranks, dics, bars, fmt="none", color=colour, linewidth=0.7, capsize=1.5)
    rank = knee(dics, ranks)
    axes.plot(rank, dics[ranks.index(rank)], "o", markersize=9, color=RED, fillstyle="none")
    axes.set(xlabel="Rank R", ylabel="DIC c,1")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def draw_normalised(axes: Axes, config: str, curve: pd.DataFrame) -> None:
    """Draw the curve on the unit square, its chord, and each point's perpendicular to the chord."""
    ranks, dics = list(curve["rank"]), list(curve["dic_c1"])
    x, y, _ = chord_distances(dics, ranks)
    chosen = ranks.index(knee(dics, ranks))
    points = np.column_stack([x, y])
    chord = points[-1] - points[0]
    if chord.any():
        feet = points[0] + np.outer((points - points[0]) @ chord / (chord @ chord), chord)
        axes.plot(x[[0, -1]], y[[0, -1]], color="black", linewidth=0.6, linestyle="--")
        for index, ends in enumerate(zip(points, feet, strict=True)):
            colour, width = (RED, 1.6) if index == chosen else (GREY, 0.5)
            axes.plot(*np.transpose(ends), color=colour, linewidth=width)
    axes.plot(x, y, color=CONFIG_COLOURS[config], marker=CONFIG_MARKERS[config])
    axes.plot(x[chosen], y[chosen], "o", markersize=9, color=RED, fillstyle="none")
    axes.text(1, 1, f"knee: R = {ranks[chosen]}", color=RED, ha="right", va="top", fontsize=7)
    axes.set(xlim=(-0.08, 1.08), ylim=(-0.08, 1.08), xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])
    axes.set(xlabel="Normalised rank", ylabel="Normalised DIC", aspect="equal")
