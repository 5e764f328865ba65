"""The journal style of every figure, and how a figure is saved. Importing sets the style."""

import textwrap
from collections.abc import Iterable
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from workflow_scripts.common.files import atomic_path
from workflow_scripts.common.stamp import Stamp

# The width in inches of two journal columns.
PAGE = 7.0

# Okabe and Ito's palette stays distinct for colour-blind readers; markers do so in grey print.
BLUE, ORANGE, GREEN, PURPLE, RED, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#D55E00",
    "#666666",
)
CONFIG_COLOURS = {"static": GREY, "response": BLUE, "predictor": ORANGE, "temporal": GREEN}
CONFIG_MARKERS = {"static": "s", "response": "o", "predictor": "^", "temporal": "D"}

matplotlib.rcParams.update(
    {
        "text.parse_math": False,  # a "$" in a user's name is a dollar sign
        "font.size": 8,
        "axes.titlesize": 8.5,
        "xtick.labelsize": 7,
        "ytick.labelsize": 7,
        "legend.fontsize": 7,
        "figure.titlesize": 9,
        "figure.labelsize": 8,
        "legend.frameon": False,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.linewidth": 0.6,
        "xtick.major.width": 0.6,
        "ytick.major.width": 0.6,
        "lines.linewidth": 1.1,
        "lines.markersize": 3.5,
        "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, PURPLE, RED, GREY]),
        "pdf.fonttype": 42,  # journals refuse Type 3 fonts
        "savefig.dpi": 300,
    }
)


def new_figure(width: float = PAGE, height: float = 2.8) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def save_figure(figure: Figure, paths: Path | Iterable[Path], stamp: Stamp, caption: str) -> None:
    """Write the figure to each path, or to a stem's .pdf and .png, with the stamp below it.

    The caption travels in the file's metadata, where the reports find it.
    """
    if isinstance(paths, Path):
        paths = [Path(f"{paths}.pdf"), Path(f"{paths}.png")]
    _fix_layout(figure)
    characters = int(figure.get_figwidth() * 19)
    lines = [(line, "#A03000") for line in textwrap.wrap(stamp.caution, characters)]
    for index, (line, colour) in enumerate([*lines, (stamp.origin, GREY)]):
        below = -(0.03 + 0.115 * index) / figure.get_figheight()
        figure.text(0.005, below, line, color=colour, fontsize=6.5, va="top")
    metadata: dict[str, dict] = {
        "pdf": {"Subject": caption, "CreationDate": None},
        "png": {"Description": caption, "Warning": stamp.warning},
    }
    for path in paths:
        kind = path.suffix.removeprefix(".")
        with atomic_path(path) as partial:
            figure.savefig(
                partial, format=kind, metadata=metadata[kind], bbox_inches="tight", pad_inches=0.04
            )


def _fix_layout(figure: Figure) -> None:
    """Or a legend would follow the figure's edge down onto the stamp when the page grows."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine("none")
    for legend in figure.legends:
        if legend.get_bbox_to_anchor() is figure.bbox:
            legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
