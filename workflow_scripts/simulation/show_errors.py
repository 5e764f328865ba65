"""Histograms of the three DICs' Monte Carlo errors (the paper's Figure 2), for both samplers."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tvp_tvar.plots.style import BLUE, GREY, PAGE, RED, new_figure
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import write_tsv
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import TableFiles, write_table
from workflow_scripts.simulation.design import error_batches
from workflow_scripts.simulation.summaries import chain_table, mean_dics
from workflow_scripts.simulation.wording import DICS, SAMPLERS, TRUE_MODEL, error_effort


def main(
    folder: Path, study: dict, stamp: Stamp, errors: Path, figure: list[Path], table: TableFiles
) -> None:
    dics = mean_dics(chain_table(folder, error_batches(study)))
    write_tsv(dics, errors)
    values = {
        (scheme, kind): dics.loc[dics["scheme"] == scheme, f"se_{kind}"].to_numpy()
        for scheme in SAMPLERS
        for kind in DICS
    }
    frame = pd.DataFrame(
        [(*key, se.size, (se < 1).sum(), np.median(se), se.max()) for key, se in values.items()],
        columns=["scheme", "dic", "datasets", "below_one", "median", "largest"],
    )
    shown = frame.assign(scheme=frame["scheme"].map(SAMPLERS), dic=frame["dic"].map(DICS))
    shown.columns = ["Sampler", "Criterion", "Data sets", "Below 1", "Median", "Largest"]
    caption = (
        f"Monte Carlo error of each DIC for {study['datasets']} data sets generated from and "
        f"fitted with {TRUE_MODEL}: the standard deviation over {error_effort(study)}, divided by "
        "the square root of their number. The plain Gibbs sampler is the paper's."
    )
    write_table(frame, *table, caption, stamp, shown=shown.round(2))
    save_figure(_histograms(values), figure, stamp, f"{caption} The dashed line marks 1.")


def _histograms(values: dict[tuple[str, str], np.ndarray]) -> Figure:
    decades = np.log10([1, *np.concatenate(list(values.values()))])
    bins = 10 ** np.arange(np.floor(decades.min()), np.ceil(decades.max()) + 0.01, 0.2)
    drawing = new_figure(PAGE, 3.8)
    panels = drawing.subplots(len(SAMPLERS), len(DICS), sharex=True, sharey=True)
    for axes, ((scheme, kind), se) in zip(panels.flat, values.items(), strict=True):
        axes.hist(se, bins, color=GREY if scheme == "plain" else BLUE, edgecolor="white", lw=0.4)
        axes.axvline(1, color=RED, linestyle="--", linewidth=0.7)
        axes.set(xscale="log", title=f"{DICS[kind]}: {(se < 1).sum()} of {se.size} below 1")
        if kind == "c1":
            axes.set_ylabel(f"{SAMPLERS[scheme]}\nData sets")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    drawing.supxlabel("Monte Carlo error (log scale)")
    return drawing
