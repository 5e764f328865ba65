"""The one door for a run: its series, mask and regressors, from a file or from Python."""

from dataclasses import dataclass
from itertools import accumulate, pairwise, starmap
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_tvar.inputs.frames import as_frame, finite_values, in_order_of, numbers_of, series_in
from tvp_tvar.inputs.gaps import filled_rows, flagged_scans, without_gaps
from tvp_tvar.inputs.tables.text import collected_notes, warn
from tvp_tvar.shared.wording import listed


@dataclass(frozen=True)
class CheckedRun:
    names: list[str]
    values: np.ndarray  # (scans, series), NaN at the censored scans
    censored: np.ndarray
    regressor_names: list[str]
    regressors: np.ndarray  # (scans, regressors), with no gap
    confounds: pd.DataFrame  # (scans, confounds), with no gap
    notes: list[str]  # what was assumed
    all_names: list[str]  # `names` and the empty regions, in the table's order


def checked_run(
    y: Any,
    censor: Any = None,
    regressors: Any = None,
    confounds: Any = None,
    allow_empty: bool = False,
) -> CheckedRun:
    """Clean and check one run. A censored scan's values are never read.

    Each argument is an array or a labelled table, with a row for each scan. A run that has
    passed comes out of a second pass unchanged. With `allow_empty`, a region that has no value
    in any scan, or only 0, is in `all_names` alone, and the caller tells the user of it.
    """
    with collected_notes() as notes:
        frame = series_in(y, allow_empty)
        all_names = list(frame)
        if allow_empty:
            frame = _without_empty_regions(frame)
        values = numbers_of(frame)
        empty = frame.isna().all(axis=1).to_numpy()
        flags = np.zeros((len(frame), 0)) if censor is None else _flags(censor, frame)
        remedy = "Pass `censor == 0` if 1 or True means keep, as in AFNI's files."
        censored = empty | flagged_scans(flags, ~empty, "censor", remedy)
        if len(unmarked := np.flatnonzero(empty & ~(flags == 1).any(axis=1))):
            warn(f"Scans with no values are censored: {listed(unmarked + 1)}.")
        censored |= filled_rows(values, ~censored)
        if censored.all():
            raise InputError(f"all {len(frame)} scans of y are censored or have no values")
        values = np.where(censored[:, None], np.nan, finite_values(frame, ~censored))
        regressor_names, given = _signals(regressors, "regressor", frame, censored)
        confound_names, nuisance = _signals(confounds, "confound", frame, censored)
    if frame.shape[1] < 2:
        raise InputError("y has one series, and a network needs at least two")
    removed = pd.DataFrame(nuisance, columns=confound_names)
    return CheckedRun(
        list(frame), values, censored, regressor_names, given, removed, notes, all_names
    )


def runs_in(
    y: Any, censor: Any = None, regressors: Any = None, confounds: Any = None
) -> list[tuple[Any, ...]]:
    """Return the four arguments for each run, where `read_table` found that a file has several."""
    lengths = getattr(y, "attrs", {}).get("run_lengths")
    if not lengths or sum(lengths) != len(y):
        return [(y, censor, regressors, confounds)]
    tables: list[Any] = [None if censor is None else _flags(censor, y)]
    for kind, table in (("regressor", regressors), ("confound", confounds)):
        if table is not None:
            table = in_order_of(y, as_frame(table, f"{kind}s", kind), f"{kind}s")
        tables.append(table)
    return [
        (y[rows], *(None if table is None else table[rows] for table in tables))
        for rows in starmap(slice, pairwise(accumulate(lengths, initial=0)))
    ]


def _without_empty_regions(frame: pd.DataFrame) -> pd.DataFrame:
    """Drop the columns that hold nothing but 0 or missing values, as outside a scan's field."""
    empty = (frame.isna().to_numpy() | (numbers_of(frame) == 0)).all(axis=0)
    if empty.any() and (~empty).sum() < 2:
        raise InputError(
            "a network needs at least two series, and these hold only 0 or no value: "
            f"{listed(list(frame.columns[empty]))}"
        )
    return frame.loc[:, ~empty]


def _flags(censor: Any, series: pd.DataFrame) -> np.ndarray:
    flags = as_frame(censor, "censor")
    flags = flags.T.reset_index(drop=True) if len(flags) == 1 else flags
    if len(flags) != len(series):
        raise InputError(
            "censor must hold True (leave the scan out) or False for each of the "
            f"{len(series)} rows of y, but has {len(flags)} values. If they are positions, "
            "pass np.isin(np.arange(len(y)), positions to leave out)."
        )
    return numbers_of(in_order_of(series, flags, "censor"))


def _signals(
    table: Any, kind: str, series: pd.DataFrame, censored: np.ndarray
) -> tuple[list[str], np.ndarray]:
    """Return the names and the (scans, K) values of the regressors or confounds, without gaps."""
    if table is None or (frame := as_frame(table, f"{kind}s", kind)).empty:
        return [], np.zeros((len(series), 0))
    frame = in_order_of(series, frame, f"{kind}s")
    if (empty := frame.isna().all()).any() and not empty.all():
        warn(f"{kind.title()}s with no value were left out: {listed(list(frame.columns[empty]))}.")
        frame = frame.loc[:, ~empty]
    # A difference between scans has no first value. A stimulus in a censored scan still counts.
    needed = ~censored
    needed[0] &= not frame.iloc[1:2].notna().all(axis=None)
    try:
        return list(frame), without_gaps(finite_values(frame, needed))
    except InputError as error:
        raise InputError(f"{kind}s: {error}") from None
