"""The figure of the aligned loadings: a row for each component, and a column for each loading."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tvp_tvar.dynamics.loadings import ROWS
from tvp_tvar.plots.bands import draw_band, draw_zero, time_axis
from tvp_tvar.plots.style import BLUE, CATEGORIES, titled_figure
from tvp_tvar.shared.short_names import short_labels

_MOST_COMPONENTS, _MOST_LINES, _MOST_BARS = 6, 4, 10
_TITLES = {
    "response": "Response:\nwho receives",
    "predictor": "Predictor:\nwho sends",
    "temporal": "Temporal:\nat which lag",
}


def loadings_figure(found: xr.Dataset) -> Figure:
    shown = min(found.sizes["component"], _MOST_COMPONENTS)
    title = f"Aligned loadings, with {found.attrs['level']:.0%} bands"
    if found["mode"].max() > 1:
        title += f": mode {found.attrs['shown_mode']} of {int(found['mode'].max())}"
    if shown < found.sizes["component"]:
        title += f" (the {shown} largest of {found.sizes['component']} components)"
    figure = titled_figure(title, 0.9 + 1.35 * shown)
    widths = [2.6 if "time" in found[name].dims else 1 for name in ROWS]
    grid = figure.subplots(shown, 3, squeeze=False, width_ratios=widths)
    for position, row in enumerate(grid):
        component = found.isel(component=position)
        for axes, name in zip(row, ROWS, strict=True):
            draw = _draw_moving if "time" in found[name].dims else _draw_fixed
            draw(axes, component, name)
            if position < shown - 1:
                axes.set_xlabel("")
        row[0].set_ylabel(
            f"Component {position + 1}\n{float(component['share']):.0%}, "
            f"R-hat {float(component['r_hat']):.2f}"
        )
    for axes, name in zip(grid[0], ROWS, strict=True):
        axes.set_title(_TITLES[name])
    return figure


def _largest(component: xr.Dataset, name: str, most: int) -> dict[int, str]:
    """Return the label of each of a loading's largest rows by its position, in their own order."""
    rows = component[ROWS[name]].values.tolist()
    labels = [f"lag {lag}" for lag in rows] if name == "temporal" else short_labels(rows)
    sizes = np.abs(component[name].values).reshape(-1, len(rows)).mean(axis=0)
    return {row: labels[row] for row in sorted(np.argsort(-sizes)[:most].tolist())}


def _with_band(component: xr.Dataset, name: str) -> list[np.ndarray]:
    return [component[name + end].values for end in ("", "_lower", "_upper")]


def _draw_moving(axes: Axes, component: xr.Dataset, name: str) -> None:
    rows, has_few = _largest(component, name, _MOST_LINES), component.sizes[ROWS[name]] <= 10
    for count, (row, label) in enumerate(rows.items()):
        mean, lower, upper = (values[:, row] for values in _with_band(component, name))
        colour = CATEGORIES[row if has_few else count]
        draw_band(axes, component["scan"], mean, lower, upper, colour, label)
    draw_zero(axes)
    time_axis(axes, component)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=6, handlelength=1)


def _draw_fixed(axes: Axes, component: xr.Dataset, name: str) -> None:
    rows = _largest(component, name, _MOST_BARS)
    mean, lower, upper = (values[list(rows)] for values in _with_band(component, name))
    places = np.arange(len(rows))
    axes.hlines(places, lower, upper, color=BLUE, alpha=0.5)
    axes.plot(mean, places, "o", color=BLUE)
    axes.axvline(0, color="grey", linewidth=0.5, zorder=0)
    axes.set_yticks(places, list(rows.values()), fontsize=6)
    axes.set_ylim(len(rows) - 0.5, -0.5)
