"""Synthetic runs like a fitted one, but whose connections do not change.

A surrogate runs the fitted network, held at its time average, on the run's own residuals, each
scan's multiplied by one random sign (a wild bootstrap). It keeps the errors' correlation, outliers
and changing variance, the regressors' effects, and any change in own lags.
"""

from dataclasses import dataclass, replace

import numpy as np

from tvp_core.simulation import spectral_radius
from tvp_tvar.hybrid.lagged.model import ABSENT, State
from tvp_tvar.hybrid.lagged.recording import Coefficients
from tvp_tvar.hybrid.preparation import Run
from tvp_tvar.shared.autoregression import lagged
from tvp_tvar.shared.surrogates import LARGEST_ROOT, run_forward, wild_errors

# The rounds, and the runs in each, that measure the bias from removing drift.
_ROUNDS, _RUNS = 3, 8


@dataclass(frozen=True)
class SteadyModel:
    start: np.ndarray  # (P, N)
    coefficients: np.ndarray  # (N, P N)
    own_change: np.ndarray  # (T, P, N)
    from_regressors: np.ndarray  # (T, N)
    residuals: np.ndarray  # (T, N)

    def simulate(self, rng: np.random.Generator, *copies: int) -> np.ndarray:
        """Return surrogates of the run, as (*copies, rows, N)."""
        errors = wild_errors(rng, np.broadcast_to(self.residuals, (*copies, *self.residuals.shape)))
        inputs = self.from_regressors + errors
        return run_forward(self.start, inputs, self.own_change, self.coefficients)


def steady_model(
    rng: np.random.Generator, run: Run, state: State, drift_period: float | None
) -> SteadyModel:
    """Return a model without change from one posterior draw, with the bias taken out that removing
    drift leaves in it.

    A fit to series without their slow part finds them less persistent than they were. Surrogates
    from that fit would lose less to the same removal, and so seem to change less than the run. The
    bias is measured on surrogates and subtracted, as in Kilian's (1998) bootstrap after bootstrap.
    """
    fitted = _as_fitted(rng, run, state)
    if drift_period is None:
        return replace(fitted, coefficients=_stable(fitted.coefficients))
    every_scan = np.ones(len(run.series), bool)
    present, bias = state.kind != ABSENT, np.zeros(state.kind.shape)
    plain = replace(fitted, from_regressors=np.zeros_like(fitted.residuals))
    for _ in range(_ROUNDS):
        trial = replace(plain, coefficients=_stable(fitted.coefficients - bias))
        runs = trial.simulate(rng, _RUNS)
        without_drift = np.array([run.removed.residuals(y, every_scan) for y in runs])
        bias = _least_squares(without_drift, present) - _least_squares(runs, present)
    return replace(fitted, coefficients=_stable(fitted.coefficients - bias))


def _as_fitted(rng: np.random.Generator, run: Run, state: State) -> SteadyModel:
    design, draw = run.design, Coefficients.of(run.design, state)
    (n_series, n_times), lags = design.y.shape, design.lags
    own = design.own[draw.receivers, draw.columns]
    own_change = np.zeros((n_times, lags, n_series))
    own_change[:, draw.columns[own] // n_series, draw.receivers[own]] = draw.walks[own].T
    from_regressors = (state.effects(design) @ design.z).T
    from_own_change = (own_change * design.x.T.reshape(own_change.shape)).sum(axis=1)
    residuals = (design.y - draw.average @ design.x).T - from_regressors - from_own_change
    lost = ~design.usable
    residuals[lost] = rng.choice(residuals[design.usable], lost.sum())
    return SteadyModel(run.series[:lags], draw.average, own_change, from_regressors, residuals)


def _least_squares(runs: np.ndarray, present: np.ndarray) -> np.ndarray:
    """Return the (N, P N) coefficients that are `present`, fitted to all the runs together."""
    lags = present.shape[1] // len(present)
    past = np.vstack([lagged(y, lags).reshape(len(y) - lags, -1) for y in runs])
    gram, cross = past.T @ past, np.vstack([y[lags:] for y in runs]).T @ past
    coefficients = np.zeros(present.shape)
    for i, columns in enumerate(present):
        coefficients[i, columns] = np.linalg.lstsq(gram[columns][:, columns], cross[i, columns])[0]
    return coefficients


def _stable(coefficients: np.ndarray) -> np.ndarray:
    n_series = len(coefficients)
    by_lag = coefficients.reshape(n_series, -1, n_series)
    radius = spectral_radius(by_lag.transpose(1, 0, 2)[None]).max()
    shrinkage = min(1, LARGEST_ROOT / radius) ** np.arange(1, by_lag.shape[1] + 1)
    return (by_lag * shrinkage[:, None]).reshape(coefficients.shape)
