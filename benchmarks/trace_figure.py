"""The chains of the mixing benchmark, drawn so that drift and separate modes show."""

from pathlib import Path

import matplotlib
import numpy as np

from benchmarks.measures import Traces
from tvp_core.settings import Settings
from workflow_scripts.common.figures import new_figure

_QUANTITIES = {"deviance": "Deviance", "log_q": "Mean log q"}
_BLOCKS = 30


def draw_traces(runs: dict[Settings, list[Traces]], title: str, file: Path) -> None:
    figure = new_figure(height=3.8)
    grid = figure.subplots(len(_QUANTITIES), len(runs), sharex="col", sharey="row", squeeze=False)
    for column, (settings, chains) in zip(grid.T, runs.items(), strict=True):
        colours = matplotlib.colormaps["viridis"](np.linspace(0, 0.9, len(chains)))
        for axes, name in zip(column, _QUANTITIES, strict=True):
            for chain, colour in zip(chains, colours, strict=True):
                thousands = _block_means(chain["sweep"]) / 1000
                axes.plot(thousands, _block_means(chain[name]), color=colour, linewidth=0.7)
        column[0].set_title(f"{settings.scheme}, {settings.iterations:,} sweeps")
        column[-1].set(xlabel="Sweep, in thousands", xlim=(0, settings.iterations / 1000))
    for axes, label in zip(grid[:, 0], _QUANTITIES.values(), strict=True):
        axes.set_ylabel(label)
    figure.suptitle(f"{title}: a line for each chain, in {_BLOCKS} block means")
    figure.savefig(file, dpi=150)


def _block_means(trace: np.ndarray) -> np.ndarray:
    return np.array([block.mean() for block in np.array_split(trace, _BLOCKS)])
