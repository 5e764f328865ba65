"""Putting series on the scale that the priors expect."""

import numpy as np
import pandas as pd

from tvp_core.errors import InputError

_ROUNDING = 1e-10


def standardise(frame: pd.DataFrame, detrend: bool, fit_rows: int | None = None) -> pd.DataFrame:
    """Z-scores by the sample standard deviation, with all estimates from the first `fit_rows`."""
    values = frame.to_numpy(dtype=float)
    design = np.vander(np.linspace(-1, 1, len(values)), 2 if detrend else 1)
    residuals = values - design @ np.linalg.lstsq(design[:fit_rows], values[:fit_rows])[0]
    spread = residuals[:fit_rows].std(axis=0, ddof=1)
    for name in frame.columns[spread <= _ROUNDING * np.abs(values[:fit_rows]).max(axis=0)]:
        raise InputError(f"series {name!r} is {'a straight line' if detrend else 'constant'}")
    return pd.DataFrame(residuals / spread, columns=frame.columns)
