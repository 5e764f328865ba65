"""From a raw table to the regression that the sampler sees: drift out, z-scores, censoring."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_core.validation import as_numbers
from tvp_tvar.hybrid.lagged.model import Design
from tvp_tvar.hybrid.settings import HybridSettings
from tvp_tvar.shared.autoregression import lagged

# What must be left of a run: scans for each lag, and a share of those that it could have given.
FEWEST_SCANS_PER_LAG = 10
LEAST_SHARE = 0.25
# Relative sizes below which a series holds nothing but rounding, or nothing of its own.
_ROUNDING = 1e-10
_COLLINEAR = 1e-6
_LEAST_ERROR_SD = 1e-3


@dataclass(frozen=True)
class Run:
    """The table is `drift + scale * series`, but for its censored rows, which are 0 in `series`."""

    names: list[str]
    series: np.ndarray  # (rows, N)
    drift: np.ndarray  # (rows, N)
    scale: np.ndarray  # (N,)
    censored: np.ndarray  # (rows,)
    regressor_names: list[str]
    regressors: np.ndarray  # (rows, K), as given
    design: Design
    notes: list[str]


def prepare(y: Any, settings: HybridSettings, censor: Any = None, regressors: Any = None) -> Run:
    """Check a table and bring it to the model's scale. A censored row's values are never read."""
    censored = _as_mask(censor, y)
    values, names = as_numbers(y if censored is None else _blanked(y, censored))
    if censored is None:
        censored = np.zeros(len(values), bool)
    if len(names) < 2:
        raise InputError("y has one series, and a network needs at least two")
    lags = settings.lags
    usable = _usable(censored, lags)
    basis = drift_basis(len(values), settings.drift_period, usable.sum())

    series, drift, scale = _standardised(values, basis, ~censored)
    for column in np.flatnonzero(scale == 0):
        constant = np.ptp(values[~censored, column]) <= _ROUNDING * np.abs(values[:, column]).max()
        problem = "constant" if constant else "nothing but drift, like a counter"
        raise InputError(f"series {names[column]!r} is {problem}; leave it out")
    series[censored] = 0
    _refuse_copies(series[~censored], names, (~censored).sum() - basis.shape[1])

    given, regressor_names, notes = _checked_regressors(regressors, censored, basis)
    z = _delayed(_standardised(given, basis, ~censored)[0], lags, usable.sum())
    past, present = lagged(series, lags)[usable], series[lags:][usable]
    design = Design(
        y=np.ascontiguousarray(series[lags:].T),
        x=np.ascontiguousarray(lagged(series, lags).reshape(len(usable), -1).T),
        z=z,
        usable=usable,
        error_sd=_error_sd(past, present),
    )
    return Run(names, series, drift, scale, censored, regressor_names, given, design, notes)


def drift_basis(rows: int, period: float | None, usable: int) -> np.ndarray:
    """(rows, terms): a constant, and with a `period` a line and the cosines that are that slow."""
    time = (np.arange(rows) + 0.5) / rows
    if period is None:
        return np.ones((rows, 1))
    cosines = int(2 * rows / period)
    if cosines > usable / 2:
        raise InputError(
            f"drift_period={period} would remove {cosines} cosines from {usable} usable scans. "
            "It is in scans, not seconds or hertz; the default is 64."
        )
    # Cosines are level at both ends, so alone they would leave the ends of a trend behind.
    return np.column_stack([time, np.cos(np.pi * np.outer(time, np.arange(cosines + 1)))])


def _as_mask(censor: Any, y: Any) -> np.ndarray | None:
    if censor is None:
        return None
    mask = np.asarray(censor)
    if mask.shape != (len(y),) or not np.isin(mask, (0, 1)).all():
        raise InputError(
            f"censor must hold True (leave the scan out) or False for each of the {len(y)} rows "
            f"of y; it has shape {mask.shape} and begins {mask.ravel()[:5].tolist()}"
        )
    return mask.astype(bool)


def _blanked(table: Any, blank: np.ndarray) -> Any:
    """A copy of an array or DataFrame with 0 in the rows or cells marked."""
    cells: np.ndarray = np.ma.array(table, dtype=object, copy=True).filled(np.nan)
    cells[blank] = 0.0
    return type(table)(cells, columns=table.columns) if hasattr(table, "columns") else cells


def _usable(censored: np.ndarray, lags: int) -> np.ndarray:
    """For each row after the first `lags`: are it and all its lags uncensored?"""
    possible, needed = len(censored) - lags, FEWEST_SCANS_PER_LAG * (lags + 1)
    if possible < needed:
        raise InputError(
            f"too few rows: lags={lags} needs at least {needed + lags}, and y has {len(censored)}. "
            "Time must run down the rows."
        )
    usable = np.convolve(censored, np.ones(lags + 1), "valid") == 0
    needed = max(needed, int(np.ceil(LEAST_SHARE * possible)))
    if usable.sum() < needed:
        raise InputError(
            f"too little is left after censoring: {censored.sum()} of {len(censored)} scans are "
            f"censored, and each also costs the {lags} after it, which leaves {usable.sum()} where "
            f"{needed} are needed. Censor fewer, lower `lags`, or leave this run out."
        )
    return usable


def _standardised(
    values: np.ndarray, basis: np.ndarray, kept: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Z-scores about the drift, the drift, and the scale, which is 0 where nothing is left."""
    size = np.abs(values[kept]).max(axis=0)
    unit = np.where(size > 0, size, 1)  # squares of extreme values would overflow
    drift = basis @ np.linalg.lstsq(basis[kept], values[kept] / unit, rcond=1e-8)[0]
    rest = values / unit - drift
    spread = rest[kept].std(axis=0, ddof=1)
    spread[spread <= _ROUNDING] = 0
    return rest / np.where(spread > 0, spread, np.inf), drift * unit, spread * unit


