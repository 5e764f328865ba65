"""Draw each rule's count of connections over time, beside the band of the surrogates."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tvp_tvar.plots.style import BLUE, GREY, new_figure


def null_band_figure(curves: pd.DataFrame, labels: dict[str, str]) -> Figure:
    figure = new_figure(height=4.8)
    panels = figure.subplots(len(labels), sharex=True)
    for axes, (rule, label) in zip(panels, labels.items(), strict=True):
        rows = curves[curves["rule"] == rule]
        t = rows["t"]
        axes.plot(t, rows["observed"], color=BLUE, label="Data", zorder=3)
        axes.plot(t, rows["median"], color=GREY, linewidth=0.7, label="Median of the surrogates")
        axes.fill_between(
            t, rows["lower"], rows["upper"], color=GREY, alpha=0.25, linewidth=0, label="Null band"
        )
        top = 1.05 * max(1, rows[["observed", "upper"]].max(axis=None))
        axes.set(title=label, ylabel="Connections", xlim=(1, t.max()), ylim=(-0.02 * top, top))
        axes.yaxis.set_major_locator(MaxNLocator(nbins=4, integer=True))
    axes.set_xlabel(f"t (t = 1 is scan {curves['scan'].min()})")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
