"""Scoring a fitted model on rows that it has not seen."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_core.fitting import Fit
from tvp_core.running import one_thread, require_finite
from tvp_core.sampler import Sampler
from tvp_core.state import LOADINGS
from tvp_core.validation import as_numbers


def score_ahead(fits: Sequence[Fit], y_later: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the log predictive density (rows,) and mean (rows, N) of each later row given those
    before.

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
    """Return every t's predictive deviance and mean under one draw of the parameters."""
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
