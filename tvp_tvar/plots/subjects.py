"""Each subject's own value of a few measures, by group or against a covariate."""

from collections.abc import Mapping
from itertools import cycle, islice

import numpy as np
import xarray as xr
from matplotlib.figure import FigureBase

from tvp_tvar.plots.style import CATEGORIES, GREY

_MOST_SLOPES = 4


def draw_subjects(
    panel: FigureBase, effects: Mapping[str, xr.DataArray], found: xr.Dataset, label: str
) -> None:
    """Give each measure a panel, with a dot for each subject and a bar at each group's mean."""
    is_slope = "covariate" in found.coords
    # Long names need wider panels.
    longest = max(len(line) for name in effects for line in name.splitlines())
    most = _MOST_SLOPES if is_slope or longest > 20 else len(effects)
    shown = dict(islice(effects.items(), most))
    groups = (
        found["group"].values if "group" in found.coords else np.full(found.sizes["subject"], "")
    )
    panels = panel.subplots(1, len(shown), squeeze=False)[0]
    for axes, (name, values) in zip(panels, shown.items(), strict=True):
        for place, (group, colour) in enumerate(zip(np.unique(groups), cycle(CATEGORIES))):
            own = values.values[groups == group]
            x = place + 0.6 * (np.arange(len(own)) * 0.618 % 1 - 0.5)
            if is_slope:
                x = found["covariate"].values[groups == group]
            elif np.isfinite(own).any():
                axes.hlines(
                    np.nanmean(own), place - 0.4, place + 0.4, "black", linewidth=1, zorder=3
                )
            axes.scatter(x, own, 7, colour, alpha=0.5, linewidths=0, label=f" {group}")
        if np.nanmin(values, initial=0) < 0:
            axes.axhline(0, color=GREY, linewidth=0.5, zorder=0)
        axes.set_title(name, fontsize=6)
        axes.tick_params(labelsize=6)
        if is_slope:
            axes.set_xlabel(found.attrs.get("covariate_name", found.attrs["by"]))
        else:
            axes.set_xticks([])
    panels[0].set_ylabel(label)
    if len(set(groups)) > 1:
        handles = panels[0].get_legend_handles_labels()
        panel.legend(*handles, loc="outside lower center", ncols=6, markerscale=2)
