"""The figures of a same-scan network."""

import numpy as np
from matplotlib.figure import Figure

from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.plots.hybrid_network import matrix_and_graph
from tvp_tvar.plots.hybrid_time import scan_axis
from tvp_tvar.plots.region_circle import short_labels
from tvp_tvar.plots.style import BLUE, GREY, RED, titled_figure
from tvp_tvar.shared.timeline import level_stretches

_MOST_PATHS, _STEADY_PATHS = 8, 3


def network_figure(result: Analysis) -> Figure:
    found = result.same_scan
    names, count = found["sender"].values.tolist(), int(found["connected"].sum()) // 2
    title = f"Within a scan: {count} of {len(names) * (len(names) - 1) // 2} pairs are connected"
    values = (found["strength"] * found["connected"]).values
    return matrix_and_graph(values, names, title, directed=False)


def change_figure(result: Analysis) -> Figure:
    """The paths of the connections that change, or failing those of the strongest."""
    found, p = result.same_scan, float(result.same_scan["change_p"])
    changing, scans = int(found["changing"].sum()) // 2, found["scan"].values
    shown = min(changing, _MOST_PATHS) or min(found.sizes["pair"], _STEADY_PATHS)
    test = "change was not tested" if np.isnan(p) else f"p of change = {p:.2g}"
    subject = f"{shown} of {changing} changing" if changing else "the strongest"
    title = f"Within a scan: {subject} connections against time ({test})"
    figure = titled_figure(title, 1.2 + 0.8 * max(shown, 1))
    panels = figure.subplots(max(shown, 1), sharex=True, squeeze=False)[:, 0]
    for pair, axes in enumerate(panels[:shown]):
        one = found.isel(pair=pair)
        axes.plot(scans, one["path"], color="black")
        axes.axhline(np.nanmean(one["path"]), color=GREY, linewidth=0.6, linestyle="--")
        for start, end, sign in level_stretches(one["direction"].values):
            edges = scans[start] - 0.5, scans[end - 1] + 0.5
            axes.axvspan(*edges, color=RED if sign > 0 else BLUE, alpha=0.18, linewidth=0)
        label = " –\n".join(short_labels([one["first"].item(), one["second"].item()]))
        axes.set_ylabel(label, rotation=0, ha="right", va="center", fontsize=7)
        axes.set(ylim=(-1, 1), yticks=[-1, 0, 1])
    if not shown:
        panels[0].text(0.5, 0.5, "No connection", transform=panels[0].transAxes, ha="center")
    scan_axis(panels, result.data)
    shading = " Red: above it. Blue: below it." * bool(changing)
    figure.supxlabel(f"Correlation in a moving window. Dashed: its average.{shading}", color=GREY)
    return figure
