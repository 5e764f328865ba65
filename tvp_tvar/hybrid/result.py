"""What `analyse` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.errors import NumericalError
from tvp_core.forecasting import Forecast
from tvp_core.settings import require_fraction, require_whole, seed_from
from tvp_tvar.hybrid.findings import findings_of
from tvp_tvar.hybrid.lagged.forecasting import simulate
from tvp_tvar.shared.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(eq=False, repr=False, kw_only=True)
class Analysis(Result):
    """The hybrid analysis of one run. docs/hybrid.md describes each field."""

    kind = "hybrid"

    lasting: xr.Dataset  # the network's average over the run: mean, sd, probability, connected
    changes: xr.Dataset  # size by time; probability and direction by time and pair
    data: xr.Dataset  # the series as fitted, their drift, the censored scans, the regressors
    traces: xr.Dataset
    change_size: float
    change_test: dict[str, Any] | None  # p, the data's size, and the surrogates' sizes
    iterations: int
    settings: dict[str, Any]

    @property
    def change_p(self) -> float | None:
        """How often a run without change would seem to change this much; None if not tested."""
        return self.change_test["p"] if self.change_test else None

    def connections(self) -> pd.DataFrame:
        """The lasting connections, the strongest first, each at the lag that leads it."""
        mean = self.lasting["mean"]
        leading = self.lasting.isel(lag=abs(mean / mean["lag"]).argmax("lag"))
        table = leading.to_dataframe().reset_index().query("connected")
        table = table.sort_values("mean", key=abs, ascending=False, ignore_index=True)
        return table[["sender", "receiver", "lag", "mean", "sd", "probability"]]

    def changed_connections(self) -> pd.DataFrame:
        """Each stretch of scans in which a connection is surely above or below its average."""
        direction, names = self.changes["direction"].values, self.data["series"].values
        scans, rows = self.changes["scan"].values, []
        for receiver, sender in np.argwhere(direction.any(axis=0)):
            path = direction[:, receiver, sender]
            edges = np.flatnonzero(np.diff(path, prepend=0, append=0))
            rows += [
                (names[sender], names[receiver], "above" if path[a] > 0 else "below")
                + (scans[a], scans[b - 1])
                for a, b in zip(edges, edges[1:], strict=False)
                if path[a]
            ]
        return pd.DataFrame(rows, columns=["sender", "receiver", "average", "from_scan", "to_scan"])

    def forecast(self, steps: int = 1, level: float = 0.9) -> Forecast:
        """The scans after the run, in the table's own units, with an interval at `level`.

        The drift is held at its last value, and any regressor at its usual level.
        """
        require_whole("steps", steps, least=1)
        require_fraction("level", level)
        data, lags = self.data, self.settings["lags"]
        end = np.flatnonzero(data["usable"])[-1] + 1
        rng = np.random.default_rng(seed_from("forecast", self.settings["seed"]))
        recent, lost = data["standardised"].values[end - lags : end], data.sizes["scan"] - end
        with np.errstate(over="ignore", invalid="ignore"):
            paths = simulate(rng, self.posterior, recent, lost + steps)[lost:]
        if not np.isfinite(paths).all():
            raise NumericalError(f"a forecast of {steps} steps overflows; ask for fewer")
        paths = data["drift"].values[end - 1] + data["scale"].values * paths
        limits = np.quantile(paths, [(1 - level) / 2, (1 + level) / 2], axis=1)
        return Forecast(paths.mean(axis=1), *limits).with_median(np.median(paths, axis=1))

    def plot_lasting(self) -> "Figure":
        """The network on average over the run, as a matrix and as a graph."""
        from tvp_tvar.plots import hybrid, style

        return style.for_pyplot(hybrid.lasting_figure)(self)

    def plot_connections(self, top: int = 60) -> "Figure":
        """Up to `top` connections against time: those that change, and then the strongest."""
        from tvp_tvar.plots import hybrid, style

        require_whole("top", top, least=1)
        return style.for_pyplot(hybrid.paths_figure)(self, top)

    def plot_change(self) -> "Figure":
        """The size of change at each scan, and over the whole run beside its surrogates'."""
        from tvp_tvar.plots import hybrid, style

        return style.for_pyplot(hybrid.change_figure)(self)

    def plot_counts(self) -> "Figure":
        """The number of connections at each scan."""
        from tvp_tvar.plots import hybrid, style

        return style.for_pyplot(hybrid.counts_figure)(self)

    def findings(self) -> list[str]:
        return findings_of(self)
