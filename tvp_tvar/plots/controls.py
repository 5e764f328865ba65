"""Draw the count of connections in each control, beside that of the data as recorded."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from tvp_tvar.paper.controls import OPENING
from tvp_tvar.plots.style import BLUE, ORANGE, new_figure


def controls_figure(
    counts: pd.DataFrame, priors: Mapping[str, str], controls: Mapping[str, str]
) -> Figure:
    """Draw a panel for each `prior` and `control` of `counts`, which the mappings give titles."""
    figure = new_figure(height=1.7 * len(priors))
    panels = figure.subplots(len(priors), len(controls), sharey=True, squeeze=False)
    n_times = counts["t"].max()
    for row, (prior, prior_title) in zip(panels, priors.items(), strict=True):
        for axes, control in zip(row, controls, strict=True):
            fit = counts[(counts["prior"] == prior) & (counts["control"] == control)]
            scans = fit["scan"].to_numpy()
            step = scans[1] - scans[0]
            end = scans[0] + step * OPENING * n_times
            opening = axes.axvspan(scans[0], end, color=ORANGE, alpha=0.2, linewidth=0)
            alone, *_ = axes.plot(scans, fit.filter(like="chain_"), color="#AAAAAA", linewidth=0.5)
            (pooled,) = axes.plot(scans, fit["pooled"], color=BLUE)
            axes.set_xlim(scans[0], scans[0] + step * n_times)
            axes.spines["bottom"].set_bounds(scans[0], scans[-1])
            axes.set_xticks([x for x in axes.get_xticks() if scans.min() <= x <= scans.max()])
        row[0].set_ylabel(f"{prior_title}\nConnections")
    axes.set_ylim(0, 1.05 * max(1, counts.filter(like="chain_").max(axis=None)))
    for top, bottom, title in zip(panels[0], panels[-1], controls.values(), strict=True):
        top.set_title(title)
        bottom.set_xlabel("Scan, in the order fitted")
    labels = ["chains pooled", "each chain alone", "opening of the fit"]
    figure.legend([pooled, alone, opening], labels, loc="outside upper center", ncols=3)
    return figure
