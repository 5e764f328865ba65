"""Files that hold a matrix and not text: NumPy's, MATLAB's and CIFTI's parcellated series."""

import io
import re
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.cells import check_shape, tidy
from tvp_tvar.inputs.tables.matrix import Matrix
from tvp_tvar.inputs.tables.text import read_bytes


def read_matrix(path: Path, variable: str | None = None) -> Matrix | None:
    """Read a file that holds a matrix, or return None for any other kind."""
    content = read_bytes(path)
    # MATLAB's version 4 has no mark, and `save -ascii` writes text under the same suffix.
    binary_mat = path.suffix.lower() == ".mat" and b"\0\0" in content[:20]
    if re.match(rb"MATLAB \d\.\d MAT-file", content) or binary_mat:
        from tvp_tvar.inputs.tables.matlab import matlab_matrix

        found = matlab_matrix(content, path, variable)
    elif variable is not None:
        raise InputError(f"`variable` is for MAT files, and {path} is not one.")
    elif content.startswith(b"\x93NUMPY"):
        found = _numpy_matrix(content, path)
    elif path.name.lower().endswith((".nii", ".nii.gz")):
        from tvp_tvar.inputs.cifti import parcel_series

        found = Matrix(*parcel_series(path))
    else:
        return None
    check_shape(path, len(found.values), found.values.size)
    return found._replace(names=found.names and [tidy(name) for name in found.names])


def _numpy_matrix(content: bytes, path: Path) -> Matrix:
    try:
        array: Any = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError, MemoryError) as error:
        raise InputError(f"{path} is not a plain NumPy array of numbers: {error}.") from error
    names = array.dtype.names
    if array.ndim != (1 if names else 2) or not (names or array.dtype.kind in "iuf"):
        raise InputError(
            f"{path} holds {array.dtype} values of shape {array.shape}; "
            "it must hold real numbers, time by series."
        )
    return Matrix(names and list(names), np.array(array.tolist(), object) if names else array)
