"""From standardised scans to the regression on their lags, which the sampler sees."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.hybrid.faults import lost_dimensions, refuse_copies
from tvp_tvar.hybrid.lagged.model import Design
from tvp_tvar.hybrid.nuisance import Nuisance, scans_per_usual_tr
from tvp_tvar.hybrid.settings import HybridSettings
from tvp_tvar.hybrid.standardising import FEWEST_SCANS, Scans, standardised_scans, z_scores
from tvp_tvar.shared.autoregression import lagged
from tvp_tvar.shared.cautions import Caution

# Shares of the scans that a run could have given: what must be left, and what is a heavy loss.
_LEAST_SHARE, _HEAVY_LOSS = 0.25, 0.5
_LEAST_ERROR_SD = 1e-3
# The sampler holds every coefficient at every scan, which for more regions takes tens of GB.
MOST_LAGGED_REGIONS = 1_000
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
    removed: Nuisance  # all that was taken out of the design's series

    def design_of(self, y: np.ndarray) -> Design:
        """Prepare other (rows, N) values, such as a surrogate's, as the run's own were."""
        series = z_scores(y, self.nuisance, self.censored, self.runs)[0]
        return _design(self, series, self.removed, self.design.z, self.design.usable)


def prepare(y: Any, settings: HybridSettings, censor: Any = None, regressors: Any = None) -> Run:
    """Check raw series and bring them to the lagged model's form, or refuse them."""
    run, why_not = with_lags(
        standardised_scans(y, settings.drift_period, censor, regressors), settings.lags
    )
    if not isinstance(run, Run):
        raise InputError(why_not or "lags must be at least 1")
    return run


def with_lags(scans: Scans, lags: int, tr: float | None = None) -> tuple[Scans, str]:
    """Return a `Run` if lags are wanted and can be fitted, or else `scans` and why they cannot."""
    size = len(scans.names)
    if lags and size > MOST_LAGGED_REGIONS:
        raise InputError(
            f"lags can be fitted for at most {MOST_LAGGED_REGIONS:,} regions, and there are "
            f"{size:,}. Set `lags=0` (--lags 0) for the same-scan network, or choose fewer regions."
        )
    usable = _usable(scans, lags)
    regressors = z_scores(scans.regressors, scans.nuisance, scans.censored)[0]
    kept, count = ~scans.censored, regressors.shape[1]
    if count > kept.sum() / 2:
        raise InputError(
            f"{count} regressors are too many for {kept.sum()} scans: at most {kept.sum() // 2} "
            "fit. Use fewer, or join this run with the subject's others."
        )
    everything = scans.nuisance.with_shared(regressors)
    rest = everything.residuals(scans.series, kept)[kept]
    refuse_copies(scans.series[kept], rest, scans.names)
    lost = lost_dimensions(rest, max(len(rest) - everything.count, 1), bool(scans.filtered))
    collinear = f"the {size} series span only {size - lost} dimensions"
    if count:
        collinear += " once the regressors are removed"
    if lags and lost:
        return scans, _why_not(scans, collinear)
    notes: list[str] = []
    if not lags:
        if lost and not scans.filtered:
            notes.append(Caution("collinear", f"{collinear.capitalize()}. {_SUMS}"))
        return replace(scans, notes=notes + scans.notes), ""

    removed = scans.nuisance
    if count * (lags + 1) > usable.sum() / 2:
        removed, regressors = everything, regressors[:, :0]
        text = (
            f"{count} regressors are too many to fit at {lags + 1} delays each in {usable.sum()} "
            "scans, so they were regressed out before the lags were fitted, without delays. That "
            "suits nuisance signals such as motion, but a stimulus may still seem a connection."
        )
        notes.append(Caution("many_regressors", text))
    if (loss := 1 - usable.sum() / _possible(scans, lags)) > _HEAVY_LOSS:
        text = (
            f"Censoring costs {loss:.0%} of the run, so weak connections will be missed. Each "
            "censored scan also costs those that have it as a lag: fewer `lags` would keep more."
        )
        notes.append(Caution("heavy_censoring", text))
    z = _delayed(regressors, scans.runs, lags, usable.sum(), tr)
    design = _design(scans, scans.series, removed, z, usable)
    if scans.filtered and (error := np.median(design.error_sd)) < _TOO_FILTERED:
        return scans, _why_not(scans, f"a typical one is {1 - error**2:.0%} given by its own past")
    noted = replace(scans, notes=notes + scans.notes)
    return Run(**vars(noted), design=design, removed=removed), ""


def _why_not(scans: Scans, sign: str) -> str:
    if scans.filtered:
        return Caution(
            "lags_filtered",
            f"Lags were left out: the series seem to be low-pass filtered, and {sign}. A "
            "filter mixes each scan with its past and future, which the same-scan network allows "
            "for and lags cannot. For lagged connections, use unfiltered series.",
        )
    text = f"Lags were left out: {sign}, so their effects cannot be told apart. {_SUMS}"
    return Caution("lags_collinear", text)


def _design(
    scans: Scans, series: np.ndarray, removed: Nuisance, z: np.ndarray, usable: np.ndarray
) -> Design:
    if removed.shared.size:
        series = removed.residuals(series, ~scans.censored)
    series, lags = np.where(scans.censored[:, None], 0, series), len(series) - len(usable)
    past = lagged(series, lags)
    return Design(
        y=np.ascontiguousarray(series[lags:].T),
        x=np.ascontiguousarray(past.reshape(len(usable), -1).T),
        z=z,
        usable=usable,
        error_sd=_error_sd(past[usable], series[lags:][usable]),
    )


def _possible(scans: Scans, lags: int) -> int:
    """Return how many scans have a full set of lags in their own run."""
    return int(np.maximum(np.bincount(scans.runs) - lags, 0).sum())


def _usable(scans: Scans, lags: int) -> np.ndarray:
    """Mark each row after the first `lags` that is uncensored, as its lags are, and in one run with
    them.
    """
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
        cost = f", and each also costs the {lags} after it" if lags else ""
        raise InputError(
            f"too little is left after censoring: {censored.sum()} of {len(censored)} scans are "
            f"censored{cost}, which leaves {usable.sum()} where {needed} are needed. Censor fewer, "
            f"{'lower `lags`, ' if lags else ''}or leave this run out."
        )
    return usable


def _delayed(
    regressors: np.ndarray, runs: np.ndarray, lags: int, usable: int, tr: float | None
) -> np.ndarray:
    """Return (delays K, T): each regressor now and at earlier scans, constant before a run starts.

    A stimulus that reaches two series at different delays lets one predict the other, unless the
    model holds the stimulus at those delays and at the `lags` beyond, where own lags echo it.
    """
    count, starts = regressors.shape[1], np.searchsorted(runs, runs[lags:])
    most = round(2 * lags * scans_per_usual_tr(tr)) + 1
    delays = np.clip(usable // (4 * max(count, 1)), lags + 1, most)
    rows = np.maximum(np.arange(lags, len(regressors)) - np.arange(delays)[:, None], starts)
    return regressors[rows].transpose(0, 2, 1).reshape(delays * count, rows.shape[1])


def _error_sd(past: np.ndarray, present: np.ndarray) -> np.ndarray:
    """Return the standard deviation of the errors of each series' least-squares regression on its
    own lags.
    """
    own = past.transpose(2, 0, 1)
    residuals = present.T - (own @ (np.linalg.pinv(own) @ present.T[..., None]))[..., 0]
    variance = (residuals**2).sum(axis=1) / (len(past) - past.shape[1])
    return np.maximum(np.sqrt(variance), _LEAST_ERROR_SD)
