"""Forecasts, by carrying a chain's draws forward with the random walk and the errors."""

import warnings
from typing import NamedTuple

import numpy as np

from tvp_core.errors import NumericalError
from tvp_core.settings import require_fraction, require_whole, seed_from
from tvp_core.state import LOADINGS

_PATHS = 4000
# The SD of normal paths is 0.74 of their interquartile range. At this many, a few paths make it.
_WIDEST_SD = 5


class _MeanAndInterval(NamedTuple):
    mean: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


class Forecast(_MeanAndInterval):
    """Each is (steps, series). It unpacks as three, without the median."""

    median: np.ndarray

    def with_median(self, median: np.ndarray) -> "Forecast":
        self.median = median
        return self


def simulate_forecast(
    draws: dict[str, np.ndarray],
    series: np.ndarray,
    config: str,
    seed: int,
    steps: int,
    level: float,
) -> Forecast:
    require_whole("steps", steps, least=1)
    require_fraction("level", level)
    generator = np.random.default_rng(seed_from("forecast", seed))
    count, lags, n_series = draws["own"].shape
    paths = (-(-_PATHS // count), count)
    loadings = {name: draws[name] for name in LOADINGS}
    root = np.linalg.cholesky(draws["omega"])
    lagged = np.broadcast_to(series[: -lags - 1 : -1], (*paths, lags, n_series))
    shares = [(1 - level) / 2, (1 + level) / 2, 0.5, 0.25, 0.75]
    rows = []
    for step in range(steps):
        if config != "static":
            noise = generator.normal(size=paths[:1] + draws["q"].shape)
            loadings[config] = loadings[config] + np.sqrt(draws["q"]) * noise
        with np.errstate(all="ignore"):
            factors = ((loadings["temporal"] @ lagged) * loadings["predictor"]).sum(-1)[..., None]
            mean = (factors * loadings["response"]).sum(-2) + (draws["own"] * lagged).sum(-2)
            row = mean + (root @ generator.normal(size=(*mean.shape, 1)))[..., 0]
            rows.append([mean.mean((0, 1)), *np.quantile(row, shares, (0, 1)), row.std((0, 1))])
        if not np.isfinite(rows[-1][:-1]).all():
            raise NumericalError(
                f"steps={steps} is too far ahead: some draws of the coefficients are explosive, "
                f"and their paths overflow after {step} steps. Forecast fewer steps."
            )
        lagged = np.concatenate([row[..., None, :], lagged[..., :-1, :]], axis=-2)
    mean, lower, upper, median, first_quartile, third_quartile, sd = np.array(rows).swapaxes(0, 1)
    explosive = ~(sd <= _WIDEST_SD * (third_quartile - first_quartile)).all(axis=1)
    if explosive.any():
        warnings.warn(
            f"from step {explosive.argmax() + 1} on, a few explosive paths rule the forecast's "
            "mean. Use its median and interval, or forecast fewer steps.",
            stacklevel=3,
        )
    return Forecast(mean, lower, upper).with_median(median)
