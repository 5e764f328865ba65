"""A forecast that knows its series and its dates."""

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.forecasting import Forecast
from tvp_tvar.inputs.dates import later_dates

_PARTS = ("mean", "median", "lower", "upper")


class LabelledForecast(Forecast):
    """A forecast's `mean`, `median`, `lower` and `upper` are arrays of (steps, series).

    `series` names the columns. `scan` numbers the rows, and `date` dates them, or is None.
    """

    series: list[str]
    scan: np.ndarray
    date: pd.DatetimeIndex | None

    @classmethod
    def after(cls, data: xr.Dataset, forecast: Forecast) -> "LabelledForecast":
        """Label the forecast of the rows that follow a result's `data`."""
        labelled, steps = cls(*forecast), len(forecast.mean)
        labelled.median = forecast.median
        labelled.series = data["series"].values.tolist()
        labelled.scan = data["scan"].values[-1] + np.arange(1, steps + 1)
        labelled.date = None
        if "date" in data.coords:
            labelled.date = later_dates(pd.DatetimeIndex(data["date"].values), steps)
        return labelled

    def to_frame(self) -> pd.DataFrame:
        """Return a table with a row for each step and series."""
        steps, size = self.mean.shape
        when: dict = {"step": np.arange(1, steps + 1), "scan": self.scan}
        if self.date is not None:
            when["date"] = self.date
        table = pd.DataFrame(when).loc[np.repeat(np.arange(steps), size)].reset_index(drop=True)
        numbers = {part: getattr(self, part).ravel() for part in _PARTS}
        return table.assign(series=self.series * steps, **numbers)
