"""One network as a matrix and as a graph. Values are [receiver, sender], and 0 is no connection."""

from collections.abc import Sequence
from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from tvp_tvar.plots.network import draw_edges, draw_regions
from tvp_tvar.plots.region_circle import circle_angles
from tvp_tvar.plots.style import BLUE, GREY, PAGE, RED, parts_of, titled_figure
from tvp_tvar.shared.short_names import short_labels

MOST_ARROWS = 150
# It jumps at 0, so that the weakest connection still differs from none.
_CONNECTED = LinearSegmentedColormap.from_list(
    "connected", [(0, BLUE), (0.5, "#B8D8EA"), (0.5, "#F4CFB3"), (1, RED)]
)
_MOST_NAMES = 32  # along a matrix, or round a graph; more could not be read


def matrix_and_graph(
    values: np.ndarray, names: Sequence[str], title: str, directed: bool = True
) -> Figure:
    """Draw a network twice. One that is not `directed` is symmetric, and has lines for arrows."""
    inches = 2.6 if len(names) <= 10 else 3.5
    figure = titled_figure(title, inches + 0.25)
    panels = parts_of(figure, 1, 2)
    matrix, graph = (panel.subplots() for panel in panels)
    image = draw_matrix(matrix, values, names, inches, directed)
    if values.any():
        label = "Coefficient" if directed else "Strength"
        panels[0].colorbar(image, label=label, shrink=0.6, aspect=30, pad=0.02)
    draw_graph(graph, values, names, inches, directed)
    return figure


def notice_figure(text: str) -> Figure:
    """Return a figure that only says why a network could not be found."""
    figure = Figure((PAGE, 0.6))
    figure.text(0.005, 0.5, fill(text, 120), va="center")
    return figure


def draw_matrix(
    axes: Axes, values: np.ndarray, names: Sequence[str], inches: float, directed: bool
) -> AxesImage:
    """Draw the matrix in a panel `inches` high, which sets the size of the names."""
    most = _MOST_NAMES if len(names) <= _MOST_NAMES else _MOST_NAMES // 2
    limit, step = np.abs(values).max() or 1, -(-len(names) // most)
    axes.imshow(np.eye(len(names)), cmap="Greys", vmin=0, vmax=5, interpolation="none")
    shown = np.ma.masked_equal(values, 0)
    image = axes.imshow(shown, cmap=_CONNECTED, vmin=-limit, vmax=limit, interpolation="none")
    places, labels = np.arange(0, len(names), step), short_labels(names)[::step]
    # The names take their room from the matrix, whose rows must still be as high as their type.
    size = min(7, 72 * (inches - 0.9) / (1.1 * len(labels) + 0.55 * max(map(len, labels))))
    upright = len(names) <= 10 and max(map(len, labels)) <= 3
    axes.set_xticks(places, labels, fontsize=size, rotation=0 if upright else 90)
    axes.set_yticks(places, labels, fontsize=size)
    axes.tick_params(length=0, pad=2)
    if step == 1:
        for lines in (axes.hlines, axes.vlines):
            lines(places[1:] - 0.5, -0.5, len(names) - 0.5, "#EEEEEE", linewidth=0.3)
    axes.spines[:].set(visible=True, color=GREY)
    if directed:
        axes.set(xlabel="Sender", ylabel="Receiver")
    return image


def draw_graph(
    axes: Axes, values: np.ndarray, names: Sequence[str], inches: float, directed: bool
) -> None:
    receivers, senders = np.nonzero(values if directed else np.tril(values))
    edges = pd.DataFrame(
        {
            "receiver_number": receivers + 1,
            "sender_number": senders + 1,
            "coefficient": values[receivers, senders],
            "passes": True,
        }
    ).sort_values("coefficient", key=abs, ascending=False)[:MOST_ARROWS]
    ends = edges[["receiver_number", "sender_number"]].to_numpy().ravel() - 1
    angles = circle_angles(names)
    degrees = np.bincount(ends, None, len(names))
    draw_regions(axes, _with_room(short_labels(names), angles, degrees), angles, degrees, inches)
    draw_edges(axes, angles, edges, np.abs(values).max(), directed)
    if len(senders) > MOST_ARROWS:
        axes.set_title(f"The {MOST_ARROWS} strongest of {len(senders)}", color=GREY)
    elif edges.empty:
        axes.text(0, 0, "No connection", color=GREY, ha="center", va="center")


def _with_room(labels: list[str], angles: np.ndarray, degrees: np.ndarray) -> list[str]:
    """Blank the labels of a crowded circle, but for the busiest that are far enough apart."""
    if len(labels) <= 2 * _MOST_NAMES - 4:
        return labels
    named: list[int] = []
    for region in np.argsort(-degrees, kind="stable"):
        apart = np.cos(angles[named] - angles[region]) < np.cos(np.pi / _MOST_NAMES * 1.4)
        if degrees[region] and apart.all() and len(named) < _MOST_NAMES // 2:
            named.append(region)
    return [label if region in named else "" for region, label in enumerate(labels)]
