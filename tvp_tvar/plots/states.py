"""A study's states: each run's strip under its events, and each state's network."""

from itertools import cycle, islice
from textwrap import fill

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure, SubFigure
from matplotlib.patches import Patch

from tvp_tvar.inputs.systems import region_table, systems_of
from tvp_tvar.plots.style import CATEGORIES, GREY, parts_of, titled_figure
from tvp_tvar.plots.subjects import draw_subjects
from tvp_tvar.plots.system_matrix import draw_by_system
from tvp_tvar.shared.short_names import short_labels
from tvp_tvar.states.measures import STATE

_MOST_NAMED_RUNS, _MOST_CONDITIONS, _IN_A_ROW = 40, 8, 4


def states_figure(states: xr.Dataset, systems: object = None) -> Figure:
    """Draw the result of `find_states`. `systems` orders the regions, as in `group_test`."""
    count, runs = states.sizes[STATE], states.sizes["run"]
    strips = 0.9 + 0.12 * min(states.sizes["condition"], _MOST_CONDITIONS) + min(0.12 * runs, 3.2)
    networks = 2.1 * min(-(-count // _IN_A_ROW), 2.2)
    title = f"{count} states of the network in {runs} runs" if count > 1 else "No states were found"
    figure = titled_figure(title, strips + networks + 0.3)
    upper, lower = parts_of(figure, 2, height_ratios=[strips, networks])
    _draw_strips(upper, states)
    _draw_networks(lower, states, systems)
    return figure


def measures_figure(found: xr.Dataset) -> Figure:
    """Draw a `group_test` of states: the subjects' values of the measures with the smallest p."""
    title = f"The use of the states, for {found.attrs['contrast']} (p = {found['whole_p']:.2g})"
    figure = titled_figure(fill(title, 100), 2.9)
    effects = {
        f"{fill(name, 18)}\np = {p:.2g}": found["effects"].sel(measure=name)
        for name, p in found["p"].to_series().nsmallest(6).items()
    }
    label = "Each subject's difference" if found.attrs["paired"] else "Each subject's value"
    draw_subjects(figure, effects, found, label)
    return figure


def _draw_strips(panel: SubFigure, states: xr.Dataset) -> None:
    count, runs, scans = states.sizes[STATE], states["run"].values, states["scan"].values
    colours = list(islice(cycle(CATEGORIES), count))
    conditions = min(states.sizes["condition"], _MOST_CONDITIONS)
    heights = [conditions, min(len(runs), 27)] if conditions else [1]
    *above, axes = panel.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[
        :, 0
    ]
    extent = (scans[0] - 0.5, scans[-1] + 0.5, len(runs) - 0.5, -0.5)
    palette = ListedColormap(["white", *colours])
    axes.imshow(
        states["state"],
        palette,
        vmin=-0.5,
        vmax=count + 0.5,
        aspect="auto",
        interpolation="none",
        extent=extent,
    )
    axes.set(xlabel="Scan", yticks=[], ylabel="" if len(runs) <= _MOST_NAMED_RUNS else "Runs")
    if len(runs) <= _MOST_NAMED_RUNS:
        axes.set_yticks(
            range(len(runs)), short_labels(runs.tolist()), fontsize=6 if len(runs) < 28 else 5
        )
        axes.hlines(np.arange(len(runs) - 1) + 0.5, *extent[:2], "white", linewidth=0.8)
    axes.tick_params(axis="y", length=0)
    if conditions:
        _draw_events(above[0], states, conditions, extent)
    handles = [Patch(color=colour, label=f"State {n}") for n, colour in enumerate(colours, 1)]
    panel.legend(handles=handles, loc="outside lower center", ncols=min(count, 10))


def _draw_events(axes: Axes, states: xr.Dataset, count: int, extent: tuple[float, ...]) -> None:
    """Shade, for each condition, the share of the runs that are in it at each scan."""
    shares = [(states["event"] == number).mean("run") for number in range(1, count + 1)]
    place = (extent[0], extent[1], count - 0.5, -0.5)
    axes.imshow(
        shares, "Greys", vmin=0, vmax=1.3, aspect="auto", interpolation="none", extent=place
    )
    axes.set_yticks(
        range(count), short_labels(states["condition"].values.tolist())[:count], fontsize=6
    )
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _draw_networks(panel: SubFigure, states: xr.Dataset, systems: object) -> None:
    names, networks = states["sender"].values.tolist(), states["network"].values
    shares = states["share"].mean("subject").values
    mean = np.tensordot(shares, networks, 1)
    labels = systems_of(region_table(systems, names), mean).labels
    shown = networks - mean if len(networks) > 1 else networks
    limit = np.quantile(np.abs(shown[:, ~np.eye(len(names), dtype=bool)]), 0.995)
    columns = min(len(shown), _IN_A_ROW)
    grid = panel.subplots(-(-len(shown) // columns), columns, squeeze=False).ravel()
    for number, (axes, values, colour) in enumerate(zip(grid, shown, cycle(CATEGORIES))):
        image = draw_by_system(axes, values, names, labels, limit)
        axes.set_title(f"State {number + 1}: {shares[number]:.0%} of the time", fontsize=7)
        axes.spines[:].set(color=colour if len(shown) > 1 else GREY, linewidth=1.5)
        axes.tick_params(labelsize=4.5, labelleft=number % columns == 0, labelbottom=False)
    for axes in grid[len(shown) :]:
        axes.set_visible(False)
    label = "Correlation less\nits average" if len(shown) > 1 else "Correlation"
    panel.colorbar(image, ax=grid, label=label, shrink=0.7, aspect=18, pad=0.015)
