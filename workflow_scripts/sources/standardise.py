"""The series that the model sees: checked, detrended if asked, and z-scored."""

from pathlib import Path

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_core.validation import check_series
from workflow_scripts.common.files import read_tsv, write_tsv
from workflow_scripts.common.script import run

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


def main(regions: Path, lags: int, detrend: bool, series: Path) -> None:
    """Refuse series that cannot be fitted, and write the others standardised."""
    frame = read_tsv(regions, text=())
    try:
        if frame.shape[1] < 2:
            raise InputError(
                f"a network needs two series or more, and there is only {frame.columns[0]!r}"
            )
        check_series(frame, lags)
        frame = standardise(frame, detrend)
        check_series(frame, lags)  # series that differed only by a trend are now collinear
    except InputError as error:
        raise InputError(f"data set {regions.stem}: {error}") from error
    write_tsv(frame, series)


if __name__ == "__main__":
    run(main)
