"""From standardised scans to the regression on their lags, which the sampler sees."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.hybrid.faults import lost_dimensions, refuse_copies
from tvp_tvar.hybrid.lagged.model import Design
from tvp_tvar.hybrid.settings import HybridSettings
from tvp_tvar.hybrid.standardising import FEWEST_SCANS, Scans, standardise, z_scores
from tvp_tvar.shared.autoregression import lagged

# Shares of the scans that a run could have given: what must be left, and what is a heavy loss.
_LEAST_SHARE, _HEAVY_LOSS = 0.25, 0.5
_LEAST_ERROR_SD = 1e-3
# Filtered series with less error than this, given their own past, have lagged connections even
# when they come from different people, and their chains do not agree.
_TOO_FILTERED = 1 / 3
_SUMS = (
    "Usually one is a sum of others, their mean was regressed out, or many confounds were. A sum "
    "or a removed mean also creates same-scan connections, above all among few series: leave the "
    "sum out, or keep the mean in."
)


@dataclass(frozen=True)
class Run(Scans):
    """One run, or several end to end, ready to be sampled."""

    design: Design
    basis: np.ndarray  # (rows, terms): all that was projected out of the design's series

    def design_of(self, y: np.ndarray) -> Design:
        """Of other values in these scans, such as a surrogate's, prepared as the run's were."""
        series = z_scores(y, self.drift_terms, self.censored, self.runs)[0]
        return _design(self, series, self.basis, self.design.z, self.design.usable)


def prepare(y: Any, settings: HybridSettings, censor: Any = None, regressors: Any = None) -> Run:
    """Check raw series and bring them to the lagged model's form, or refuse them."""
    run, why_not = with_lags(
        standardise(y, settings.drift_period, censor, regressors), settings.lags
    )
    if not isinstance(run, Run):
        raise InputError(why_not or "lags must be at least 1")
    return run


def with_lags(scans: Scans, lags: int) -> tuple[Scans, str]:
    """A `Run` if lags are wanted and can be fitted. Otherwise `scans`, and why they cannot be."""
    usable = _usable(scans, lags)
    regressors = z_scores(scans.regressors, scans.drift_terms, scans.censored)[0]
    kept, count = ~scans.censored, regressors.shape[1]
    if count > kept.sum() / 2:
        raise InputError(
            f"{count} regressors are too many for {kept.sum()} scans: at most {kept.sum() // 2} "
            "fit. Use fewer, or join this run with the subject's others."
        )
    everything = np.hstack([scans.drift_terms, regressors])
    rest = _without(scans.series, everything, kept)[kept]
    refuse_copies(scans.series[kept], rest, scans.names)
    lost = lost_dimensions(rest, len(rest) - everything.shape[1], bool(scans.filtered))
    size, after = len(scans.names), " once the regressors are removed" * bool(count)
    collinear = f"the {size} series span only {size - lost} dimensions{after}"
    if lags and lost:
        return scans, _why_not(scans, collinear)
    if not lags:
        notes = [f"{collinear.capitalize()}. {_SUMS}"] if lost and not scans.filtered else []
        return replace(scans, notes=notes + scans.notes), ""

    notes, basis = [], scans.drift_terms
    if count * (lags + 1) > usable.sum() / 2:
        basis, regressors = everything, regressors[:, :0]
        notes.append(
            f"{count} regressors are too many to fit at {lags + 1} delays each in {usable.sum()} "
            "scans, so they were regressed out before the lags were fitted, without delays. That "
            "suits nuisance signals such as motion, but a stimulus may still seem a connection."
        )
    if (loss := 1 - usable.sum() / _possible(scans, lags)) > _HEAVY_LOSS:
        notes.append(
            f"Censoring costs {loss:.0%} of the run, so weak connections will be missed. Each "
            "censored scan also costs those that have it as a lag: fewer `lags` would keep more."
        )
    z = _delayed(regressors, scans.runs, lags, usable.sum())
    design = _design(scans, scans.series, basis, z, usable)
    if scans.filtered and (error := np.median(design.error_sd)) < _TOO_FILTERED:
        return scans, _why_not(scans, f"a typical one is {1 - error**2:.0%} given by its own past")
    return Run(**vars(replace(scans, notes=notes + scans.notes)), design=design, basis=basis), ""


