"""A test across subjects on one journal page: its pairs, systems, brain, and subjects."""

import warnings
from collections.abc import Mapping, Sequence
from textwrap import fill

import numpy as np
import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure, SubFigure

from tvp_tvar.groups.findings import headline, whole_answer
from tvp_tvar.groups.kinds import kind_of
from tvp_tvar.groups.tables import connection_table
from tvp_tvar.plots.hybrid_network import MOST_ARROWS, draw_graph
from tvp_tvar.plots.style import BLUE, GREY, RED, SIGNED, parts_of, titled_figure
from tvp_tvar.plots.subjects import draw_subjects
from tvp_tvar.plots.system_matrix import MOST_NAMED, draw_by_system, system_order
from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.shared.short_names import short_labels

_MOST_SHOWN_PAIRS = 6
_UPPER_INCHES, _BRAIN_INCHES, _LOWER_INCHES = 3.7, 2.0, 2.3


def group_figure(found: xr.Dataset, places: Mapping[str, Sequence[float]]) -> Figure:
    """Draw a `group_test`. `places` has regions' standard coordinates, unless the test has them."""
    names, kind = found["sender"].values.tolist(), kind_of(found)
    passed = found["mean"].where(found["significant"], 0).values
    if "x" in found.coords:
        places = dict(zip(names, np.column_stack([found[axis] for axis in "xyz"]), strict=True))
    on_brain = passed.any() and all(np.isfinite(places.get(n, np.nan)).all() for n in names)
    heights = (
        [_UPPER_INCHES, _BRAIN_INCHES, _LOWER_INCHES]
        if on_brain
        else [_UPPER_INCHES, _LOWER_INCHES]
    )
    title = f"In {found.sizes['subject']} subjects, {headline(found)}"
    if found.attrs["contrast"] and "whole_p" in found:
        title = f"In {found.sizes['subject']} subjects, {whole_answer(found)}; {headline(found)}"
    if found.attrs["contrast"]:
        title += f"\n{found.attrs['contrast'][:1].upper()}{found.attrs['contrast'][1:]}"
    lines = [fill(line, 92) for line in title.splitlines()]
    figure = titled_figure("\n".join(lines), sum(heights) + 0.5)
    upper, *middle, lower = parts_of(figure, len(heights), height_ratios=heights)
    left, right = parts_of(upper, 1, 2, width_ratios=[4, 3])
    _draw_pairs(left, found)
    if len(names) > MOST_NAMED and "system_t" in found:
        _draw_systems(right, found)
    else:
        draw_graph(right.subplots(), passed, names, 3.0, kind.directed)

    labels, link = dict(zip(names, short_labels(names), strict=True)), kind.link
    effects = {
        f"{labels[row.sender]} {link}\n{labels[row.receiver]}\np = {row.p:.2g}": (
            found["effects"].loc[:, row.receiver, row.sender]
        )
        for row in connection_table(found)[:_MOST_SHOWN_PAIRS].itertuples()
    }
    measure = f"difference in {kind.measure}" if found.attrs["paired"] else kind.measure
    draw_subjects(lower, effects, found, fill(f"Each subject's {measure}", 28))

    if on_brain:
        # nilearn places its views itself, so the rest must stand still first.
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
        box = middle[0].bbox.transformed(figure.transFigure.inverted())
        middle[0].set_visible(False)
        _draw_brain(figure, box.bounds, passed, [places[name] for name in names], kind.directed)
    return figure


def _draw_pairs(panel: SubFigure, found: xr.Dataset) -> None:
    """Draw every pair's effect, with a dot on those that pass."""
    names, kind = found["sender"].values.tolist(), kind_of(found)
    systems = found["system"].values.tolist() if "system" in found.coords else [""] * len(names)
    is_contrast = bool(found.attrs["contrast"]) and "t" in found
    axes, values = panel.subplots(), found["t" if is_contrast else "mean"].values
    image = draw_by_system(axes, values, names, systems)
    order = system_order(systems)
    rows, columns = np.nonzero(found["significant"].values[np.ix_(order, order)])
    title = "Every pair"
    if len(rows) and (is_contrast or len(names) <= MOST_NAMED):
        axes.scatter(
            columns, rows, np.clip(9_000 / len(names) ** 2, 1.5, 10), "black", linewidths=0
        )
        title += "; dots pass the test"
    axes.set_title(title)
    if kind.directed:
        axes.set(xlabel="Sender", ylabel="Receiver")
    label = "t" if is_contrast else f"Mean {kind.measure}"
    panel.colorbar(image, label=label, shrink=0.6, aspect=30, pad=0.02)


def _draw_systems(panel: SubFigure, found: xr.Dataset) -> None:
    is_contrast = bool(found.attrs["contrast"])
    least = 3 if is_contrast else 1e-12  # or a t of 1 would be as dark as a finding
    values = found["system_t" if is_contrast else "system_mean"].values
    axes, limit = panel.subplots(), np.nanmax(np.abs(values), initial=least)
    image = axes.imshow(values, SIGNED, vmin=-limit, vmax=limit)
    axes.set_title("Pairs of systems")
    if is_contrast:
        rows, columns = np.nonzero(found["system_p"].values <= LEVEL)
        axes.scatter(columns, rows, 10, "black", linewidths=0)
    labels = short_labels(found["sending_system"].values.tolist())
    axes.set_xticks(range(len(labels)), labels, rotation=90, fontsize=6)
    axes.set_yticks(range(len(labels)), labels, fontsize=6)
    axes.tick_params(length=0)
    axes.spines[:].set(visible=True, color=GREY)
    panel.colorbar(image, label="t" if is_contrast else "Mean", shrink=0.45, aspect=25, pad=0.02)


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
