"""Draw the example DIC curve and its knee (the paper's Figure 1)."""

from pathlib import Path

from tvp_tvar.plots.knee import draw_normalised, draw_raw
from tvp_tvar.plots.style import PAGE, new_figure
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import read_tsv
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.simulation.design import EXAMPLE_CONFIG, EXAMPLE_DATASET
from workflow_scripts.simulation.wording import TRUE_MODEL, grid_effort


def main(dics: Path, study: dict, stamp: Stamp, figure: list[Path]) -> None:
    table = read_tsv(dics, text=())
    true = table[(table["truth"] == EXAMPLE_CONFIG) & (table["config"] == EXAMPLE_CONFIG)]
    curve = true[true["dataset"] == EXAMPLE_DATASET]
    drawing = new_figure(0.8 * PAGE, 2.6)
    raw, normalised = drawing.subplots(1, 2)
    draw_raw(raw, EXAMPLE_CONFIG, curve)
    draw_normalised(normalised, EXAMPLE_CONFIG, curve)
    raw.set_title("Raw")
    normalised.set_title("Normalised")
    caption = (
        f"DIC c,1 against rank for the first data set generated from {TRUE_MODEL}, fitted with the "
        f"true configuration ({grid_effort(study)}). The knee, ringed, is the point farthest below "
        "the chord. With more than one chain, bars show two Monte Carlo standard errors."
    )
    save_figure(drawing, figure, stamp, caption)