def _refuse_copies(series: np.ndarray, names: list[str], freedom: int) -> None:
    """With more series than scans, any is a sum of the others, so only copies can be seen."""
    correlation = np.triu(np.abs(np.corrcoef(series.T)), 1)
    for first, second in np.argwhere(correlation > 1 - _COLLINEAR**2):
        raise InputError(f"series {names[second]!r} is a copy of {names[first]!r}; leave one out")
    rank = np.linalg.matrix_rank(series, rtol=_COLLINEAR)
    if rank < min(len(names), freedom) and len(names) < freedom:
        raise InputError(
            f"the {len(names)} series are collinear: they span only {rank} dimensions. Usually "
            "they were low-pass filtered, or one is a sum or mean of others. Use unfiltered "
            f"series, or leave out {len(names) - rank}."
        )


def _checked_regressors(
    table: Any, censored: np.ndarray, basis: np.ndarray
) -> tuple[np.ndarray, list[str], list[str]]:
    """The regressors that hold more than drift, their names, and notes on the others."""
    if table is None or np.size(table) == 0:
        return np.zeros((len(censored), 0)), [], []
    if len(table) != len(censored):
        raise InputError(f"regressors has {len(table)} rows, and y has {len(censored)}")
    table = table.to_frame() if hasattr(table, "to_frame") else table
    cells: np.ndarray = np.ma.array(table, dtype=object).filled(np.nan)
    # A censored scan's regressors may be missing. A stimulus shown during it still counts.
    missing = ((cells != cells).T & censored).T
    try:
        values, names = as_numbers(_blanked(table, missing))
    except InputError as error:
        raise InputError(f"regressors: {error}") from None
    if not hasattr(table, "columns"):
        names = [f"regressor{number}" for number in range(1, len(names) + 1)]
    values = np.where(missing.reshape(values.shape), values[~censored].mean(axis=0), values)
    varies = _standardised(values, basis, ~censored)[2] > 0
    notes = [
        f"Regressor {name!r} is left out: in the scans that are used it holds nothing but drift."
        for name, kept in zip(names, varies, strict=True)
        if not kept
    ]
    return values[:, varies], np.array(names)[varies].tolist(), notes


def _delayed(regressors: np.ndarray, lags: int, usable: int) -> np.ndarray:
    """(delays K, T): each regressor now and at earlier scans; before the run it is as at its start.

    A stimulus that reaches two series at different delays lets one predict the other, unless the
    model holds the stimulus at those delays and at the `lags` beyond, where own lags echo it.
    """
    count = regressors.shape[1]
    if count * (lags + 1) > usable / 2:
        raise InputError(
            f"{count} regressors, each at {lags + 1} delays, are too many for {usable} usable "
            f"scans: at most {usable // (2 * lags + 2)} fit. Regress some out beforehand."
        )
    delays = np.clip(usable // (4 * max(count, 1)), lags + 1, 2 * lags + 1)
    rows = np.maximum(np.arange(lags, len(regressors)) - np.arange(delays)[:, None], 0)
    return regressors[rows].transpose(0, 2, 1).reshape(delays * count, rows.shape[1])


def _error_sd(past: np.ndarray, present: np.ndarray) -> np.ndarray:
    """Of each series' least-squares regression on its own lags."""
    own = past.transpose(2, 0, 1)
    residuals = present.T - (own @ (np.linalg.pinv(own) @ present.T[..., None]))[..., 0]
    variance = (residuals**2).sum(axis=1) / (len(past) - past.shape[1])
    return np.maximum(np.sqrt(variance), _LEAST_ERROR_SD)
