"""Region means of a 4-D image, whichever file it came from."""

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
    affine: np.ndarray
    scans: range
    read: Callable[[slice], np.ndarray]  # (x, y, z, scan)
    in_standard_space: bool = True

    def blocks(self) -> Iterator[tuple[int, np.ndarray]]:
        """The kept scans, in blocks, each with its first scan's position."""
        size = max(BLOCK_VALUES // self.labels.size, 1)
        for start in self.scans[::size]:
            with reading(self.path):
                block = self.read(slice(start, min(start + size, self.scans.stop)))
            yield start, block


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Blame the file when nibabel fails."""
    try:
        yield
    except (ImageFileError, HeaderDataError, OSError, EOFError, ValueError, zlib.error) as error:
        raise InputError(f"{path} is not a readable NIfTI image: {error}") from error


def open_image(path: Path, dimensions: int) -> nib.Nifti1Image:
    """An image of the expected form and a sane size; only its header is read."""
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
    """The number of scans, and the seconds between them if the header gives a unit."""
    image = open_image(path, dimensions=4)
    seconds = float(image.header.get_zooms()[3]) * _SECONDS.get(image.header.get_xyzt_units()[1], 0)
    return image.shape[3], round(seconds, 6) if seconds > 0 else None


def region_means(run: LabelledRun, censored: np.ndarray) -> np.ndarray:
    """The mean over each region's voxels, as (scans, regions); 0 at the kept scans `censored`."""
    from nilearn.maskers import NiftiLabelsMasker  # slow to load, and not needed to plan a run

    labels = nib.Nifti1Image(run.labels, run.affine)
    masker = NiftiLabelsMasker(
        labels, resampling_target=None, standardize=None, reports=False
    ).fit()
    inside = run.labels > 0
    means = []
    for start, block in run.blocks():
        block = np.where(censored[start - run.scans.start :][: block.shape[3]], 0, block)
        # nilearn would count a missing value as zero.
        for voxel, scan in np.argwhere(~np.isfinite(block[inside]))[:1]:
            raise InputError(
                f"{run.path}, scan {start + scan + 1}: region "
                f"{run.names[run.labels[inside][voxel] - 1]!r} has a missing or infinite voxel."
            )
        block = np.where(inside[..., None], block, 0).astype(float, copy=False)
        means.append(masker.transform(nib.Nifti1Image(block, run.affine)))
    return np.vstack(means)


def region_places(run: LabelledRun) -> list[dict[str, float | None]]:
    """Each region's number of voxels and, in a standard space, its centre in millimetres."""
    voxels = np.argwhere(run.labels)
    owners = run.labels[run.labels > 0]
    places = []
    for number in range(1, len(run.names) + 1):
        own = voxels[owners == number]
        centre = nib.affines.apply_affine(run.affine, own.mean(axis=0)).round(1).tolist()
        known = centre if run.in_standard_space else [None] * 3
        places.append(dict(zip("xyz", known, strict=True)) | {"voxels": len(own)})
    return places


def renumbered(labels: np.ndarray, values: list[int]) -> np.ndarray:
    """A label array in which `values` become 1, 2, ... and all else 0."""
    present, positions = np.unique(labels, return_inverse=True)
    numbers = {value: number for number, value in enumerate(values, 1)}
    table = np.array([numbers.get(value, 0) for value in present.tolist()], dtype=np.int32)
    return table[positions].reshape(labels.shape)
