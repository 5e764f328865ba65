"""The series that the paper's model was fitted to, and the way back to their own units."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.forecasting import Forecast, simulate_forecast
from tvp_tvar.dynamics.forecasts import LabelledForecast
from tvp_tvar.inputs.standardise import trend_and_scale


def series_data(
    raw: pd.DataFrame,
    standardised: np.ndarray,
    detrend: bool,
    dates: pd.DatetimeIndex | None = None,
    first_scan: int = 1,
) -> xr.Dataset:
    """Return a selection's `data`, in which the raw table is `drift + scale * standardised`."""
    drift, scale = trend_and_scale(raw, detrend)
    table = ("scan", "series")
    data = xr.Dataset(
        {
            "standardised": (table, standardised),
            "drift": (table, drift),
            "scale": ("series", scale),
        },
        {"scan": first_scan + np.arange(len(raw)), "series": list(raw)},
    )
    return data if dates is None else data.assign_coords(date=("scan", dates.to_numpy()))


def forecast_in_own_units(
    data: xr.Dataset,
    draws: Mapping[str, np.ndarray],
    config: str,
    seed: int,
    steps: int,
    level: float,
) -> LabelledForecast:
    """Carry pooled draws of the last time forward, and continue any trend that was removed."""
    found = simulate_forecast(dict(draws), data["standardised"].values, config, seed, steps, level)
    before_last, last = data["drift"].values[-2:]
    drift = last + np.arange(1, steps + 1)[:, None] * (last - before_last)
    *three, median = (drift + data["scale"].values * part for part in (*found, found.median))
    return LabelledForecast.after(data, Forecast(*three).with_median(median))
