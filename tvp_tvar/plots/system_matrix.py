"""A matrix of connections with its regions in the order of their systems."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from tvp_tvar.plots.style import GREY, SIGNED
from tvp_tvar.shared.short_names import short_labels

MOST_NAMED = 30  # regions; with more, their systems are named


def system_order(systems: Sequence[str]) -> np.ndarray:
    """Return the regions' places, with each system's together."""
    return np.argsort(pd.factorize(np.array(systems))[0], kind="stable")


def draw_by_system(
    axes: Axes,
    values: np.ndarray,
    names: Sequence[str],
    systems: Sequence[str],
    limit: float | None = None,
) -> AxesImage:
    """Draw (N, N) values, with lines between the systems."""
    order = system_order(systems)
    shown = np.where(np.eye(len(order), dtype=bool), np.nan, values)[np.ix_(order, order)]
    limit = limit or np.nanmax(np.abs(shown), initial=1e-12)
    colours = SIGNED.with_extremes(bad="#DDDDDD")
    image = axes.imshow(shown, colours, vmin=-limit, vmax=limit, interpolation="none")
    sizes = pd.Series(systems).value_counts(sort=False)
    ends = sizes.cumsum().to_numpy()
    for lines in (axes.hlines, axes.vlines):
        lines(ends[:-1] - 0.5, -0.5, len(order) - 0.5, "black", linewidth=0.3)
    places, labels = np.arange(len(order)), np.array(short_labels(names))[order]
    if len(order) > MOST_NAMED:
        places, labels = (
            ends - (sizes.to_numpy() + 1) / 2,
            np.array(short_labels(list(sizes.index))),
        )
        # A name needs room of its own, which the smallest systems lack.
        roomy = np.diff(places, prepend=-np.inf) >= len(order) / 36
        places, labels = places[roomy], labels[roomy]
    size = 7 if len(labels) <= 15 else 5.5
    upright = len(labels) <= 10 and max(map(len, labels)) <= 3
    axes.set_xticks(places, labels, fontsize=size, rotation=0 if upright else 90)
    axes.set_yticks(places, labels, fontsize=size)
    axes.tick_params(length=0, pad=2)
    axes.spines[:].set(visible=True, color=GREY)
    return image
