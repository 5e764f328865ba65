"""Region means of a run of volumes or surfaces, whichever file it came from."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import nibabel as nib
import numpy as np
from nibabel.filebasedimages import ImageFileError
from nibabel.spatialimages import HeaderDataError

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.cells import MAX_ROWS
from tvp_tvar.inputs.tables.columns import Column
from tvp_tvar.inputs.tables.text import check_fetched

MAX_VOXELS = 100_000_000  # in one volume: the brain at 0.5 mm has about 60 million
BLOCK_VALUES = 10_000_000  # scans are read a few at a time, so memory ignores a run's length
_SECONDS = {"sec": 1.0, "msec": 1e-3, "usec": 1e-6}


@dataclass(frozen=True)
class LabelledRun:
    """A run with its regions on one grid. In `labels`, region i is i + 1 and the rest is 0."""

    path: Path
    names: list[str]
    labels: np.ndarray
    scans: int
    tr: float | None  # as the file states it
    read: Callable[[slice], np.ndarray]  # the grid's axes, then the scans
    affine: np.ndarray | None = None  # of volumes
    in_standard_space: bool = False

    def blocks(self) -> Iterator[np.ndarray]:
        size = max(BLOCK_VALUES // self.labels.size, 1)
        for start in range(0, self.scans, size):
            with reading(self.path):
                block = self.read(slice(start, start + size))
            yield block


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Blame the file when nibabel fails."""
    try:
        yield
    except (ImageFileError, HeaderDataError, OSError, EOFError, ValueError, zlib.error) as error:
        raise InputError(f"{path} is not a readable NIfTI image: {error}") from error


def open_image(path: Path, dimensions: int) -> nib.Nifti1Image:
    """Open an image of the expected form and a sane size; only its header is read."""
    check_fetched(path)
    with reading(path):
        image = nib.load(path)
        if isinstance(image, nib.Nifti1Image):
            image = type(image).from_filename(path, keep_file_open=True)
    if not isinstance(image, nib.Nifti1Image):
        raise InputError(f"{path} is not a NIfTI volume (.nii or .nii.gz).")
    shape = image.shape
    if len(shape) < dimensions or any(size != 1 for size in shape[dimensions:]):
        raise InputError(f"{path} has shape {shape}, but a {dimensions}-D image is needed here.")
    if np.prod(shape[:3], dtype=float) > MAX_VOXELS or max(shape[3:], default=0) > MAX_ROWS:
        raise InputError(
            f"{path} of shape {shape} is past the limit of {MAX_VOXELS:,} voxels "
            f"or {MAX_ROWS:,} scans."
        )
    return image


def image_timing(path: Path) -> tuple[int, float | None]:
    """Return the number of scans, and the seconds between them if the header gives a unit."""
    image = open_image(path, dimensions=4)
    seconds = float(image.header.get_zooms()[3]) * _SECONDS.get(image.header.get_xyzt_units()[1], 0)
    return image.shape[3], round(seconds, 6) if seconds > 0 else None


def region_columns(run: LabelledRun) -> list[Column]:
    """Return each region's mean at each scan.

    A missing voxel leaves it missing, where nilearn takes 0.
    """
    from scipy.ndimage import mean

    inside = run.labels > 0
    owners, numbers = run.labels[inside], np.arange(len(run.names)) + 1
    scans = (scan for block in run.blocks() for scan in block[inside].T)
    with np.errstate(invalid="ignore"):  # a region without voxels has no value
        means = np.array([mean(scan, owners, numbers) for scan in scans])
    return [Column(name, means[:, j], run.path, j, []) for j, name in enumerate(run.names)]


def region_places(run: LabelledRun) -> dict[str, dict[str, float]]:
    """Return each region's number of voxels and, in a standard space, its centre in millimetres."""
    voxels, owners = np.argwhere(run.labels), run.labels[run.labels > 0]
    places: dict[str, dict[str, float]] = {}
    for number, name in enumerate(run.names if run.affine is not None else [], 1):
        own = voxels[owners == number]
        if not len(own):
            continue
        centre = nib.affines.apply_affine(run.affine, own.mean(axis=0)).round(1).tolist()
        known = dict(zip("xyz", centre, strict=True)) if run.in_standard_space else {}
        places[name] = known | {"voxels": len(own)}
    return places


def renumbered(labels: np.ndarray, values: list[int]) -> np.ndarray:
    """Return a label array in which `values` become 1, 2, ... and all else 0."""
    present, positions = np.unique(labels, return_inverse=True)
    numbers = {value: number for number, value in enumerate(values, 1)}
    table = np.array([numbers.get(value, 0) for value in present.tolist()], dtype=np.int32)
    return table[positions].reshape(labels.shape)
