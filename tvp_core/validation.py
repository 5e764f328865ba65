"""Refusing series that the model cannot be fitted to, and warning of those it does not suit."""

import warnings
from typing import Any

import numpy as np

from tvp_core.errors import InputError

# Relative size below which a series holds nothing of its own but rounding.
_CONSTANT = 1e-13
_COLLINEAR = 1e-7
# What the priors suit: the SD over sqrt(omega_scale), and the size of the mean over the SD.
_SUITABLE_SD, _SUITABLE_MEAN = (0.2, 10), 3


def check_series(y: Any, lags: int) -> tuple[np.ndarray, list[str]]:
    """Return `y` as a float64 (rows, series) array with its names, or refuse it as unfit."""
    values, names = as_numbers(y)
    rows, n_series = values.shape
    if rows < lags + 3:
        raise InputError(f"too few rows: lags={lags} needs at least {lags + 3}, and y has {rows}")
    if rows <= n_series:
        raise InputError(
            f"too few rows: {n_series} series need at least {n_series + 1}, and y has {rows}. "
            "Time must run down the rows: is the table transposed?"
        )
    size = np.abs(values).max(axis=0)
    constant = np.flatnonzero(np.ptp(values, axis=0) <= _CONSTANT * size)
    if constant.size:
        raise InputError(f"series {names[constant[0]]!r} is constant")
    _refuse_collinear(values / size, names)
    return values, names


def warn_about_scale(values: np.ndarray, names: list[str], omega_scale: float) -> None:
    """Warn of series that are far from zero mean and unit size.

    The model has no intercept, and its priors expect errors and effects of about unit size.
    """
    with np.errstate(all="ignore"):
        mean, sd = values.mean(axis=0), values.std(axis=0)
    least, most = np.sqrt(omega_scale) * np.array(_SUITABLE_SD)
    unsuitable = np.flatnonzero((sd < least) | (sd > most) | (np.abs(mean) > _SUITABLE_MEAN * sd))
    if unsuitable.size:
        first = unsuitable[0]
        warnings.warn(
            f"the priors do not suit the scale of {len(unsuitable)} of the {len(names)} series: "
            f"{names[first]!r} has mean {mean[first]:.4g} and SD {sd[first]:.3g}. Estimates and "
            "forecasts may be far off. Standardise first: (y - y.mean(axis=0)) / y.std(axis=0).",
            stacklevel=3,
        )


def as_numbers(y: Any) -> tuple[np.ndarray, list[str]]:
    """Return an array or DataFrame as a finite float64 (rows, series) array, with its names."""
    try:
        cells = np.ma.filled(y.astype(float), np.nan) if np.ma.isMaskedArray(y) else np.asarray(y)
    except ValueError:
        raise InputError("the rows of y differ in length") from None
    if cells.ndim == 1:
        cells = cells[:, None]
    if cells.ndim != 2 or cells.shape[1] == 0:
        raise InputError(f"y must be a time-by-series table, not of shape {cells.shape}")
    default_names = (f"y{column + 1}" for column in range(cells.shape[1]))
    names = [str(name) for name in getattr(y, "columns", default_names)]
    values = np.empty(cells.shape)
    for column, name in enumerate(names):
        if name in names[:column]:
            raise InputError(f"two series are named {name!r}")
        values[:, column] = _column_values(cells[:, column], name)
    return values, names


def _column_values(cells: np.ndarray, name: str) -> np.ndarray:
    if cells.dtype.kind in "cmM":
        raise InputError(f"series {name!r} holds {cells.dtype} values, not real numbers")
    for row, cell in enumerate(cells.tolist(), start=1):
        try:
            finite = np.isfinite(float(cell))
        except (TypeError, ValueError):
            raise InputError(f"series {name!r}, row {row}: {cell!r} is not a number") from None
        if not finite:
            raise InputError(f"series {name!r}, row {row}: missing or infinite value ({cell})")
    return cells.astype(float)


def _refuse_collinear(values: np.ndarray, names: list[str]) -> None:
    """Refuse series (rows, series) of which one is a weighted sum of others, and name it."""
    centred = values - values.mean(axis=0)
    # In a QR decomposition, R[j, j] is the size of what the earlier columns leave of column j.
    triangle = np.asarray(np.linalg.qr(centred / np.linalg.norm(centred, axis=0), mode="r"))
    collinear = np.flatnonzero(np.abs(np.diag(triangle)) < _COLLINEAR)
    if not collinear.size:
        return
    column = collinear[0]
    rank = int(np.linalg.matrix_rank(triangle, tol=_COLLINEAR))
    if rank < len(names) - 1:
        raise InputError(
            f"the {len(names)} series have rank {rank}: {len(names) - rank} are collinear with "
            f"the rest, {names[column]!r} first. The usual cause is band-pass filtering, or "
            f"removing many confounds. Use unfiltered series, or at most {rank} of these"
        )
    weights = np.abs(np.linalg.solve(triangle[:column, :column], triangle[:column, column]))
    others = ", ".join(repr(names[i]) for i in np.flatnonzero(weights > 1e-4 * weights.max()))
    raise InputError(f"series {names[column]!r} is collinear with {others}; drop one of them")
