"""The matrix of series in a MAT file of any version."""

import io
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io.matlab import MatReadError, loadmat

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.matrix import Matrix
from tvp_tvar.inputs.tables.text import MAX_BYTES, warn
from tvp_tvar.shared.wording import listed

MAT_ERRORS = MatReadError, OSError, ValueError, TypeError, LookupError, RuntimeError, zlib.error
_NUMERIC_CLASSES = ("double", "single", "int", "uint")


def matlab_matrix(content: bytes, path: Path, variable: str | None) -> Matrix:
    """Return the chosen matrix, with names where the file has a list of that length."""
    variables = dict(_flattened(_load(content, path)))
    matrices = {
        name: matrix for name, value in variables.items() if (matrix := _matrix(value)) is not None
    }
    if variable is None:
        # One column is enough when asked for by name, or when there is nothing else.
        tables = [name for name, matrix in matrices.items() if min(matrix.shape) > 1]
        from_conn = "data" in tables and isinstance(variables["data"], list)
        found = ["data"] if from_conn else tables or list(matrices)
        variable = found[0] if len(found) == 1 else None
    if variable not in matrices:
        sizes = [f"{name} ({' by '.join(map(str, m.shape))})" for name, m in matrices.items()]
        raise InputError(
            f"{path} holds the matrices {listed(sizes, 20)}. Set `variable` to one."
            if sizes
            else f"{path} holds no matrix of real numbers, only {listed(list(variables))}. "
            "If a cell array holds several subjects or runs, save each as a matrix in its own file."
        )
    matrix, value = matrices[variable], variables[variable]
    if isinstance(value, list) and any(np.ndim(cell) > 1 and np.size(cell) for cell in value):
        warn(f"{path}: where a cell of `{variable}` has several columns, its first was taken.")
    if np.size(count := variables.get("Nsubjects", 1)) == 1 and count > 1:
        warn(
            f"{path} stacks {count:g} subjects, as NetSim does, but was read as one run. "
            "Keep one subject with `drop_scans`, or give each its own file."
        )
    texts = {
        name: cells
        for name, cells in variables.items()
        if isinstance(cells, list)
        and all(isinstance(cell, str) for cell in cells)
        and len(set(cells)) == len(cells) == matrix.shape[1]
    }
    if "names" not in texts and len(texts) == 1:
        warn(f"{path}: `{next(iter(texts))}` was taken as the names of the columns.")
        texts["names"] = texts.popitem()[1]
    return Matrix(texts.get("names"), *_conn_scans(matrix, variables, path))


def _conn_scans(
    matrix: np.ndarray, variables: dict[str, Any], path: Path
) -> tuple[np.ndarray, tuple[int, ...]]:
    """Return a condition's own scans, and their runs' lengths.

    CONN stores all sessions in each condition's file.
    """
    weights, sessions = (
        np.ones(len(matrix)) if found is None or len(found) != len(matrix) else found[:, 0]
        for found in map(_matrix, map(variables.get, ("conditionweights", "data_sessions")))
    )
    wanted = np.flatnonzero(weights > 0)
    if not len(wanted):
        raise InputError(f"{path}: its condition has no scan.")
    runs = np.split(wanted, np.flatnonzero(np.diff(sessions[wanted])) + 1)
    if len(wanted) < len(matrix):
        warn(
            f"{path}: only its condition's {len(wanted)} of {len(matrix)} scans were read, and are "
            f"counted from the first of them, scan {wanted[0] + 1}."
        )
        matrix = np.where(weights[:, None] > 0, matrix, np.nan)
    parts = [matrix[rows[0] : rows[-1] + 1] for rows in runs]
    return np.vstack(parts), tuple(map(len, parts)) if len(parts) > 1 else ()


def _load(content: bytes, path: Path) -> dict[str, Any]:
    try:
        if not content.startswith(b"MATLAB 7.3"):
            return loadmat(io.BytesIO(content), simplify_cells=True)
        import h5py

        with h5py.File(io.BytesIO(content)) as file:
            return _from_hdf5(file)
    except MAT_ERRORS as error:
        raise InputError(f"{path} is not a readable MAT file: {error}.") from error


def _from_hdf5(node: Any) -> Any:
    """Read a file of version 7.3 as SciPy gives the earlier ones.

    HDF5 has MATLAB's axes in reverse.
    """
    if hasattr(node, "items"):
        return {name: _from_hdf5(child) for name, child in node.items() if name[0] != "#"}
    kind = np.asarray(node.attrs.get("MATLAB_class", "double")).astype(str).item()
    if node.attrs.get("MATLAB_empty") or node.nbytes > MAX_BYTES:
        return np.zeros(0)
    values = np.asarray(node).T
    if values.dtype == object:
        is_row = values.squeeze().ndim < 2
        return [_from_hdf5(node.file[cell]) for cell in values.ravel()] if is_row else None
    if kind == "char":
        rows = [row.astype("<u2").tobytes().decode("utf-16-le") for row in np.atleast_2d(values)]
        return rows if len(rows) > 1 else rows[0]
    return values.squeeze() if kind.startswith(_NUMERIC_CLASSES) else None


def _flattened(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Return the fields of a struct as struct.field, and cell arrays of one row
    or column as lists.
    """
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        elif isinstance(value, np.ndarray) and value.dtype.kind in "OU" and value.ndim < 2:
            yield prefix + name, list(value.ravel())
        elif not name.startswith("__"):
            yield prefix + name, value


def _matrix(value: Any) -> np.ndarray | None:
    """Return a matrix as it is, a vector as one column, and a cell array of regions as a column
    each.
    """
    if isinstance(value, list):
        cells: list[Any] = [_matrix(cell) for cell in value]
        # CONN leaves a covariate empty, as when no scan was scrubbed.
        full = [m for m, cell in zip(cells, value, strict=True) if getattr(cell, "size", 1)]
        if any(cell is None for cell in full) or len({len(cell) for cell in full}) != 1:
            return None
        # Cells that are all as wide are more likely runs or subjects than regions.
        if len({cell.shape[1] for cell in full}) == 1 and full[0].shape[1] > 1:
            return None
        blank = np.full(len(full[0]), np.nan)
        return np.column_stack([blank if cell is None else cell[:, 0] for cell in cells])
    real = isinstance(value, np.ndarray) and value.dtype.kind in "iuf"
    return value.reshape(len(value), -1) if real and value.ndim in (1, 2) and value.size else None
