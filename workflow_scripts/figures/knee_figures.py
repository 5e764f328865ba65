"""The paper's knee plots for one data set."""

from pathlib import Path

from tvp_tvar.plots.knee import dic_figure, normalised_figure
from workflow_scripts.common.figures import save_figure
from workflow_scripts.dataset_results import DatasetResults


def main(results: DatasetResults, raw: list[Path], normalised: list[Path]) -> None:
    comparison = results.comparison
    stamp = results.stamp(comparison.grid_warning)
    caption = (
        f"{results.label}: conditional DIC (c,1) against rank. A ring marks each configuration's "
        "knee, past which a higher rank gains less."
    )
    if comparison.dic["se_c1"].notna().any():
        caption += " Bars span two Monte Carlo standard errors each way."
    save_figure(dic_figure(comparison), raw, stamp, caption)
    caption = (
        f"{results.label}: each DIC curve scaled to the unit square. The knee is the point "
        "farthest below the dashed chord (red line). Where several points are about as far, the "
        "rank is weakly determined; a curve that does not fall, or has no point below the chord, "
        "gives the lowest rank."
    )
    save_figure(normalised_figure(comparison), normalised, stamp, caption)
