"""The chains of the mixing benchmark, drawn so that drift and separate modes show."""

from pathlib import Path

import matplotlib
import numpy as np

from benchmarks.measures import Traces
from tvp_core.settings import Settings
from tvp_tvar.plots.style import STYLE, new_figure
from tvp_tvar.shared.quiet_arviz import arviz

_QUANTITIES = {"log_q": "Mean log q", "deviance": "Deviance", "omega": "Worst-mixing entry of Ω"}
_BLOCKS = 30

matplotlib.rcParams.update(STYLE)


def draw_traces(runs: dict[Settings, list[Traces]], title: str, file: Path) -> None:
    """Draw a column of traces for each design. The last design chooses the entry of Omega."""
    entry = _worst_omega_entry([*runs.values()][-1])
    figure = new_figure(height=5.0)
    grid = figure.subplots(len(_QUANTITIES), len(runs), sharex="col", sharey="row", squeeze=False)
    for column, (settings, chains) in zip(grid.T, runs.items(), strict=True):
        colours = matplotlib.colormaps["viridis"](np.linspace(0, 0.9, len(chains)))
        for axes, name in zip(column, _QUANTITIES, strict=True):
            for chain, colour in zip(chains, colours, strict=True):
                thousands = _block_means(chain["sweep"]) / 1000
                trace = chain[name][:, entry] if name == "omega" else chain[name]
                axes.plot(thousands, _block_means(trace), color=colour, linewidth=0.7)
        column[0].set_title(f"{settings.scheme}, {settings.iterations:,} sweeps")
        column[-1].set(xlabel="Sweep, in thousands", xlim=(0, settings.iterations / 1000))
    for axes, label in zip(grid[:, 0], _QUANTITIES.values(), strict=True):
        axes.set_ylabel(label)
    figure.align_ylabels()
    figure.suptitle(f"{title}: a line for each chain, in {_BLOCKS} block means")
    figure.savefig(file, dpi=150)


def _worst_omega_entry(chains: list[Traces]) -> int:
    entries = np.moveaxis(np.array([chain["omega"] for chain in chains]), 2, 0)
    return int(np.argmax([arviz.rhat(draws) for draws in entries]))


def _block_means(trace: np.ndarray) -> np.ndarray:
    return np.array([block.mean() for block in np.array_split(trace, _BLOCKS)])
