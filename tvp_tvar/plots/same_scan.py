"""The figures of a same-scan network."""

import numpy as np
from matplotlib.figure import Figure
from scipy import ndimage

from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.hybrid.same_scan.moves import WINDOW
from tvp_tvar.hybrid.same_scan.series import clean_series
from tvp_tvar.hybrid.switching.directions import EvenSeries, directions
from tvp_tvar.hybrid.switching.switches import NEAREST
from tvp_tvar.plots.hybrid_network import matrix_and_graph
from tvp_tvar.plots.hybrid_time import scan_axis
from tvp_tvar.plots.style import BLUE, GREY, PURPLE, RED, SIGNED, titled_figure
from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.shared.short_names import short_labels
from tvp_tvar.shared.timeline import level_stretches

_MOST_PATHS, _STEADY_PATHS = 8, 3
_MOST_TIMES = 1_500


def network_figure(result: Analysis) -> Figure:
    found = result.same_scan
    names, count = found["sender"].values.tolist(), int(found["connected"].sum()) // 2
    title = f"Within a scan: {count} of {len(names) * (len(names) - 1) // 2} pairs are connected"
    values = (found["strength"] * found["connected"]).values
    return matrix_and_graph(values, names, title, directed=False)


def change_figure(result: Analysis) -> Figure:
    """Draw the paths of the connections that change, or failing those of the strongest."""
    found, p = result.same_scan, float(result.same_scan["change_p"])
    changing, scans = int(found["changing"].sum()) // 2, found["scan"].values
    shown = min(changing, _MOST_PATHS) or min(found.sizes["pair"], _STEADY_PATHS)
    test = "change was not tested" if np.isnan(p) else f"p of change = {p:.2g}"
    subject = f"{shown} of {changing} changing" if changing else "the strongest"
    title = f"Within a scan: {subject} connections against time ({test})"
    figure = titled_figure(title, 1.2 + 0.8 * max(shown, 1))
    panels = figure.subplots(max(shown, 1), sharex=True, squeeze=False)[:, 0]
    names = found["sender"].values.tolist()
    labels = dict(zip(names, short_labels(names), strict=True))
    switches = np.asarray(found.get("switch_scan", []) if p <= LEVEL else [])
    for axes in panels:
        axes.vlines(np.subtract(switches, 0.5), -1, 1, PURPLE, linewidth=1.2)
    for pair, axes in enumerate(panels[:shown]):
        one = found.isel(pair=pair)
        axes.plot(scans, one["path"], color="black")
        axes.axhline(np.nanmean(one["path"]), color=GREY, linewidth=0.6, linestyle="--")
        for start, end, sign in level_stretches(one["direction"].values):
            edges = scans[start] - 0.5, scans[end - 1] + 0.5
            axes.axvspan(*edges, color=RED if sign > 0 else BLUE, alpha=0.18, linewidth=0)
        label = f"{labels[one['first'].item()]} –\n{labels[one['second'].item()]}"
        axes.set_ylabel(label, rotation=0, ha="right", va="center", fontsize=7)
        axes.set(ylim=(-1, 1), yticks=[-1, 0, 1])
    if not shown:
        panels[0].text(0.5, 0.5, "No connection", transform=panels[0].transAxes, ha="center")
    scan_axis(panels, result.data)
    key = f"Correlation in a Gaussian window (SD {WINDOW} scans). Dashed: its average."
    if changing:
        key += " Red: above it. Blue: below it."
    if len(switches):
        key += "\nPurple: the network as a whole switches."
    figure.supxlabel(key, color=GREY)
    return figure


def switches_figure(result: Analysis) -> Figure:
    """Draw how alike the network is at every two times, with a line at each switch."""
    series = clean_series(result.data, result.settings, for_timing=True)
    switches = result.switches()["scan"]
    z = np.zeros(series.values.shape, np.float32)
    even = EvenSeries.of(series)
    z[series.kept] = directions(even.steadied(), even.stride)
    step = -(-len(z) // _MOST_TIMES)
    z, kept = z[::step], series.kept[::step]
    apart = step * abs(np.arange(len(z))[:, None] - np.arange(len(z)))
    counts = np.outer(kept, kept) & (apart >= NEAREST * even.stride)
    likeness = (z @ z.T) ** 2 * counts
    means = likeness.sum(axis=1) / np.maximum(counts.sum(axis=1), 1)
    centred = (likeness - means - means[:, None] + means[kept].mean()) * counts
    smooth = ndimage.gaussian_filter(centred, WINDOW / step) / means[kept].mean()

    count = "one switch" if len(switches) == 1 else f"{len(switches) or 'no'} switches"
    figure = titled_figure(f"The network as a whole: {count}", 5.6)
    axes, scans = figure.subplots(), result.data["scan"].values
    edges, limit = (scans[0] - 0.5, scans[-1] + 0.5), np.quantile(np.abs(smooth), 0.99)
    image = axes.imshow(
        smooth, SIGNED, vmin=-limit, vmax=limit, aspect="auto", extent=(*edges, *edges[::-1])
    )
    for lines in (axes.vlines, axes.hlines):
        lines(switches - 0.5, *edges, "black", linewidth=0.7)
    axes.set_ylabel("Scan")
    figure.colorbar(image, label="Likeness of two times' networks, against the average", aspect=35)
    scan_axis(axes, result.data)
    return figure
