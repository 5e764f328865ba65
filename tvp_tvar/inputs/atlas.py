"""A label atlas: its chosen regions, and their voxels on a run's grid."""

from pathlib import Path
from typing import Any

import nibabel as nib
import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.images import LabelledRun, image_timing, open_image, reading, renumbered
from tvp_tvar.inputs.labels import NO_REGION, read_labels
from tvp_tvar.inputs.region_sets import Choice, choose_regions
from tvp_tvar.inputs.tables.text import warn
from tvp_tvar.shared.wording import listed

MAX_REGIONS = 5_000
_POOR_COVERAGE = 0.5
_MOST_NAMED = 30


def labelled_run(files: dict[str, Path], options: dict[str, Any]) -> LabelledRun:
    image = open_image(files["data"], dimensions=4)
    names, labels = _regions_on_grid(files, options["regions"], image)
    return LabelledRun(
        files["data"],
        names,
        labels,
        *image_timing(files["data"]),
        lambda scans: np.reshape(image.dataobj[:, :, :, scans], (*labels.shape, -1)),
        image.affine,
        # A sample sheet states no space; atlases nearly always come in MNI's.
        in_standard_space=options.get("space", "MNI").startswith("MNI"),
    )


def _regions_on_grid(
    files: dict[str, Path], choice: Choice, run: nib.Nifti1Image
) -> tuple[list[str], np.ndarray]:
    """Return the chosen regions' names, and an array on the run's grid that numbers them from 1."""
    path = files["atlas"]
    atlas, affine = _volume(path)
    present = np.unique(atlas[atlas != 0])
    if len(present) > MAX_REGIONS or np.any(np.abs(present - present.round()) > 1e-3):
        raise InputError(
            f"{path} is not a label atlas: it must hold up to {MAX_REGIONS:,} whole numbers."
        )
    whole = {round(value) for value in present.tolist()}
    values = {str(value): value for value in sorted(whole)}
    if "labels" in files:
        values = read_labels(files["labels"], whole)
    names = present_regions(values, whole, choice, path, files.get("labels", path))
    numbered = renumbered(atlas.round(), [values[name] for name in names])
    before = np.bincount(numbered.ravel())[1:]

    on_grid = _resampled(numbered, affine, run)
    after = region_sizes(
        on_grid, names, f"vanish when {path} is resampled to the grid of {files['data']}"
    )
    if "mask" in files:
        mask, mask_affine = _volume(files["mask"])
        on_grid = on_grid * _resampled((mask > 0).astype(np.int32), mask_affine, run)
        after = np.bincount(on_grid.ravel(), minlength=len(names) + 1)[1:]
        # A few regions outside one subject's mask are only empty. Many mean another space.
        if np.count_nonzero(after) < max(2, _POOR_COVERAGE * len(names)):
            region_sizes(on_grid, names, f"lie outside the mask {files['mask']}")
    coverage = after / before * abs(np.linalg.det(run.affine) / np.linalg.det(affine))
    warn_of_coverage(names, coverage, files["data"])
    return names, on_grid


def present_regions(
    values: dict[str, int], present: set[int], choice: Choice, atlas: Path, labels: Path
) -> list[str]:
    """Return the chosen names. Under `all`, those that are both named and present in the atlas."""
    names = choose_regions(list(values), choice, labels)
    absent = [name for name in names if values[name] not in present]
    if absent and choice != "all":
        raise InputError(f"These regions are absent from the atlas {atlas}: {listed(absent)}.")
    if absent:
        warn(f"Names in {labels} that the atlas lacks were left out: {listed(absent, 5)}.")
    if choice == "all" and (unnamed := sorted(present - set(values.values()))):
        warn(f"Atlas values that {labels} does not name were left out: {listed(unnamed)}.")
    names = [name for name in names if name not in absent]
    if choice == "all" and (unused := list(filter(NO_REGION.fullmatch, names))):
        warn(f"Labels of {labels} that mean no region were left out: {listed(unused)}.")
        names = [name for name in names if name not in unused]
    if not names:
        raise InputError(f"The atlas {atlas} holds no region.")
    return names


def warn_of_coverage(names: list[str], shares: np.ndarray, run: Path) -> None:
    if poor := [name for name, share in zip(names, shares, strict=True) if share < _POOR_COVERAGE]:
        warn(f"{run} covers under half of these regions: {listed(poor, _MOST_NAMED)}.")


def _volume(path: Path) -> tuple[np.ndarray, np.ndarray]:
    image = open_image(path, dimensions=3)
    with reading(path):
        return np.nan_to_num(np.asarray(image.dataobj).reshape(image.shape[:3])), image.affine


def _resampled(labels: np.ndarray, affine: np.ndarray, run: nib.Nifti1Image) -> np.ndarray:
    from nilearn.image import resample_img  # slow to load, and not needed to plan a run
    from nilearn.image.resampling import BoundingBoxError

    image = nib.Nifti1Image(labels, affine)
    try:
        image = resample_img(image, run.affine, run.shape[:3], interpolation="nearest")
    except BoundingBoxError:
        return np.zeros(run.shape[:3], dtype=np.int32)
    return np.asarray(image.dataobj, dtype=np.int32)


def region_sizes(numbered: np.ndarray, names: list[str], fault: str) -> np.ndarray:
    sizes = np.bincount(numbered.ravel(), minlength=len(names) + 1)[1:]
    if sizes.all():
        return sizes
    empty = listed([name for name, size in zip(names, sizes, strict=True) if not size], _MOST_NAMED)
    fix = "List the others in `regions`." if sizes.any() else "Are the files in the same space?"
    raise InputError(f"These regions {fault}: {empty}. {fix}")
