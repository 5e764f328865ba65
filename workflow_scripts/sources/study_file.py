"""One run of a file in the reading study's subject_N.mat format, as an image with labels."""

from pathlib import Path
from typing import Any

import nibabel as nib
import numpy as np
from numpy.linalg import det
from scipy.io import loadmat

from tvp_core.errors import InputError
from tvp_tvar.inputs.images import MAX_VOXELS, LabelledRun, renumbered
from tvp_tvar.inputs.region_sets import choose_regions
from tvp_tvar.inputs.tables.matlab import MAT_ERRORS
from workflow_scripts.sources.checksums import verify
from workflow_scripts.sources.study_design import SCAN_SECONDS

UNLABELLED = "Not_labelled"
_META_FIELDS = ("colToCoord", "colToROInum", "ROInumToName")


def open_study_run(files: dict[str, Path], options: dict[str, Any]) -> LabelledRun:
    """Open one run of a subject's file. Scans are counted from the start of the run."""
    data, run_numbers, meta = _load(path := files["data"])
    rows = np.flatnonzero(run_numbers == options["run"])
    if not len(rows):
        raise InputError(f"{path} has no run {options['run']}.")
    data = data[rows]
    # Every index in the file counts from 1.
    voxels = np.asarray(meta["colToCoord"], dtype=int) - 1
    numbers = np.asarray(meta["colToROInum"], dtype=int).ravel()
    if voxels.shape != (data.shape[1], 3) or numbers.shape != (data.shape[1],):
        raise InputError(
            f"{path}: `data` has {data.shape[1]} voxels, but `colToCoord` has shape "
            f"{voxels.shape} and `colToROInum` has {len(numbers)} entries."
        )
    shape = tuple(voxels.max(axis=0) + 1)
    distinct = len(np.unique(voxels, axis=0)) == len(voxels)
    if voxels.min() < 0 or not distinct or np.prod(shape, dtype=float) > MAX_VOXELS:
        raise InputError(
            f"{path}: `colToCoord` must give each column its own voxel, counted from 1."
        )

    values = {str(name).strip(): number for number, name in enumerate(meta["ROInumToName"], 1)}
    filled = [name for name in values if name != UNLABELLED and values[name] in numbers]
    listed = filled if options["regions"] == "all" else list(values)
    names = choose_regions(listed, options["regions"], path)
    if empty := [name for name in names if values[name] not in numbers]:
        raise InputError(
            f"{path} has no voxel in {', '.join(empty)}. List the others in `regions`."
        )
    labels = np.zeros(shape, dtype=np.int32)
    labels[*voxels.T] = renumbered(numbers, [values[name] for name in names])

    def read(scans: slice) -> np.ndarray:
        block = np.zeros((*shape, len(data[scans])))
        block[*voxels.T] = data[scans].T
        return block

    return LabelledRun(path, names, labels, len(data), SCAN_SECONDS, read, *_placed(meta))


def _load(path: Path) -> tuple[np.ndarray, np.ndarray, dict[str, Any]]:
    verify(path)
    try:
        # Not `words`: the text of the book is under copyright, and is never needed.
        content = loadmat(path, variable_names=["data", "time", "meta"], simplify_cells=True)
    except MAT_ERRORS as error:
        raise InputError(
            f"{path} is not a complete version 5 MAT file ({error}). Get a new copy."
        ) from error
    meta = content["meta"] if isinstance(content.get("meta"), dict) else {}
    absent = [name for name in ("data", "time") if name not in content]
    absent += [f"meta.{name}" for name in _META_FIELDS if name not in meta]
    if absent:
        raise InputError(f"{path} is not in the study's format: it lacks {', '.join(absent)}.")
    data, time = np.asarray(content["data"]), np.asarray(content["time"])
    if data.ndim != 2 or time.shape != (len(data), 2):
        raise InputError(
            f"{path}: `data` has shape {data.shape} and `time` {time.shape}, "
            "but they must be scans by voxels and scans by 2."
        )
    return data, time[:, 1], meta


def _placed(meta: dict[str, Any]) -> tuple[np.ndarray, bool]:
    """Return the matrix from voxels counted from 0 to MNI millimetres, and whether the file has
    one.
    """
    matrix = np.asarray(meta.get("matrix", []), dtype=float)
    if matrix.shape == (4, 4) and np.allclose(matrix[3], [0, 0, 0, 1]) and abs(det(matrix)) > 0:
        return matrix @ nib.affines.from_matvec(np.eye(3), np.ones(3)), True
    return np.eye(4), False
