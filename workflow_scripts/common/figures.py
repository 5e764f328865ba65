"""How the workflow saves a figure. Importing this sets the style for the whole job."""

import textwrap
from collections.abc import Iterable
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from tvp_tvar.plots.style import GREY, STYLE
from tvp_tvar.shared.files import atomic_path
from workflow_scripts.common.fonts import font_families
from workflow_scripts.common.stamp import Stamp

matplotlib.rcParams.update(STYLE | {"font.family": font_families()})
_LINE_INCHES = 0.115


def save_figure(figure: Figure, paths: Path | Iterable[Path], stamp: Stamp, caption: str) -> None:
    """Write the figure to each path, or to a stem's .pdf and .png, with the stamp below it.

    The caption travels in the file's metadata, where the reports find it.
    """
    if isinstance(paths, Path):
        paths = [Path(f"{paths}.pdf"), Path(f"{paths}.png")]
    # At the PNG's own resolution, each text is measured once for the layout, the page and the PNG.
    figure.set_dpi(STYLE["savefig.dpi"])
    _fix_layout(figure)
    characters = int(figure.get_figwidth() * 19)
    lines = [(line, "#A03000") for line in textwrap.wrap(stamp.caution, characters)]
    for index, (line, colour) in enumerate([(stamp.origin, GREY), *lines]):
        below = -(0.03 + _LINE_INCHES * index) / figure.get_figheight()
        figure.text(0.005, below, line, color=colour, fontsize=6.5, va="top")
    metadata: dict[str, dict] = {
        "pdf": {"Subject": caption, "CreationDate": None},
        "png": {"Description": caption, "Warning": stamp.warning},
    }
    # Measured once, or each format would draw the figure twice.
    page = figure.get_tightbbox().padded(0.04)
    if lines:
        metadata["png"]["Warning inches"] = str(-page.y0 - 0.02 - _LINE_INCHES)
    for path in paths:
        kind = path.suffix.removeprefix(".")
        with atomic_path(path) as partial:
            figure.savefig(partial, format=kind, metadata=metadata[kind], bbox_inches=page)


def _fix_layout(figure: Figure) -> None:
    """Freeze the layout, or a legend would follow the figure's edge down onto the stamp when the
    page grows.
    """
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    for legend in figure.legends:
        if legend.get_bbox_to_anchor() is figure.bbox:
            legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
