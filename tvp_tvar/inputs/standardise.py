"""Putting series on the scale that the priors expect."""

import numpy as np
import pandas as pd

from tvp_core.errors import InputError

_ROUNDING = 1e-10


def standardise(frame: pd.DataFrame, detrend: bool, fit_rows: int | None = None) -> pd.DataFrame:
    """Return z-scores, with all estimates from the first `fit_rows`."""
    trend, scale = trend_and_scale(frame, detrend, fit_rows)
    return pd.DataFrame((frame.to_numpy(dtype=float) - trend) / scale, columns=frame.columns)


def trend_and_scale(
    frame: pd.DataFrame, detrend: bool, fit_rows: int | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Return the (rows, N) mean or straight line, and the sample standard deviation about it."""
    values = frame.to_numpy(dtype=float)
    design = np.vander(np.linspace(-1, 1, len(values)), 2 if detrend else 1)
    trend = design @ np.linalg.lstsq(design[:fit_rows], values[:fit_rows])[0]
    scale = (values - trend)[:fit_rows].std(axis=0, ddof=1)
    flat = frame.columns[scale <= _ROUNDING * np.abs(values[:fit_rows]).max(axis=0)]
    if len(flat):
        raise InputError(f"series {flat[0]!r} is {'a straight line' if detrend else 'constant'}")
    return trend, scale
