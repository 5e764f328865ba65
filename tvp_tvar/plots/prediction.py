"""Draw each model's scores on the held-out scans."""

import pandas as pd
from matplotlib.figure import Figure

from tvp_tvar.paper.scores import REFERENCES
from tvp_tvar.plots.style import CONFIG_COLOURS, PURPLE, RED, new_figure

COLOURS = CONFIG_COLOURS | dict(zip(REFERENCES, (PURPLE, RED, "#56B4E9", "black"), strict=True))


def prediction_figure(
    models: pd.DataFrame, by_scan: pd.DataFrame, labels: dict[str, str]
) -> Figure:
    figure = new_figure(height=2.5)
    gains, errors, running = figure.subplots(1, 3, width_ratios=(3, 2, 3.5))
    for place, row in enumerate(models.itertuples()):
        colour = COLOURS[row.model]
        gain, error = row.gain_over_shrinkage_var, row.gain_over_shrinkage_var_se
        gains.errorbar(gain, place, xerr=2 * error, fmt="o", color=colour)
        errors.plot(row.rmse, place, "o", color=colour)
        total = (by_scan[row.model] - by_scan["shrinkage_var"]).cumsum()
        running.plot(total, color=colour, linestyle="--" if row.model in REFERENCES else "-")
    gains.axvline(0, color="black", linewidth=0.6, linestyle="--")
    for axes, names in ((gains, models["model"].map(labels)), (errors, [])):
        axes.set(yticks=range(len(models)), yticklabels=names, ylim=(len(models) - 0.5, -0.5))
        axes.grid(axis="y", linewidth=0.3)
    gains.set(title="(a) Log score", xlabel="Gain a scan over the VAR")
    errors.set(title="(b) Error", xlabel="RMSE")
    errors.margins(x=0.15)
    running.set(title="(c) Running gain over the VAR", xlabel="Scan", ylabel="Summed gain")
    return figure
