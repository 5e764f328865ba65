"""The journal style of every figure. Importing it changes none of Matplotlib's settings."""

from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure, SubFigure
from matplotlib.rcsetup import cycler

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
CATEGORIES = [BLUE, ORANGE, GREEN, PURPLE, RED, "#56B4E9", "#F0E442", "#000000", "#8C6D31", GREY]
SIGNED = LinearSegmentedColormap.from_list("signed", [BLUE, "white", RED])
CONFIG_COLOURS = {"static": GREY, "response": BLUE, "predictor": ORANGE, "temporal": GREEN}
CONFIG_MARKERS = {"static": "s", "response": "o", "predictor": "^", "temporal": "D"}

STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a "$" in a user's name is a dollar sign
    "font.size": 8,
    "axes.titlesize": 8.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 7,
    "figure.titlesize": 9,
    "figure.labelsize": 8,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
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


def new_figure(width: float = PAGE, height: float = 2.8) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def titled_figure(title: str, height: float) -> Figure:
    figure = new_figure(PAGE, height)
    figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    return figure


def for_pyplot(draw: Callable[..., Figure], *arguments: Any) -> Figure:
    """Draw in the style, and hand the figure to pyplot, so that a notebook or `show` shows it."""
    from matplotlib import pyplot

    with matplotlib.rc_context(STYLE):
        figure = draw(*arguments)
        figure.draw_without_rendering()  # ticks take their style when first drawn
    return pyplot.figure(FigureClass=lambda **_: figure)  # type: ignore[arg-type]


def parts_of(
    figure: Figure | SubFigure, rows: int = 1, columns: int = 1, **ratios: Any
) -> list[SubFigure]:
    """Divide a figure into subfigures, and return them row by row."""
    return list(figure.subfigures(rows, columns, squeeze=False, **ratios).flat)
