"""CIFTI series: parcellated ones as they are, and dense ones matched to an atlas's parcels."""

from pathlib import Path
from typing import Any

import nibabel as nib
import numpy as np
from nibabel.arrayproxy import reshape_dataobj
from nibabel.cifti2 import BrainModelAxis, Cifti2Extension, LabelAxis, ParcelsAxis, SeriesAxis

from tvp_core.errors import InputError
from tvp_tvar.inputs.atlas import present_regions, region_sizes, warn_of_coverage
from tvp_tvar.inputs.images import LabelledRun, reading, renumbered
from tvp_tvar.inputs.labels import BACKGROUND, NO_REGION, values_by_name
from tvp_tvar.inputs.tables.text import check_fetched, warn
from tvp_tvar.shared.wording import listed

_FORMS = {
    (SeriesAxis, ParcelsAxis): "a parcellated series (.ptseries.nii). An image needs an `atlas`, "
    "in a source of kind `sheet` or `bids`",
    (SeriesAxis, BrainModelAxis): "a dense series (.dtseries.nii)",
    (LabelAxis, BrainModelAxis): "a CIFTI atlas (.dlabel.nii), which a dense series needs",
}


def parcel_series(path: Path) -> tuple[list[str], np.ndarray]:
    data, _, parcels = _open(path, SeriesAxis, ParcelsAxis)
    with reading(path):
        return [str(name) for name in parcels.name], np.asarray(data)


def cifti_timing(path: Path) -> tuple[int, float | None]:
    """Return the number of scans, and the seconds between them."""
    axis = (_load(path)[1] or [None])[0]
    if not isinstance(axis, SeriesAxis):
        raise InputError(f"{path} is not a CIFTI series.")
    return len(axis), axis.step if axis.unit == "SECOND" and axis.step > 0 else None


def dense_run(files: dict[str, Path], options: dict[str, Any]) -> LabelledRun:
    path, atlas, choice = files["data"], files["atlas"], options["regions"]
    data, _, points = _open(path, SeriesAxis, BrainModelAxis)
    label_data, maps, labelled = _open(atlas, LabelAxis, BrainModelAxis)
    _check_same_space(points, labelled, path, atlas)
    if len(maps) > 1:
        warn(f"{atlas} has {len(maps)} maps, and the first, {str(maps.name[0])!r}, was used.")
    with reading(atlas):
        keys = np.asarray(label_data[0]).round().astype(int)
    present = set(np.unique(keys).tolist())
    labels = {key: label for key, (label, _) in sorted(maps.label[0].items()) if key in present}
    if not BACKGROUND.fullmatch(zero := labels.get(0, "")):
        other = next(filter(NO_REGION.fullmatch, labels.values()), None)
        taken = f"a region, since {other!r} is the background" if other else "the background"
        warn(f"{atlas}: {zero!r} has the key 0, and was taken as {taken}.")
        present -= set() if other else {0}
    else:
        present -= {0}
    values = values_by_name(labels.items(), present, atlas)
    names = present_regions(values, present, choice, atlas, atlas)
    # An atlas may leave out the subcortex, and the series the medial wall: match point by point.
    key_at = dict(zip(_identities(labelled), keys.tolist(), strict=True))
    shared = np.array([key_at.get(point, -1) for point in _identities(points)])
    absent = [name for name in names if values[name] not in shared]
    if choice == "all" and 0 < len(absent) < len(names):
        warn(f"Regions that have no point in {path} were left out: {listed(absent)}.")
        names = [name for name in names if name not in absent]
    numbered, owner = (renumbered(k, [values[name] for name in names]) for k in (keys, shared))
    sizes = region_sizes(owner, names, f"have no point in {path}")
    warn_of_coverage(names, sizes / np.bincount(numbered)[1:], path)
    with reading(path):
        series = np.asarray(data).T  # mapped from the file, and not loaded
    return LabelledRun(path, names, owner, *cifti_timing(path), lambda scans: series[:, scans])


def _open(path: Path, *form: Any) -> tuple[Any, Any, Any]:
    data, axes = _load(path)
    if tuple(map(type, axes)) != form:
        raise InputError(f"{path} is not {_FORMS[form]}.")
    return data, axes[0], axes[1]


def _load(path: Path) -> tuple[Any, list[Any]]:
    """Return the values, yet to be read, and their axes; a file that is not CIFTI has none.

    As plain NIfTI, since nibabel's CIFTI image refuses the voxel sizes of 0 in many an atlas.
    """
    check_fetched(path)
    with reading(path):
        if not nib.Nifti2Image.path_maybe_image(path)[0]:
            return nib.load(path), []
        image = nib.Nifti2Image.from_filename(path)
        found = [e.get_content() for e in image.header.extensions if isinstance(e, Cifti2Extension)]
        if not found:
            return image, []
        data = reshape_dataobj(image.dataobj, image.shape[4:])
        return data, [found[0].get_axis(i) for i in range(data.ndim)]


def _identities(axis: Any) -> list[tuple[Any, ...]]:
    """Return a key for each point of a dense file.

    A vertex belongs to its surface; a voxel is the same whichever structure lists it.
    """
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
