"""Traces and chain means of a coefficient and its margins (the paper's Figures 3 and 4)."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tvp_tvar.plots.style import BLUE, GREY, PAGE, new_figure
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import TableFiles, write_table
from workflow_scripts.simulation.batch_files import read_batches
from workflow_scripts.simulation.design import example_batches
from workflow_scripts.simulation.summaries import autocorrelation, match_margins
from workflow_scripts.simulation.wording import SAMPLERS, TRUE_MODEL, error_effort

QUANTITIES = {
    "coefficient": "Coefficient A(t)",
    "response": "Response B₁(t)",
    "predictor": "Predictor B₂",
    "temporal": "Temporal B₃",
}
COLOURS = {"plain": GREY, "fast": BLUE}
LAG = 10

Draws = dict[str, np.ndarray]  # by sampler: (chain, draw, quantity)


def main(
    folder: Path,
    study: dict,
    stamp: Stamp,
    traces: list[Path],
    means: list[Path],
    table: TableFiles,
) -> None:
    draws = {}
    for batch, arrays, _ in read_batches(folder, example_batches(study)):
        matched = match_margins(arrays["margins"])
        draws[batch.settings["scheme"]] = np.dstack([arrays["first_coefficient"], matched])
        sweeps, time = arrays["sweep"][0], batch.trace_time
    subject = (
        f"entry (1,1) of the lag-1 coefficient matrix at t = {time} and of its three loadings, for "
        f"the first data set generated from and fitted with {TRUE_MODEL}"
    )
    caption = f"One chain's draws after the burn-in of {subject}. The plain sampler is the paper's."
    save_figure(_traces(sweeps, draws), traces, stamp, caption)
    caption = (
        f"Sample means over {error_effort(study)} of {subject}. Margins are aligned with the first "
        "chain's for sign and permutation by the paper's correlation matching. Independent chains "
        "correlate only by chance, so some of the margins' spread comes from wrong matches."
    )
    save_figure(_boxplots(draws), means, stamp, caption)

    frame = _mixing(draws)
    shown = frame.assign(
        scheme=frame["scheme"].map(SAMPLERS), quantity=frame["quantity"].map(QUANTITIES)
    ).drop(columns=["autocorrelation_se", "variance_se"])
    shown.columns = ["Sampler", "Quantity", "Autocorrelation", "Variance", "SD of chain means"]
    caption = (
        f"Mixing of {subject}. The autocorrelation at lag {LAG} and the variance within a chain "
        f"are averaged over {error_effort(study)}."
    )
    write_table(frame, *table, caption, stamp, shown=shown.round(3))


def _mixing(draws: Draws) -> pd.DataFrame:
    frames = []
    for scheme in SAMPLERS:
        values = draws[scheme]
        frame = pd.DataFrame({"scheme": scheme, "quantity": list(QUANTITIES)})
        by_chain = {"autocorrelation": autocorrelation(values, LAG), "variance": values.var(axis=1)}
        for name, estimates in by_chain.items():
            frame[name] = estimates.mean(axis=0)
            frame[f"{name}_se"] = pd.DataFrame(estimates).sem()
        frames.append(frame.assign(sd_of_means=values.mean(axis=1).std(axis=0, ddof=1)))
    return pd.concat(frames, ignore_index=True)


def _traces(sweeps: np.ndarray, draws: Draws) -> Figure:
    drawing = new_figure(PAGE, 5)
    panels = drawing.subplots(len(QUANTITIES), len(SAMPLERS), sharex=True, sharey="row")
    for column, (scheme, sampler) in zip(panels.T, SAMPLERS.items(), strict=True):
        for axes, trace in zip(column, draws[scheme][0].T, strict=True):
            axes.plot(sweeps, trace, color=COLOURS[scheme], linewidth=0.3)
        column[0].set_title(sampler)
        column[-1].set_xlabel("Sweep")
    for axes, name in zip(panels[:, 0], QUANTITIES.values(), strict=True):
        axes.set_ylabel(name)
    return drawing


def _boxplots(draws: Draws) -> Figure:
    drawing = new_figure(PAGE, 2.7)
    panels = drawing.subplots(1, len(SAMPLERS), sharey=True)
    labels = [name.replace(" ", "\n") for name in QUANTITIES.values()]
    for axes, (scheme, sampler) in zip(panels, SAMPLERS.items(), strict=True):
        means = draws[scheme].mean(axis=1)
        axes.boxplot(means, tick_labels=labels, showfliers=False, medianprops={"color": "black"})
        places = np.add.outer(np.linspace(-0.15, 0.15, len(means)), 1 + np.arange(len(labels)))
        axes.plot(places, means, "o", color=COLOURS[scheme], markersize=2.5)
        axes.set_title(sampler)
    panels[0].set_ylabel("Sample mean of a chain")
    return drawing
