"""The lagged network of one result: the part of an `Analysis` that needs sampling."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.errors import NumericalError
from tvp_core.settings import seed_from
from tvp_tvar.hybrid.lagged.forecasting import simulate
from tvp_tvar.hybrid.lagged.leading import leading_lag
from tvp_tvar.shared.conventions import PAIR
from tvp_tvar.shared.result import network_dataset
from tvp_tvar.shared.timeline import SIDES, level_stretches

if TYPE_CHECKING:
    from tvp_core.forecasting import Forecast


@dataclass(frozen=True, kw_only=True)
class LaggedNetwork:
    """What sampling gave. The docstring of `Analysis` explains each field."""

    network: xr.Dataset
    lasting: xr.Dataset
    changes: xr.Dataset
    change_size: float = np.nan
    change_test: dict[str, Any] | None = None
    posterior: xr.Dataset | None = None
    traces: xr.Dataset | None = None
    r_hat: float = np.nan
    iterations: int = 0

    @classmethod
    def unfitted(cls, data: xr.Dataset, lags: int) -> "LaggedNetwork":
        """Return NaN for every number and no connection, in views that take no memory.

        Programs that asked for lags rely on this for a run that allows none.
        """
        lags = max(lags, 1)
        size, times = data.sizes["series"], data.sizes["scan"] - lags
        network = network_dataset(
            data["series"].values.tolist(),
            mean=np.broadcast_to(np.nan, (times, lags, size, size)),
            probability=np.broadcast_to(np.nan, (times, size, size)),
            connected=np.broadcast_to(False, (times, size, size)),
        ).assign_coords(scan=("time", data["scan"].values[lags:]))
        lasting, unknown = network.isel(time=0, drop=True), network["probability"]
        direction = unknown.copy(data=np.broadcast_to(np.int8(0), unknown.shape))
        sizes = unknown.isel(receiver=0, sender=0, drop=True)
        changes = xr.Dataset({"size": sizes, "probability": unknown, "direction": direction})
        return cls(network=network, lasting=lasting.assign(sd=lasting["mean"]), changes=changes)

    def connections(self) -> pd.DataFrame:
        """Tabulate the connections on average, the strongest first, each at its leading lag."""
        lags = xr.DataArray(leading_lag(self.lasting["mean"].values, 0), dims=PAIR)
        table = self.lasting.isel(lag=lags).to_dataframe().reset_index().query("connected")
        table = table.sort_values("mean", key=abs, ascending=False, ignore_index=True)
        return table[["sender", "receiver", "lag", "mean", "sd", "probability"]]

    def changed_connections(self) -> pd.DataFrame:
        """Tabulate each stretch in which a connection is surely away from its average."""
        direction, names = self.changes["direction"].values, self.network["sender"].values
        scans, rows = self.changes["scan"].values, []
        for receiver, sender in np.argwhere(direction.any(axis=0)):
            by_lag = self.network["mean"].values[:, :, receiver, sender]
            path = by_lag[:, leading_lag(np.abs(by_lag).mean(axis=0), 0)]
            for a, b, sign in level_stretches(direction[:, receiver, sender]):
                stretch = SIDES[sign], scans[a], scans[b - 1], path[a:b].mean()
                rows.append((names[sender], names[receiver], *stretch))
        columns = ["sender", "receiver", "average", "from_scan", "to_scan", "coefficient"]
        return pd.DataFrame(rows, columns=columns)

    def forecast(self, data: xr.Dataset, seed: int, steps: int, level: float) -> "Forecast":
        """Predict the scans after the last of `data`, in its own units."""
        from tvp_core.forecasting import Forecast  # which loads the compiler

        assert self.posterior is not None
        end, lags = np.flatnonzero(data["usable"])[-1] + 1, self.network.sizes["lag"]
        rng = np.random.default_rng(seed_from("forecast", seed))
        recent, lost = data["standardised"].values[end - lags : end], data.sizes["scan"] - end
        with np.errstate(over="ignore", invalid="ignore"):
            paths = simulate(rng, self.posterior, recent, lost + steps)[lost:]
        if not np.isfinite(paths).all():
            raise NumericalError(f"a forecast of {steps} steps overflows; ask for fewer")
        last = data.isel(scan=end - 1)
        paths = last["drift"].values + last["scale"].values * paths
        limits = np.quantile(paths, [(1 - level) / 2, (1 + level) / 2], axis=1)
        return Forecast(paths.mean(axis=1), *limits).with_median(np.median(paths, axis=1))
