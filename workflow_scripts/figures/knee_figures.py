"""The paper's knee plots for one data set."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from tvp_core.settings import model_label
from tvp_tvar.plots.knee import draw_normalised, draw_raw
from tvp_tvar.plots.style import PAGE, RED, new_figure
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.script import run
from workflow_scripts.figures.dataset_results import DatasetResults


def raw_figure(results: DatasetResults) -> Figure:
    figure = new_figure(5.0, 2.8)
    axes = figure.subplots()
    for config, curve in results.curves().items():
        label = f"{model_label(config, results.selected['lags'])}, {config}"
        draw_raw(axes, config, curve["rank"], curve["dic_c1"], curve["se_c1"], label)
    axes.plot([], [], "o", markersize=8, color=RED, fillstyle="none", label="knee")
    flagged = results.models[results.models["warning"] != ""]
    if len(flagged):
        axes.plot(flagged["rank"], flagged["dic_c1"], "o", color="white", markersize=1.3)
        label = "hollow: fails a\nconvergence check"
        axes.plot([], [], "o", color="black", fillstyle="none", markersize=3, label=label)
    axes.set_title(f"Selected: {results.model_name}")
    figure.legend(loc="outside right center")
    return figure


def normalised_figure(results: DatasetResults) -> Figure:
    curves = results.curves()
    figure = new_figure(0.4 + (PAGE - 0.4) * len(curves) / 4, 2.1)
    panels = np.atleast_1d(figure.subplots(ncols=len(curves), sharey=True))
    for axes, (config, curve) in zip(panels, curves.items(), strict=True):
        draw_normalised(axes, config, curve["rank"], curve["dic_c1"])
        axes.set_title(model_label(config, results.selected["lags"]))
        axes.label_outer()
    return figure


def main(out: Path, dataset: str, preset: str, raw: list[Path], normalised: list[Path]) -> None:
    results = DatasetResults(out, dataset)
    stamp = results.stamp(preset, results.grid_warning)
    caption = (
        f"{results.label}: conditional DIC (c,1) against rank. A ring marks each configuration's "
        "knee, past which a higher rank gains less."
    )
    if results.models["se_c1"].notna().any():
        caption += " Bars span two Monte Carlo standard errors each way."
    save_figure(raw_figure(results), raw, stamp, caption)
    caption = (
        f"{results.label}: each DIC curve scaled to the unit square. The knee is the point "
        "farthest below the dashed chord (red line). Where several points are about as far, the "
        "rank is weakly determined; a curve that does not fall, or has no point below the chord, "
        "gives the lowest rank."
    )
    save_figure(normalised_figure(results), normalised, stamp, caption)


if __name__ == "__main__":
    run(main)
