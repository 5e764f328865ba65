"""Cut a run in two, and standardise both parts by the first alone."""

from pathlib import Path

from tvp_core.errors import InputError
from tvp_core.validation import check_series
from tvp_tvar.inputs.standardise import standardise
from workflow_scripts.common.files import read_tsv, write_series, write_tsv

# Fewer scores than this give a standard error that means nothing.
FEWEST_HELD_OUT = 10


def main(
    regions: Path, lags: int, train_fraction: float, detrend: bool, train: Path, held_out: Path
) -> None:
    frame = read_tsv(regions, text=())
    n_train = round(train_fraction * len(frame))
    try:
        if len(frame) - n_train < FEWEST_HELD_OUT:
            raise InputError(f"at least {FEWEST_HELD_OUT} must be left to score")
        if n_train <= 2 * lags:
            raise InputError(f"too few rows: an AR({lags}) needs at least {2 * lags + 1}")
        check_series(frame[:n_train], lags)
        frame = standardise(frame, detrend, n_train)
        check_series(frame[:n_train], lags)
    except InputError as error:
        raise InputError(
            f"data set {regions.stem}: prediction.train_fraction {train_fraction} trains on "
            f"{n_train} of {len(frame)} rows: {error}"
        ) from None
    write_series(frame[:n_train], train)
    write_tsv(frame[n_train:], held_out)
