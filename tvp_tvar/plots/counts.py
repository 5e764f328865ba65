"""Draw the number of connections over time."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tvp_tvar.plots.date_axis import label_with_dates
from tvp_tvar.plots.style import BLUE, new_figure


def counts_figure(
    counts: np.ndarray,
    n_series: int,
    first_scan: int,
    by_chain: np.ndarray | None = None,
    colour: str = BLUE,
    dates: np.ndarray | None = None,
) -> Figure:
    """Draw the `counts` of all chains pooled, and the (time, chain) counts of each alone."""
    figure = new_figure(5.0, 2.5)
    axes = figure.subplots()
    t = np.arange(1, len(counts) + 1)
    (pooled,) = axes.plot(t, counts, color=colour, clip_on=False, zorder=3)
    if by_chain is not None and by_chain.shape[1] > 1:
        alone, *_ = axes.plot(t, by_chain, color="#AAAAAA", linewidth=0.5)
        labels = [f"{by_chain.shape[1]} chains pooled", "each chain alone"]
        figure.legend([pooled, alone], labels, loc="outside lower center", ncols=2)
    axes.set(
        xlabel=f"Time t (scan t + {first_scan - 1} of the run)",
        ylabel=f"Granger connections, of {n_series * (n_series - 1)}",
        xlim=(0, len(counts) + 1),
        ylim=(0, 1.08 * max(1, axes.dataLim.ymax)),
    )
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    if dates is not None:
        label_with_dates(axes, t, dates)
    return figure
