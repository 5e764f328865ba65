"""Raw runs laid end to end, each without its own level and drift, and on its own scale."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg

from tvp_core.errors import InputError
from tvp_tvar.hybrid.faults import jump_warning, wild_scans, wild_warning
from tvp_tvar.inputs.checked import checked_run, runs_in
from tvp_tvar.inputs.spectrum import low_pass_warning
from tvp_tvar.shared.wording import listed

FEWEST_SCANS = 10
# The relative size below which a series holds nothing but rounding.
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Scans:
    """The table is `drift + scale * series`, but for its censored rows, which are 0 in `series`."""

    names: list[str]
    series: np.ndarray  # (rows, N)
    drift: np.ndarray  # (rows, N)
    scale: np.ndarray  # (rows, N), the same throughout a run
    censored: np.ndarray  # (rows,)
    runs: np.ndarray  # (rows,): the number of each row's run, from 1
    drift_terms: np.ndarray  # (rows, terms), of which the drift is a sum
    regressor_names: list[str]
    regressors: np.ndarray  # (rows, K), as given
    filtered: str  # a warning, if the series seem to be low-pass filtered
    notes: list[str]


def standardise(
    y: Any, drift_period: float | None, censor: Any = None, regressors: Any = None
) -> Scans:
    """Check one table or a list of runs, and join them. A censored row's values are never read."""
    given = _by_run(y, censor, regressors)
    tables: list[pd.DataFrame] = []
    masks, signals, bases, notes = [], [], [], []
    for number, parts in enumerate(given, 1):
        place = f"run {number}: " if len(given) > 1 else ""
        try:
            run = checked_run(*parts)
            table = pd.DataFrame(run.values, columns=run.names)
            table = _matched(table, tables[0]) if tables else table
            if any(map(table.equals, tables)):
                raise InputError("it is a copy of an earlier run, whose evidence would count twice")
            wild = wild_scans(run.values)
            bases.append(_drift_of(table, run.censored | wild, drift_period))
        except InputError as error:
            raise InputError(f"{place}{error}") from None
        tables.append(table)
        masks.append(run.censored | wild)
        signals.append(pd.DataFrame(run.regressors, columns=run.regressor_names))
        faults = wild_warning(wild), jump_warning(run.values), *run.notes
        notes += [place + text for text in faults if text]

    values, censored = np.nan_to_num(np.vstack(tables)), np.concatenate(masks)
    runs = np.repeat(np.arange(1, len(given) + 1), list(map(len, masks)))
    terms = linalg.block_diag(*bases)
    series, drift, scale = z_scores(values, terms, censored, runs)
    series[censored] = 0
    # A regressor that a run lacks is constant there, and so has no effect on it.
    joined = pd.concat(signals, ignore_index=True).fillna(0.0)
    varies = z_scores(joined.to_numpy(float), terms, censored, runs)[2].any(axis=0)
    notes += [
        f"Regressor {name!r} is left out: in the scans that are used it holds nothing but drift."
        for name in joined.columns[~varies]
    ]
    with_gaps = np.where(censored[:, None], np.nan, series)
    filtered = (low_pass_warning(with_gaps[runs == number]) for number in np.unique(runs))
    return Scans(
        names=list(tables[0]),
        series=series,
        drift=drift,
        scale=scale,
        censored=censored,
        runs=runs,
        drift_terms=terms,
        regressor_names=list(joined.columns[varies]),
        regressors=joined.to_numpy(float)[:, varies],
        filtered=next(filter(None, filtered), ""),
        notes=notes,
    )


def drift_basis(rows: int, period: float | None, usable: int) -> np.ndarray:
    """(rows, terms): a constant, and with a `period` a line and the cosines that are that slow."""
    time = (np.arange(rows) + 0.5) / rows
    if period is None:
        return np.ones((rows, 1))
    cosines = int(2 * rows / period)
    if cosines > usable / 2:
        raise InputError(
            f"drift_period={period:g} would remove {cosines} cosines from {usable} usable scans. "
            "It is in scans, not seconds or hertz; the default is 64. For seconds, give "
            "`drift_seconds` and `tr`."
        )
    # Cosines are level at both ends, so alone they would leave the ends of a trend behind.
    return np.column_stack([time, np.cos(np.pi * np.outer(time, np.arange(cosines + 1)))])


def z_scores(
    values: np.ndarray, terms: np.ndarray, censored: np.ndarray, runs: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Z-scores about the drift, the drift, and the scale, which is 0 where nothing is left.

    Each run has a scale of its own; without `runs`, all rows share one.
    """
    kept, runs = ~censored, np.ones(len(values)) if runs is None else runs
    each = [runs == number for number in np.unique(runs)]
    unit, spread = np.empty(values.shape), np.empty(values.shape)
    for rows in each:
        size = np.abs(values[rows & kept]).max(axis=0)
        unit[rows] = np.where(size > 0, size, 1)  # squares of extreme values would overflow
    drift = terms @ np.linalg.lstsq(terms[kept], (values / unit)[kept], rcond=1e-8)[0]
    rest = values / unit - drift
    for rows in each:
        spread[rows] = rest[rows & kept].std(axis=0, ddof=1)
    spread[spread <= _ROUNDING] = 0
    return rest / np.where(spread > 0, spread, np.inf), drift * unit, spread * unit


def _by_run(y: Any, censor: Any, regressors: Any) -> list[tuple[Any, Any, Any]]:
    if not (isinstance(y, list | tuple) and any(map(_is_table, y))):
        return runs_in(y, censor, regressors)
    for name, given in (("censor", censor), ("regressors", regressors)):
        if given is not None and not (isinstance(given, list | tuple) and len(given) == len(y)):
            raise InputError(
                f"y is a list of {len(y)} runs, so {name} must be a list with an entry for each; "
                "an entry may be None"
            )
    absent = [None] * len(y)
    entries = zip(y, censor or absent, regressors or absent, strict=True)
    return [run for entry in entries for run in runs_in(*entry)]


def _is_table(part: Any) -> bool:
    """As against a row of numbers."""
    if isinstance(part, list | tuple):
        return len(part) > 0 and isinstance(part[0], list | tuple | np.ndarray)
    return getattr(part, "ndim", 0) > 1 or hasattr(part, "data_vars") or isinstance(part, dict)


def _matched(table: pd.DataFrame, first: pd.DataFrame) -> pd.DataFrame:
    """With its series in the order of the first run's."""
    differences = {
        "lacks": first.columns.difference(table.columns),
        "also has": table.columns.difference(first.columns),
    }
    if words := [f"{verb} {listed(list(some))}" for verb, some in differences.items() if len(some)]:
        raise InputError(f"its series are not those of run 1: it {' and '.join(words)}")
    return table[first.columns]


def _drift_of(table: pd.DataFrame, censored: np.ndarray, period: float | None) -> np.ndarray:
    """One run's drift terms. Refuses a run, or a series, of which they would leave nothing."""
    values, kept = np.nan_to_num(table.to_numpy()), ~censored
    if kept.sum() < FEWEST_SCANS:
        raise InputError(
            f"too few rows: a run needs at least {FEWEST_SCANS} that are not censored, and y has "
            f"{kept.sum()}. Time must run down the rows."
        )
    basis = drift_basis(len(values), period, kept.sum())
    for column in np.flatnonzero(z_scores(values, basis, censored)[2][0] == 0):
        constant = np.ptp(values[kept, column]) <= _ROUNDING * np.abs(values[:, column]).max()
        problem = "constant" if constant else "nothing but drift, like a counter"
        raise InputError(f"series {table.columns[column]!r} is {problem}; leave it out")
    return basis
