"""The series that the model sees: checked, detrended if asked, and z-scored."""

from pathlib import Path

from tvp_core.errors import InputError
from tvp_core.validation import check_series
from tvp_tvar.inputs.standardise import standardise
from workflow_scripts.common.files import read_tsv, write_tsv
from workflow_scripts.common.script import run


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
