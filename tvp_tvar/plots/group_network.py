"""A test across subjects: its connections as a matrix, a graph, on the brain, and by subject."""

import warnings
from collections.abc import Mapping, Sequence
from textwrap import fill

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from tvp_tvar.groups.findings import LINKS, connection_table, headline, network_of
from tvp_tvar.plots.hybrid_network import MOST_ARROWS, draw_graph, draw_matrix
from tvp_tvar.plots.region_circle import short_labels
from tvp_tvar.plots.style import BLUE, GREY, ORANGE, PAGE, RED, titled_figure

_MOST_STRIPS, _MOST_SLOPES = 10, 4


def group_figure(found: xr.Dataset, places: Mapping[str, Sequence[float]]) -> Figure:
    """Of a `group_test`. `places` has each region's standard coordinates, or is empty."""
    names, contrast = found["sender"].values.tolist(), found.attrs["contrast"]
    values = found["mean"].where(found["significant"], 0).values
    link, lagged = LINKS[network_of(found)], network_of(found) == "lagged"
    on_brain, measure = bool(places) and values.any(), "coefficient" if lagged else "strength"
    inches = 2.6 if len(names) <= 10 else 3.5 if len(names) <= 32 else 6.6
    stacked = inches > PAGE / 2
    name_inches = 0.045 * max(map(len, short_labels(names)))
    strips = 2.1 + name_inches + 0.3 * bool(contrast)
    # With no connection to show, only the subjects' own values are drawn.
    heights = [*[inches * (1 + stacked)] * int(values.any()), *[2.3] * int(on_brain), strips]
    subjects = f"Hybrid analysis (an extension) of {found.sizes['subject']} subjects"
    figure = titled_figure(fill(f"{subjects}: {headline(found)}", 95), sum(heights) + 0.3)
    *upper, bottom = figure.subfigures(len(heights), 1, False, height_ratios=heights)[:, 0]

    if values.any():
        panels = upper[0].subfigures(*((2, 1) if stacked else (1, 2)))
        image = draw_matrix(panels[0].subplots(), values, names, inches - name_inches, lagged)
        label = "Effect" if contrast else f"Mean {measure}"
        panels[0].colorbar(image, label=label, shrink=0.6, aspect=30, pad=0.02)
        draw_graph(panels[1].subplots(), values, names, inches, lagged)

    table = connection_table(found)
    labels = dict(zip(names, short_labels(names), strict=True))
    effects = {
        f"{labels[row.sender]}\n{link} {labels[row.receiver]}\np = {row.p:.2g}": (
            found["effects"].loc[:, row.receiver, row.sender]
        )
        for row in table[:_MOST_STRIPS].itertuples()
    }
    if "covariate" in found.coords:
        for axes, (name, effect) in zip(
            bottom.subplots(1, min(len(effects), _MOST_SLOPES)), effects.items(), strict=False
        ):
            axes.plot(effect["covariate"], effect, "o", color=BLUE, alpha=0.5, markeredgewidth=0)
            axes.set(title=name, xlabel=found.attrs["by"])
    else:
        _draw_strips(bottom.subplots(), effects)
    bottom.axes[0].set_ylabel(f"Each subject's {'difference' if found.paired else measure}")

    if on_brain:
        # nilearn places its views itself, so the rest must stand still first.
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
        box = upper[1].bbox.transformed(figure.transFigure.inverted())
        upper[1].set_visible(False)
        _draw_brain(figure, box.bounds, values, [places[name] for name in names], lagged)
    return figure


def _draw_strips(axes: Axes, effects: Mapping[str, xr.DataArray]) -> None:
    """A dot for each subject, and a bar at the mean of each group."""
    first = next(iter(effects.values()))
    groups = first["group"].values if "group" in first.coords else np.full(len(first), "")
    levels, values = np.unique(groups), np.array(list(effects.values()))
    width = 0.7 / len(levels)
    for number, (level, colour) in enumerate(zip(levels, (BLUE, ORANGE), strict=False)):
        own = values[:, groups == level]
        centres = np.arange(len(own)) + width * (number - (len(levels) - 1) / 2)
        jitter = 0.6 * width * (np.arange(own.shape[1]) * 0.618 % 1 - 0.5)
        x = (centres[:, None] + jitter).ravel()
        axes.scatter(x, own, 7, colour, alpha=0.5, linewidths=0, label=f" {level}")
        axes.hlines(own.mean(axis=1), centres - 0.45 * width, centres + 0.45 * width, "black", lw=1)
    axes.axhline(0, color=GREY, linewidth=0.5, zorder=0)
    names = list(effects)
    crowded = len(names) * max(len(line) for name in names for line in name.split("\n")) > 125
    axes.set_xticks(range(len(names)), names, fontsize=6, rotation=90 * crowded)
    if len(levels) > 1:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, markerscale=2)


def _draw_brain(
    figure: Figure, bounds: tuple[float, ...], values: np.ndarray, places: list, directed: bool
) -> None:
    # nilearn's plotting takes seconds to import, and most tables have no coordinates.
    from nilearn.plotting import plot_connectome

    sizes = np.abs(values)
    strongest = values * (sizes >= np.sort(sizes, axis=None)[-MOST_ARROWS * (2 - directed) :][0])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*not symmetric")  # which makes the lines arrows
        plot_connectome(
            strongest.T,
            np.array(places),
            node_color=GREY,
            node_size=min(14, 500 / len(places)),
            edge_cmap=ListedColormap([BLUE, RED]),
            edge_vmin=-sizes.max(),
            edge_vmax=sizes.max(),
            edge_kwargs={"linewidth": 0 if directed else 1},
            figure=figure,
            axes=bounds,
            colorbar=False,
        )
