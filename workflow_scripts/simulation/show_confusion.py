"""Tabulate and draw the confusion matrix under each DIC, beside the paper's Table 1."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.stats import binomtest

from tvp_core.settings import CONFIGS
from tvp_tvar.plots.style import PAGE, new_figure
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import read_tsv
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import TableFiles, write_table
from workflow_scripts.simulation.wording import DICS, MODELS, grid_effort

PAPER = "paper"
TITLES = {PAPER: "Paper, DIC c,1"} | {kind: f"Ours, {name}" for kind, name in DICS.items()}


def confusion(selected: pd.DataFrame, printed: dict) -> pd.DataFrame:
    """Return a row for each cell, with an exact 95% binomial interval for its share."""
    counts = {PAPER: pd.DataFrame(printed).T}
    for kind in DICS:
        choices = selected[selected["dic"] == kind]
        counts[kind] = pd.crosstab(choices["truth"], choices["config"])
    rows = []
    for source, matrix in counts.items():
        for truth, row in matrix.reindex(CONFIGS, columns=CONFIGS, fill_value=0).iterrows():
            total = int(row.sum())
            for config, count in row.items():
                interval = binomtest(int(count), total).proportion_ci()
                rows.append((source, truth, config, count, total, count / total, *interval))
    columns = ["source", "truth", "selected", "count", "datasets", "share", "lower", "upper"]
    return pd.DataFrame(rows, columns=columns)


def main(
    selected: Path, printed: dict, study: dict, stamp: Stamp, figure: list[Path], table: TableFiles
) -> None:
    frame = confusion(read_tsv(selected), printed)
    subject = (
        "The configuration selected for data from each true configuration, in the paper and under "
        f"each of our three DICs ({study['datasets']} data sets a configuration, "
        f"{grid_effort(study)}). "
    )
    shown, bold = _shown(frame)
    caption = subject + "Brackets hold exact 95% binomial intervals."
    write_table(frame, *table, caption, stamp, bold=bold, shown=shown)

    drawing = new_figure(PAGE, 5.4)
    panels = drawing.subplots(2, 2, sharex=True, sharey=True)
    for axes, (source, cells) in zip(panels.flat, frame.groupby("source", sort=False), strict=True):
        _draw(axes, source, cells)
    drawing.supxlabel("Selected")
    drawing.supylabel("True")
    caption = subject + "Under each count is the exact 95% binomial interval of its row share."
    save_figure(drawing, figure, stamp, caption)


def _correct(cells: pd.DataFrame) -> str:
    hits = cells[cells["truth"] == cells["selected"]]
    count, total = int(hits["count"].sum()), int(hits["datasets"].sum())
    lower, upper = binomtest(count, total).proportion_ci()
    return f"{count / total:.0%} [{100 * lower:.0f}–{100 * upper:.0f}]"


def _shown(table: pd.DataFrame) -> tuple[pd.DataFrame, list[tuple[int, int]]]:
    rows: list[list[object]] = []
    bold = []
    for source, cells in table.groupby("source", sort=False):
        for position, truth in enumerate(CONFIGS):
            row = cells[cells["truth"] == truth]
            bold.append((len(rows), 2 + position))
            title = TITLES[source] if position == 0 else ""
            rows.append([title, MODELS[truth], *row["count"], _correct(row)])
        rows.append(["", "All", *[""] * len(CONFIGS), _correct(cells)])
    return pd.DataFrame(rows, columns=["Selected by", "True", *MODELS.values(), "Correct"]), bold


def _draw(axes: Axes, source: str, cells: pd.DataFrame) -> None:
    size = len(CONFIGS)
    shares = cells["share"].to_numpy().reshape(size, size)
    axes.imshow(shares, cmap="Greys" if source == PAPER else "Blues", vmin=0, vmax=1, aspect="auto")
    for (row, column), cell in zip(np.ndindex(size, size), cells.to_dict("records"), strict=True):
        colour = "white" if cell["share"] > 0.6 else "black"
        axes.text(column, row, str(cell["count"]), fontsize=9, ha="center", color=colour)
        interval = f"{100 * cell['lower']:.0f}–{cell['upper']:.0%}"
        axes.text(column, row + 0.28, interval, fontsize=6.5, ha="center", color=colour)
    names = list(MODELS.values())
    axes.set_xticks(range(size), [name.replace("(", "\n(") for name in names])
    axes.set_yticks(range(size), names)
    axes.set_title(f"{TITLES[source]}: {_correct(cells)} correct")
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
