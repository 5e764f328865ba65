"""Raw runs laid end to end, each without its own level, drift and confounds, on its own scale."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_tvar.hybrid.band import filtered_like
from tvp_tvar.hybrid.faults import jump_warning, wild_scans, wild_warning
from tvp_tvar.hybrid.nuisance import Nuisance
from tvp_tvar.hybrid.several_runs import checked_runs, naming_run
from tvp_tvar.inputs.checked import CheckedRun
from tvp_tvar.inputs.gaps import empty_regions_warning
from tvp_tvar.inputs.spectrum import low_pass_edge, low_pass_warning
from tvp_tvar.shared.cautions import Caution, prefixed

FEWEST_SCANS = 10
# The relative size below which a series holds nothing but rounding.
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Scans:
    """The table is `drift + scale * series`, but for its censored rows, which are 0 in `series`."""

    names: list[str]
    all_names: list[str]  # with the regions that are empty, in the table's order
    series: np.ndarray  # (rows, N)
    drift: np.ndarray  # (rows, N), with what the confounds explain
    scale: np.ndarray  # (rows, N), the same throughout a run
    censored: np.ndarray  # (rows,)
    runs: np.ndarray  # (rows,): the number of each row's run, from 1
    nuisance: Nuisance  # the terms of which `drift` is a sum
    confounds: pd.DataFrame  # (rows, any), 0 in a run that lacks one
    regressor_names: list[str]
    regressors: np.ndarray  # (rows, K), as given
    filtered: str  # a warning, if the series seem to be low-pass filtered
    notes: list[str]


def standardised_scans(
    y: Any,
    drift_period: float | None,
    censor: Any = None,
    regressors: Any = None,
    confounds: Any = None,
) -> Scans:
    """Check one table or a list of runs, and join them. A censored row's values are never read."""
    return joined_scans(checked_runs(y, censor, regressors, confounds), drift_period)


def joined_scans(given: list[CheckedRun], drift_period: float | None) -> Scans:
    """Join runs that have passed `checked_runs`, and remove their drift and confounds."""
    masks, notes = [], list[str]()
    for number, run in enumerate(given, 1):
        wild = wild_scans(run.values)
        masks.append(run.censored | wild)
        with naming_run(number, len(given)) as place:
            _refuse_if_nothing_is_left(run, masks[-1], drift_period)
        faults = wild_warning(wild), jump_warning(run.values), *run.notes
        notes += [prefixed(place, text) for text in faults if text]
    names, all_names = given[0].names, given[0].all_names
    if empty := [name for name in all_names if name not in names]:
        notes.append(empty_regions_warning(empty))

    values = np.nan_to_num(np.vstack([run.values for run in given]))
    censored = np.concatenate(masks)
    runs = np.repeat(np.arange(1, len(given) + 1), list(map(len, masks)))
    confounds = _end_to_end(list(map(_confounds_of, given, masks)))
    nuisance = Nuisance.of_runs(runs, ~censored, drift_period, confounds.to_numpy(float))
    series, drift, scale = z_scores(values, nuisance, censored, runs)
    series[censored] = 0

    signals = _end_to_end([pd.DataFrame(r.regressors, columns=r.regressor_names) for r in given])
    varies = z_scores(signals.to_numpy(float), nuisance, censored, runs)[2].any(axis=0)
    removed = "drift and confounds" if confounds.size else "drift"
    for name in signals.columns[~varies]:
        text = f"is left out: in the scans that are used it holds nothing but {removed}."
        notes.append(Caution("idle_regressor", f"Regressor {name!r} {text}"))
    # Confounds that were not filtered would hide a filter, so with any the raw values are judged.
    with_gaps = np.where(censored[:, None], np.nan, values if confounds.size else series)
    filtered = (low_pass_warning(with_gaps[runs == number]) for number in np.unique(runs))
    return Scans(
        names=names,
        all_names=all_names,
        series=series,
        drift=drift,
        scale=scale,
        censored=censored,
        runs=runs,
        nuisance=nuisance,
        confounds=confounds,
        regressor_names=list(signals.columns[varies]),
        regressors=signals.to_numpy(float)[:, varies],
        filtered=next(filter(None, filtered), ""),
        notes=notes,
    )


def z_scores(
    values: np.ndarray, nuisance: Nuisance, censored: np.ndarray, runs: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the z-scores of (rows, N) values about their fit, that fit, and their scale.

    The scale is 0 where nothing is left. Each run has its own; without `runs`, all rows share one.
    """
    kept, runs = ~censored, np.ones(len(values)) if runs is None else runs
    each = [runs == number for number in np.unique(runs)]
    unit, spread = np.empty(values.shape), np.empty(values.shape)
    for rows in each:
        size = np.abs(values[rows & kept]).max(axis=0)
        unit[rows] = np.where(size > 0, size, 1)  # squares of extreme values would overflow
    rest = nuisance.residuals(values / unit, kept)
    for rows in each:
        spread[rows] = rest[rows & kept].std(axis=0, ddof=1)
    spread[spread <= _ROUNDING] = 0
    return rest / np.where(spread > 0, spread, np.inf), values - rest * unit, spread * unit


def _confounds_of(run: CheckedRun, censored: np.ndarray) -> pd.DataFrame:
    """Return a run's confounds, filtered as its series were unless that has been done."""
    if not run.confounds.size:
        return run.confounds
    # The edges are known only to a twentieth of a cycle a scan.
    if 0 < low_pass_edge(run.confounds) < low_pass_edge(run.values) + 0.075:
        return run.confounds
    values = filtered_like(run.confounds.to_numpy(float), run.values, ~censored)
    return pd.DataFrame(values, columns=run.confounds.columns)


def _end_to_end(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Join the runs' columns by name. One that a run lacks is 0 there, and so has no effect."""
    return pd.concat(tables, ignore_index=True).fillna(0.0)


def _refuse_if_nothing_is_left(run: CheckedRun, censored: np.ndarray, period: float | None) -> None:
    """Refuse a run, or a series, of which removing drift and confounds would leave too little."""
    values, kept = np.nan_to_num(run.values), ~censored
    if kept.sum() < FEWEST_SCANS:
        raise InputError(
            f"too few rows: a run needs at least {FEWEST_SCANS} that are not censored, and y has "
            f"{kept.sum()}. Time must run down the rows."
        )
    confounds = run.confounds.to_numpy(float)
    nuisance = Nuisance.of_runs(np.ones(len(kept)), kept, period, confounds)
    if confounds.size and (left := kept.sum() - nuisance.basis(kept).shape[1]) < FEWEST_SCANS / 2:
        raise InputError(
            f"{confounds.shape[1]} confounds and the drift leave the worth of only {left} of its "
            f"{kept.sum()} scans. Remove fewer confounds."
        )
    idle = np.flatnonzero(z_scores(values, nuisance, censored)[2][0] == 0)
    if len(idle):
        column = values[kept, idle[0]]
        problem = "nothing but drift, like a counter"
        if np.ptp(column) <= _ROUNDING * np.abs(column).max():
            problem = "constant"
        elif confounds.size:
            problem = "nothing but drift and confounds"
        raise InputError(f"series {run.names[idle[0]]!r} is {problem}; leave it out")
