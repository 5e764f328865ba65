"""CIFTI series: parcellated ones as they are, and dense ones averaged within an atlas's parcels."""

from pathlib import Path
from typing import Any

import nibabel as nib
import numpy as np
from nibabel.cifti2 import BrainModelAxis, LabelAxis, ParcelsAxis, SeriesAxis

from tvp_core.errors import InputError
from tvp_tvar.inputs.atlas import present_regions, region_sizes, warn_of_coverage
from tvp_tvar.inputs.images import BLOCK_VALUES, reading, renumbered
from tvp_tvar.inputs.labels import values_by_name
from tvp_tvar.inputs.region_sets import Choice
from tvp_tvar.inputs.tables.text import check_fetched, warn

_FORMS = {
    (SeriesAxis, ParcelsAxis): "a parcellated series (.ptseries.nii). An image needs an `atlas`, "
    "in a source of kind `sheet` or `bids`",
    (SeriesAxis, BrainModelAxis): "a dense series (.dtseries.nii)",
    (LabelAxis, BrainModelAxis): "a CIFTI atlas (.dlabel.nii), which a dense series needs",
}


def parcel_series(path: Path) -> tuple[list[str], np.ndarray]:
    image, _, parcels = _open(path, SeriesAxis, ParcelsAxis)
    with reading(path):
        return [str(name) for name in parcels.name], np.asarray(image.dataobj)


def cifti_timing(path: Path) -> tuple[int, float | None]:
    """The number of scans, and the seconds between them."""
    check_fetched(path)
    with reading(path):
        image: Any = nib.load(path)
        axis = image.header.get_axis(0) if isinstance(image, nib.Cifti2Image) else None
    if not isinstance(axis, SeriesAxis):
        raise InputError(f"{path} is not a CIFTI series.")
    return len(axis), axis.step if axis.unit == "SECOND" and axis.step > 0 else None


def dense_means(path: Path, atlas: Path, choice: Choice) -> tuple[list[str], np.ndarray]:
    """The chosen parcels' names, and their means as (scans, parcels)."""
    image, _, points = _open(path, SeriesAxis, BrainModelAxis)
    label_image, maps, labelled = _open(atlas, LabelAxis, BrainModelAxis)
    _check_same_space(points, labelled, path, atlas)
    if len(maps) > 1:
        warn(f"{atlas} has {len(maps)} maps, and the first, {str(maps.name[0])!r}, was used.")
    with reading(atlas):
        keys = np.asarray(label_image.dataobj[0]).round().astype(int)
    present = set(np.unique(keys).tolist()) - {0}
    pairs = [(key, label) for key, (label, _) in sorted(maps.label[0].items()) if key in present]
    values = values_by_name(pairs, present, atlas)
    names = present_regions(values, present, choice, atlas, atlas)
    numbered = renumbered(keys, [values[name] for name in names])
    # An atlas may leave out the subcortex, and the series the medial wall: match point by point.
    owners = dict(zip(_identities(labelled), numbered.tolist(), strict=True))
    owner = np.array([owners.get(point, 0) for point in _identities(points)])
    sizes = region_sizes(owner, names, f"have no point in {path}")
    warn_of_coverage(names, sizes / np.bincount(numbered)[1:], path)

    sums = np.zeros((len(names) + 1, image.shape[0]))
    step = max(BLOCK_VALUES // image.shape[0], 1)
    for start in range(0, len(owner), step):
        with reading(path):
            block = np.asarray(image.dataobj[:, start : start + step], dtype=float)
        for number in np.unique(own := owner[start : start + step]):
            sums[number] += block[:, own == number].sum(axis=1)
    return names, sums[1:].T / sizes


def _open(path: Path, *form: Any) -> tuple[Any, Any, Any]:
    check_fetched(path)
    with reading(path):
        image: Any = nib.load(path)
        is_cifti = isinstance(image, nib.Cifti2Image)
        axes = [image.header.get_axis(i) for i in range(image.ndim)] if is_cifti else []
    if tuple(map(type, axes)) != form:
        raise InputError(f"{path} is not {_FORMS[form]}.")
    return image, axes[0], axes[1]


def _identities(axis: Any) -> list[tuple[Any, ...]]:
    """A vertex belongs to its surface; a voxel is the same whichever structure lists it."""
    points = zip(axis.name.tolist(), axis.vertex.tolist(), axis.voxel.tolist(), strict=True)
    return [(name, vertex) if vertex >= 0 else tuple(voxel) for name, vertex, voxel in points]


def _check_same_space(points: Any, labelled: Any, path: Path, atlas: Path) -> None:
    for surface, count in labelled.nvertices.items():
        if points.nvertices.get(surface, count) != count:
            raise InputError(
                f"{atlas} is for surfaces of {count:,} vertices, but {path} has "
                f"{points.nvertices[surface]:,}. Use the atlas made for that mesh."
            )
    volumes = points.affine is not None and labelled.affine is not None
    if volumes and not np.allclose(points.affine, labelled.affine, atol=1e-3):
        raise InputError(f"{atlas} and {path} have their voxels on different grids.")
