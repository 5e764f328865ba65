"""A label atlas: its regions' names, and their voxels on a run's grid."""

import re
from pathlib import Path

import nibabel as nib
import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.images import open_image, reading, renumbered
from tvp_tvar.inputs.region_sets import Choice, choose_regions
from tvp_tvar.inputs.tables.cells import Line, read_cells
from tvp_tvar.inputs.tables.numbers import is_word
from tvp_tvar.inputs.tables.text import warn

MAX_REGIONS = 5_000
_POOR_COVERAGE = 0.5


def read_labels(path: Path) -> dict[str, int]:
    """Voxel values by region name, from lines of a value and a name. Value 0 is the background."""
    lines = [line for line in read_cells(path) if not line.is_comment]
    header = [cell.lower() for cell in lines[0].cells] if lines else []
    value_at = next((header.index(word) for word in ("index", "value", "id") if word in header), 0)
    name_at = header.index("name") if "name" in header else int(value_at == 0)
    if header and all(is_word(cell) for cell in header if cell) and len(header) > 1:
        lines = lines[1:]
    values: dict[str, int] = {}
    for line in lines:
        value, name = _value_and_name(line, value_at, name_at, path)
        if value and (name in values or value in values.values()):
            raise InputError(
                f"{path}, line {line.number}: {name!r} or its value {value} is repeated."
            )
        if value:
            values[name] = value
    if not values:
        raise InputError(f"{path} names no regions.")
    return values


def _value_and_name(line: Line, value_at: int, name_at: int, path: Path) -> tuple[int, str]:
    cells = line.cells + [""] * (value_at + name_at)
    if not (re.fullmatch(r"\d+(\.0*)?", cells[value_at]) and cells[name_at]):
        raise InputError(
            f"{path}, line {line.number}: expected a voxel value and a name, such as "
            f"`1 Precentral_L`, but found {line.cells[:3]}."
        )
    return int(float(cells[value_at])), cells[name_at]


def regions_on_grid(
    files: dict[str, Path], choice: Choice, run: nib.Nifti1Image
) -> tuple[list[str], np.ndarray]:
    """The chosen regions' names, and an array on the run's grid that numbers them from 1."""
    path = files["atlas"]
    atlas, affine = _volume(path)
    present = np.unique(atlas[atlas != 0])
    if len(present) > MAX_REGIONS or np.any(np.abs(present - present.round()) > 1e-3):
        raise InputError(
            f"{path} is not a label atlas: it must hold up to {MAX_REGIONS:,} whole numbers."
        )
    values = {str(round(value)): round(value) for value in present.tolist()}
    if "labels" in files:
        named = read_labels(files["labels"])
        unnamed = sorted(set(values.values()) - set(named.values()))
        if unnamed and choice == "all":
            warn(
                f"{files['labels']} does not name the atlas values {unnamed}, which were left out."
            )
        values = named
    names = choose_regions(list(values), choice, files.get("labels", path))
    numbered = renumbered(atlas.round(), [values[name] for name in names])
    before = _sizes(numbered, names, f"are absent from the atlas {path}")

    on_grid = _resampled(numbered, affine, run)
    after = _sizes(
        on_grid, names, f"vanish when {path} is resampled to the grid of {files['data']}"
    )
    if "mask" in files:
        mask, mask_affine = _volume(files["mask"])
        on_grid = on_grid * _resampled((mask > 0).astype(np.int32), mask_affine, run)
        after = _sizes(on_grid, names, f"lie outside the mask {files['mask']}")
    coverage = after / before * abs(np.linalg.det(run.affine) / np.linalg.det(affine))
    if poor := [
        name for name, share in zip(names, coverage, strict=True) if share < _POOR_COVERAGE
    ]:
        warn(f"{files['data']} covers under half the atlas volume of {', '.join(poor)}.")
    return names, on_grid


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


def _sizes(numbered: np.ndarray, names: list[str], fault: str) -> np.ndarray:
    sizes = np.bincount(numbered.ravel(), minlength=len(names) + 1)[1:]
    if sizes.all():
        return sizes
    empty = ", ".join(name for name, size in zip(names, sizes, strict=True) if not size)
    fix = "List the others in `regions`." if sizes.any() else "Are the files in the same space?"
    raise InputError(f"These regions {fault}: {empty}. {fix}")
