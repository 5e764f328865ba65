"""Histograms of the rank selected with and without the knee (the paper's Figures 5 and 9-11)."""

from pathlib import Path

import pandas as pd
from matplotlib.ticker import MaxNLocator

from tvp_core.settings import CONFIGS
from tvp_tvar.plots.style import CONFIG_COLOURS, PAGE, RED, new_figure
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import read_tsv
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import TableFiles, write_table
from workflow_scripts.simulation.design import TRUE_RANK
from workflow_scripts.simulation.wording import MODELS, grid_effort

RULES = {"knee": "With the knee", "lowest_dic": "Lowest DIC"}


def rank_counts(selected: pd.DataFrame, ranks: list[int]) -> pd.DataFrame:
    choices = selected[selected["dic"] == "c1"]
    rows = [
        (truth, rule, rank, ((choices["truth"] == truth) & (choices[f"{rule}_rank"] == rank)).sum())
        for truth in CONFIGS
        for rule in RULES
        for rank in ranks
    ]
    return pd.DataFrame(rows, columns=["truth", "rule", "rank", "count"])


def main(selected: Path, study: dict, stamp: Stamp, figure: list[Path], table: TableFiles) -> None:
    ranks = sorted(study["ranks"])
    frame = rank_counts(read_tsv(selected), ranks)
    drawing = new_figure(PAGE, 3.6)
    panels = drawing.subplots(len(RULES), len(CONFIGS), sharex=True, sharey=True)
    rows = []
    for (truth, rule), counts in frame.groupby(["truth", "rule"], sort=False):
        rows.append([MODELS[truth], RULES[rule], *counts["count"]])
        axes = panels[list(RULES).index(rule), CONFIGS.index(truth)]
        axes.axvspan(TRUE_RANK - 0.5, TRUE_RANK + 0.5, color=RED, alpha=0.12, linewidth=0)
        bars = axes.bar(ranks, counts["count"], color=CONFIG_COLOURS[truth])
        axes.bar_label(bars, [str(count or "") for count in counts["count"]], fontsize=6.5)
        axes.set(xticks=ranks, ymargin=0.12)
        if rule == "knee":
            axes.set_title(MODELS[truth])
        if truth == CONFIGS[0]:
            axes.set_ylabel(f"{RULES[rule]}\nData sets")
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    drawing.supxlabel(f"Selected rank (true rank {TRUE_RANK}, shaded)")

    caption = (
        "The rank that DIC c,1 selects for the true configuration, at the knee and at the lowest "
        f"DIC ({study['datasets']} data sets a configuration, {grid_effort(study)}). "
        f"The true rank is {TRUE_RANK}."
    )
    shown = pd.DataFrame(rows, columns=["True", "Rule", *(f"R = {rank}" for rank in ranks)])
    write_table(frame, *table, caption, stamp, shown=shown)
    save_figure(drawing, figure, stamp, caption)