def _why_not(scans: Scans, sign: str) -> str:
    if scans.filtered:
        return (
            f"Lags were left out: the series seem to be low-pass filtered, and {sign}. A "
            "filter mixes each scan with its past and future, which the same-scan network allows "
            "for and lags cannot. For lagged connections, use unfiltered series."
        )
    return f"Lags were left out: {sign}, so their effects cannot be told apart. {_SUMS}"


def _design(
    scans: Scans, series: np.ndarray, basis: np.ndarray, z: np.ndarray, usable: np.ndarray
) -> Design:
    if basis.shape[1] > scans.drift_terms.shape[1]:
        series = _without(series, basis, ~scans.censored)
    series, lags = np.where(scans.censored[:, None], 0, series), len(series) - len(usable)
    past = lagged(series, lags)
    return Design(
        y=np.ascontiguousarray(series[lags:].T),
        x=np.ascontiguousarray(past.reshape(len(usable), -1).T),
        z=z,
        usable=usable,
        error_sd=_error_sd(past[usable], series[lags:][usable]),
    )


def _without(series: np.ndarray, terms: np.ndarray, kept: np.ndarray) -> np.ndarray:
    return series - terms @ np.linalg.lstsq(terms[kept], series[kept], rcond=1e-8)[0]


def _possible(scans: Scans, lags: int) -> int:
    """How many scans have a full set of lags in their own run."""
    return int(np.maximum(np.bincount(scans.runs) - lags, 0).sum())


def _usable(scans: Scans, lags: int) -> np.ndarray:
    """For each row after the first `lags`: are it and all its lags uncensored, and of one run?"""
    censored, runs = scans.censored, scans.runs
    possible, needed = _possible(scans, lags), FEWEST_SCANS * (max(lags, 1) + 1)
    if possible < needed:
        raise InputError(
            f"too few rows: lags={lags} needs at least {needed + lags * runs[-1]}, and y has "
            f"{len(runs)}. Time must run down the rows."
        )
    usable = np.convolve(censored, np.ones(lags + 1), "valid") == 0
    usable &= runs[lags:] == runs[: len(usable)]
    needed = max(needed, int(np.ceil(_LEAST_SHARE * possible)))
    if usable.sum() < needed:
        cost = f", and each also costs the {lags} after it" * bool(lags)
        raise InputError(
            f"too little is left after censoring: {censored.sum()} of {len(censored)} scans are "
            f"censored{cost}, which leaves {usable.sum()} where {needed} are needed. Censor fewer, "
            f"{'lower `lags`, ' * bool(lags)}or leave this run out."
        )
    return usable


def _delayed(regressors: np.ndarray, runs: np.ndarray, lags: int, usable: int) -> np.ndarray:
    """(delays K, T): each regressor now and at earlier scans; before a run it is as at its start.

    A stimulus that reaches two series at different delays lets one predict the other, unless the
    model holds the stimulus at those delays and at the `lags` beyond, where own lags echo it.
    """
    count, starts = regressors.shape[1], np.searchsorted(runs, runs[lags:])
    delays = np.clip(usable // (4 * max(count, 1)), lags + 1, 2 * lags + 1)
    rows = np.maximum(np.arange(lags, len(regressors)) - np.arange(delays)[:, None], starts)
    return regressors[rows].transpose(0, 2, 1).reshape(delays * count, rows.shape[1])


def _error_sd(past: np.ndarray, present: np.ndarray) -> np.ndarray:
    """Of each series' least-squares regression on its own lags."""
    own = past.transpose(2, 0, 1)
    residuals = present.T - (own @ (np.linalg.pinv(own) @ present.T[..., None]))[..., 0]
    variance = (residuals**2).sum(axis=1) / (len(past) - past.shape[1])
    return np.maximum(np.sqrt(variance), _LEAST_ERROR_SD)
