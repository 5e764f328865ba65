"""The series that the paper's model sees: checked, detrended if asked, and z-scored."""

from pathlib import Path

from tvp_core.errors import InputError
from tvp_core.validation import check_series
from tvp_tvar.inputs.standardise import standardise
from workflow_scripts.common.files import read_tsv, write_series
from workflow_scripts.sources.dataset import naming_run


def main(regions: Path, lags: int, detrend: bool, series: Path) -> None:
    """Refuse series that cannot be fitted, and write the others standardised."""
    frame = read_tsv(regions, text=())
    rows, count = frame.shape
    with naming_run(regions.stem):
        if censored := int(frame.isna().all(axis=1).sum()):
            raise InputError(
                f"{censored} of its {rows} scans are censored or have no values, and the paper's "
                "method needs an unbroken run. The hybrid analysis can leave scans out "
                "(docs/hybrid.md); `drop_scans` removes those at the start or end. If a note "
                "took real scans for filled ones, set `censor: {filled_rows: false}`"
            )
        if count < 2:
            raise InputError(
                f"a network needs two series or more, and there is only {frame.columns[0]!r}"
            )
        if rows <= count:
            raise InputError(
                f"too few rows: {rows} scans allow at most {rows - 1} series, and there are "
                f"{count}. Choose fewer with `regions`"
            )
        check_series(frame, lags)
        frame = standardise(frame, detrend)
        check_series(frame, lags)  # series that differed only by a trend are now collinear
    write_series(frame, series)
