"""When the subjects' changes coincide, beside their stimulus."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from tvp_tvar.groups.kinds import kind_of
from tvp_tvar.hybrid.lagged.leading import leading_lag
from tvp_tvar.hybrid.tasks import events_of
from tvp_tvar.plots.hybrid_time import scan_axis
from tvp_tvar.plots.style import BLUE, GREEN, GREY, PAGE, PURPLE, SIGNED, new_figure
from tvp_tvar.shared.short_names import short_labels

_MOST_PAIRS = 8


def timing_figure(timings: Mapping[str, xr.Dataset], stimuli: Mapping[str, xr.Dataset]) -> Figure:
    """Draw a panel for each `shared_change`, by the label of its runs."""
    figure = new_figure(PAGE, 4.2 * len(timings))
    panels = figure.subfigures(len(timings), squeeze=False)[:, 0]
    for panel, (label, found) in zip(panels, timings.items(), strict=True):
        run = f" in run {label}" if len(timings) > 1 else ""
        shared = f"{kind_of(found).adjective} change shared by {found.sizes['subject']} subjects"
        title = f"Hybrid analysis (an extension): {shared}{run}, p = {found['p']:.2g}"
        panel.suptitle(title, x=0.01, ha="left", fontweight="bold")
        _draw_run(panel, found, stimuli[label])
    return figure


def _draw_run(panel: SubFigure, found: xr.Dataset, stimulus: xr.Dataset) -> None:
    marked = {event["name"] for event in events_of(stimulus)}
    signals = [name for name in stimulus["regressor"].values.tolist() if name not in marked]
    heights = [0.45, 1.3, 1.4] if signals else [1.3, 1.4]
    rows = panel.subplots(len(heights), sharex=True, height_ratios=heights)
    *_, bars, heat = rows
    edges = np.append(found["from_scan"], found["to_scan"][-1] + 1) - 0.5
    for passes, colour, name in ((True, BLUE, "clear"), (False, "#BBBBBB", "within chance")):
        if (chosen := found["significant"].values == passes).any():
            left, width = edges[:-1][chosen], 0.92 * np.diff(edges)[chosen]
            height = found["agreement"][chosen]
            bars.bar(left, height, width, align="edge", color=colour, label=name)
    bars.axhline(0, color=GREY, linewidth=0.6)
    bars.set_ylabel("Agreement")
    bars.legend(loc="upper left", bbox_to_anchor=(1, 1))
    _draw_departures(heat, edges, found)
    if signals:
        labels = short_labels(signals)
        for name, label, colour in zip(signals, labels, (GREEN, PURPLE), strict=False):
            values = stimulus["regressors"].loc[:, name]
            scaled = (values - values.mean()) / values.std()
            rows[0].plot(stimulus["scan"], scaled, colour, lw=0.6, label=f" {label}")
        rows[0].set(yticks=[], ylabel="Stimulus")
        rows[0].legend(loc="center left", bbox_to_anchor=(1, 0.5))
    scan_axis(rows, stimulus)


def _draw_departures(axes: Axes, edges: np.ndarray, found: xr.Dataset) -> None:
    departure, link = found["departure"], kind_of(found).link
    lagged = "lag" in departure.dims
    values = departure.values if lagged else departure.values[:, None]
    sizes = np.linalg.norm(values, axis=0)
    lags, size = leading_lag(sizes, axis=0), sizes.max(axis=0)
    receivers, senders = np.divmod(np.argsort(-size, axis=None, kind="stable"), len(size))
    between = receivers != senders if lagged else receivers > senders
    receivers, senders = (end[between][:_MOST_PAIRS] for end in (receivers, senders))
    paths = values[:, lags[receivers, senders], receivers, senders].T
    limit, rows = np.abs(paths).max() or 1, np.arange(len(paths) + 1)
    mesh = axes.pcolormesh(edges, rows, paths, cmap=SIGNED, vmin=-limit, vmax=limit)
    labels = short_labels(departure["sender"].values.tolist())
    pairs = [f"{labels[j]} {link} {labels[i]}" for i, j in zip(receivers, senders, strict=True)]
    axes.set_yticks(rows[:-1] + 0.5, pairs)
    axes.tick_params(axis="y", length=0)
    axes.invert_yaxis()
    bar = axes.inset_axes((1.015, 0, 0.015, 1))
    axes.figure.colorbar(mesh, bar, label="Connection less its\naverage over the run")
