"""A run at a glance: its series, sudden changes, correlations and, for images, the atlas's fit."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase

from tvp_tvar.plots.style import ORANGE, PAGE, new_figure
from tvp_tvar.shared.short_names import short_labels
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import read_json, read_tsv
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.sources.extract_regions import open_run

if TYPE_CHECKING:
    from tvp_tvar.inputs.images import LabelledRun

_MOST_NAMES = 32
_SLICES = 5
_CAPTION = (
    "Quality control for {label}. The region series are shown as z-scores, before any final "
    "detrending, with the root mean square change between scans below them and their correlations "
    "beside them. Vertical stripes and spikes suggest motion or another artefact, and a slow "
    "change of shade is drift."
)
_CENSORED_CAPTION = " Censored scans are red."
_EVENTS_CAPTION = " The task's events are orange."
_IMAGE_CAPTION = (
    " The regions, in colour over the mean of the first scans, should lie on the brain."
)


def main(
    spec: dict, files: list[Path], table: Path, info: Path, preset: str, figures: list[Path]
) -> None:
    """Draw the quality-control figure of one data set."""
    values = read_tsv(table, text=()).to_numpy(dtype=float)
    about = read_json(info)
    is_image = spec["kind"] in ("nifti", "mat")
    figure = new_figure(PAGE, 5.4 if is_image else 3.9)
    figure.suptitle(f"Quality control: {about['label']}")
    upper: FigureBase = figure
    if is_image:
        upper, lower = np.ravel(figure.subfigures(2, height_ratios=(3.9, 1.5)))  # type: ignore[arg-type]
        _draw_slices(lower, open_run(spec, files))
    _draw_series(upper, values, about)
    caption = _CAPTION.format(label=about["label"])
    caption += _CENSORED_CAPTION if about["censored"] else ""
    caption += _EVENTS_CAPTION if about["events"] else ""
    caption += _IMAGE_CAPTION if is_image else ""
    save_figure(figure, figures, Stamp.of_hybrid(preset, about["synthetic"]), caption)


def _draw_series(figure: FigureBase, values: np.ndarray, about: dict[str, Any]) -> None:
    labels, first = [region["label"] for region in about["regions"]], about["first_scan"]
    spread = np.nanstd(values, axis=0, ddof=1)
    z = (values - np.nanmean(values, axis=0)) / np.where(spread > 0, spread, 1)
    kept = np.delete(z, about["censored"], axis=0)
    scans = first + np.arange(len(z))
    grid = figure.add_gridspec(2, 2, width_ratios=(3, 2), height_ratios=(4, 1))

    carpet = figure.add_subplot(grid[0, 0])
    extent = (scans[0] - 0.5, scans[-1] + 0.5, len(labels) - 0.5, -0.5)
    greys = colormaps["gray"].with_extremes(bad="crimson")
    image = carpet.imshow(
        z.T, cmap=greys, vmin=-3, vmax=3, aspect="auto", interpolation="nearest", extent=extent
    )
    figure.colorbar(image, aspect=35, pad=0.02)
    carpet.set_title("Region series (z-scores)")
    carpet.tick_params(labelbottom=False)
    _name_rows(carpet, labels)

    changes = figure.add_subplot(grid[1, 0], sharex=carpet)
    changes.plot(scans[1:], np.sqrt((np.diff(z, axis=0) ** 2).mean(axis=1)), linewidth=0.7)
    changes.set(xlabel="Scan", ylabel="RMS change", ylim=(0, None))
    spans = [(first + event["onset"], event["duration"]) for event in about["events"]]
    changes.broken_barh(
        spans, (0, 0.1), transform=changes.get_xaxis_transform(), color=ORANGE, linewidth=0.4
    )
    changes.set_xlim(extent[:2])

    matrix = figure.add_subplot(grid[0, 1], sharey=carpet)
    image = matrix.imshow(
        kept.T @ kept / (len(kept) - 1),
        cmap="RdBu_r",
        vmin=-1,
        vmax=1,
        aspect="auto",
        interpolation="nearest",
    )
    figure.colorbar(image, aspect=35, pad=0.03)
    matrix.set(title="Correlation", xticks=[], xlabel="Regions, in the same order")
    matrix.tick_params(labelleft=False)


def _name_rows(axes: Axes, labels: list[str]) -> None:
    most = _MOST_NAMES if len(labels) <= _MOST_NAMES else _MOST_NAMES // 2
    rows = range(0, len(labels), -(-len(labels) // most))
    short = short_labels(labels)
    axes.set_yticks(rows, [short[row] for row in rows], fontsize=6)


def _draw_slices(figure: FigureBase, image: "LabelledRun") -> None:
    """Draw the regions on the run's own grid, so that what is shown is what was averaged."""
    from nibabel.affines import apply_affine, voxel_sizes
    from nibabel.funcs import as_closest_canonical
    from nibabel.nifti1 import Nifti1Image

    mean = np.nan_to_num(next(image.blocks())).mean(axis=3, dtype=float)
    upright = as_closest_canonical(
        Nifti1Image(np.stack([mean, image.labels], axis=3), image.affine)
    )
    mean, labels = np.moveaxis(np.asarray(upright.dataobj), 3, 0)
    used = np.flatnonzero(labels.any(axis=(0, 1)))
    shown = np.unique(used[((np.arange(_SLICES) + 0.5) * len(used) / _SLICES).astype(int)])
    width, depth, _ = voxel_sizes(upright.affine)
    colours = np.ma.masked_where(labels == 0, (labels - 1) % 8)  # Set1's ninth colour is grey
    darkest, brightest = min(mean.min(), 0), mean.max()
    for axes, k in zip(figure.subplots(1, len(shown), squeeze=False)[0], shown, strict=True):
        grid = {"origin": "lower", "aspect": depth / width, "interpolation": "nearest"}
        axes.imshow(mean[:, :, k].T, cmap="gray", vmin=darkest, vmax=brightest, **grid)
        axes.imshow(colours[:, :, k].T, cmap="Set1", vmin=0, vmax=8, alpha=0.55, **grid)
        height = apply_affine(upright.affine, [*np.divide(mean.shape[:2], 2), k])[2]
        axes.set_title(f"z = {height:.0f} mm" if image.in_standard_space else f"Slice {k + 1}")
        axes.set_axis_off()
    figure.supxlabel("Regions over the mean image, seen from above (left is left)")
