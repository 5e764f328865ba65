"""Predicting rows that a fit has not seen."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tvp_core.errors import InputError
from tvp_core.running import one_thread, require_finite
from tvp_core.sampler import Sampler
from tvp_core.settings import require_fraction, require_whole, seed_from
from tvp_core.state import LOADINGS
from tvp_core.validation import as_numbers

if TYPE_CHECKING:
    from tvp_core.fitting import Fit

_PATHS = 4000


class Forecast(NamedTuple):
    """Each is (steps, series)."""

    mean: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


def simulate_forecast(fit: "Fit", steps: int, level: float) -> Forecast:
    """Carry the posterior draws forward, random walk and errors included."""
    require_whole("steps", steps, least=1)
    require_fraction("level", level)
    generator = np.random.default_rng(seed_from("forecast", fit.seed))
    draws, config = fit.draws, fit.settings.config
    paths = (-(-_PATHS // len(draws["omega"])), len(draws["omega"]))
    loadings = {name: draws[name] for name in LOADINGS}
    root = np.linalg.cholesky(draws["omega"])
    recent = fit.series[: -fit.settings.lags - 1 : -1]
    lagged = np.broadcast_to(recent, paths + recent.shape)
    rows = []
    for _ in range(steps):
        if config != "static":
            steps_taken = generator.normal(size=paths[:1] + draws["q"].shape)
            loadings[config] = loadings[config] + np.sqrt(draws["q"]) * steps_taken
        factors = ((loadings["temporal"] @ lagged) * loadings["predictor"]).sum(-1, keepdims=True)
        mean = (factors * loadings["response"]).sum(-2) + (draws["own"] * lagged).sum(-2)
        row = mean + (root @ generator.normal(size=(*mean.shape, 1)))[..., 0]
        lagged = np.concatenate([row[..., None, :], lagged[..., :-1, :]], axis=-2)
        limits = np.quantile(row, [(1 - level) / 2, (1 + level) / 2], axis=(0, 1))
        rows.append([mean.mean(axis=(0, 1)), *limits])
    require_finite(np.array(rows), fit.settings, f"in a forecast of {steps} steps")
    return Forecast(*np.array(rows).swapaxes(0, 1))


def score_ahead(fits: Sequence["Fit"], y_later: Any) -> tuple[np.ndarray, np.ndarray]:
    """The log predictive density (rows,) and mean (rows, N) of each later row given those before.

    `fits` are chains of one model on the earlier rows. Their parameter draws are held, and under
    each the time-varying loading is filtered forward, so nothing looks ahead.
    """
    later, _ = as_numbers(y_later)
    series, settings = fits[0].series, fits[0].settings
    if later.shape[1] != series.shape[1] or not len(later):
        raise InputError(f"y_later must have rows of {series.shape[1]} series, not {later.shape}")
    log_densities, means = [], []
    with one_thread():
        sampler = Sampler(np.vstack([series, later])[..., None], settings, [0])
        for fit in fits:
            for draw in range(len(fit.draws["omega"])):
                deviance, mean = _one_step(sampler, {k: v[draw] for k, v in fit.draws.items()})
                log_densities.append(-0.5 * deviance[-len(later) :])
                means.append(mean[-len(later) :])
    log_score = np.logaddexp.reduce(log_densities) - np.log(len(log_densities))
    require_finite(log_score, settings, "in its predictions")
    return log_score, np.mean(means, axis=0)


def _one_step(sampler: Sampler, draw: dict[str, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Every t's predictive deviance and mean under one draw of the parameters."""
    sampler.set_parameters(
        {k: v[..., None, None] if k in LOADINGS else v[..., None] for k, v in draw.items()}
    )
    values = sampler.values
    if sampler.settings.config == "static":
        deviance, signal = sampler.deviance_by_time(values.residual), values.factors[..., 0].T
    else:
        deviance, signal = sampler.filter(), values.predicted[..., 0]
    from_tensor = signal if sampler.per_series else signal @ draw["response"]
    from_own_lags = np.einsum("pn,pnt->tn", draw["own"], values.lagged[..., 0])
    return deviance[:, 0].copy(), from_tensor + from_own_lags
