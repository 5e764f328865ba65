"""Draw each Granger rule's errors on synthetic series."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tvp_tvar.paper.calibration import OWN_LAGS_NAMES
from tvp_tvar.plots.style import BLUE, ORANGE, new_figure


def calibration_figure(scores: pd.DataFrame, labels: dict[str, str], pairs: int) -> Figure:
    figure = new_figure(height=2.2)
    panels = figure.subplots(1, 3, sharey=True)
    for axes, column in zip(panels, ("false_connections", "precision", "recall"), strict=True):
        for own_lags, colour in zip(OWN_LAGS_NAMES, (ORANGE, BLUE), strict=True):
            rows = scores[scores["own_lags"] == own_lags]
            places = np.arange(len(rows)) + (0.19 if own_lags else -0.19)
            means, reach = rows[column].fillna(0), 2 * rows[f"{column}_se"].fillna(0)
            bars = axes.barh(
                places, means, 0.36, xerr=reach, color=colour, error_kw={"linewidth": 0.7}
            )
            texts = rows[column].map("{:.2f}".format, na_action="ignore").fillna("none found")
            axes.bar_label(bars, texts, padding=2, fontsize=6.5)
            if axes is panels[0]:
                bars.set_label(OWN_LAGS_NAMES[own_lags])
        axes.margins(x=0.2)
        axes.set_xlim(0, max(1.2, axes.get_xlim()[1]))
    panels[0].set(yticks=range(len(labels)), yticklabels=labels.values())
    panels[0].set(title="(a) No connections", xlabel=f"False connections of {pairs}")
    panels[0].invert_yaxis()
    for axes, letter, name in zip(panels[1:], "bc", ("Precision", "Recall"), strict=True):
        axes.set(title=f"({letter}) Known connections", xlabel=name, xticks=(0, 0.5, 1))
    figure.legend(loc="outside upper center", ncols=2)
    return figure
