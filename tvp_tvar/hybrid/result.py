"""What `analyse` returns."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.errors import InputError, NumericalError
from tvp_core.settings import require_fraction, require_whole, seed_from
from tvp_tvar.hybrid import findings
from tvp_tvar.hybrid.lagged.forecasting import simulate
from tvp_tvar.hybrid.lagged.leading import leading_lag
from tvp_tvar.hybrid.same_scan.analysis import same_scan_of
from tvp_tvar.hybrid.same_scan.network import FALSE_DISCOVERY_RATE
from tvp_tvar.hybrid.same_scan.series import clean_series
from tvp_tvar.hybrid.unfitted import unfitted_fields
from tvp_tvar.shared.conventions import PAIR
from tvp_tvar.shared.result import Result
from tvp_tvar.shared.timeline import level_stretches

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from tvp_core.forecasting import Forecast

_STRETCH = ("average", "from_scan", "to_scan")
_SIDES = {1: "above", -1: "below"}


class NoLagsError(InputError, AttributeError):
    """Also an AttributeError, so that `hasattr` and an editor's completion keep working."""


class _Optional:
    """A field that a result may not hold. `Analysis._value_of` decides what reading it gives."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __set__(self, result: "Analysis", value: Any) -> None:
        vars(result)[self.name] = value

    def __get__(self, result: "Analysis | None", owner: type) -> Any:
        return None if result is None else result._value_of(self.name)  # None is the default


_optional: Any = _Optional


@dataclass(eq=False, repr=False, kw_only=True)
class Analysis(Result):
    """The hybrid analysis of one run, or of a subject's runs together. Print it for its findings.

    It has all that a `Result` has. With lags=0, whatever belongs to the lagged network raises an
    `InputError`. If lags were asked for and left out, the lagged networks, tables and numbers are
    NaN or empty, with a warning, and only the lagged plots, draws and forecasts raise.

    Attributes
    ----------
    same_scan : xarray.Dataset
        The same-scan network: symmetric `strength`, `p` and `connected` (receiver, sender); the
        `change_p` of its change test, NaN if untested; and by `pair` and `scan`, each connection's
        `path` and the `direction` in which it is away from its average.
    lasting : xarray.Dataset
        The lagged network's average: the coefficients' `mean` and `sd` (lag, receiver, sender),
        and `probability` and `connected` (receiver, sender).
    changes : xarray.Dataset
        The `size` of the lagged network's change at each time; and by time and pair, the
        `probability` that a connection is away from its average, and the `direction` (+1, -1 or 0)
        where that is sure.
    change_size : float
        The root mean square of what changes in lagged connections add to a series, in standard
        deviations of its error. It is above 0 even without change, so judge it by `change_p`.
    change_test : dict or None
        The lagged change test's `p`, the run's score `size`, and the `surrogates`' scores.
    data : xarray.Dataset
        The `standardised` series with their `drift` and `scale`, the `censored` and `usable` scans,
        and the `regressors` with their `effects`. Several runs lie end to end, and the coordinate
        `run` numbers them from 1.
    traces : xarray.Dataset
        The quantities that R-hat compares.
    iterations : int
        The sweeps that each chain ran.
    settings : dict
        The arguments as used: `drift_period` is in scans, and `lags` is 0 if they were left out.
    lags_left_out : str
        Why lags that were asked for could not be fitted; otherwise empty.
    lags_asked : int
        How many those were.
    """

    kind = "hybrid"
    format_version = 3

    data: xr.Dataset
    settings: dict[str, Any]
    same_scan: xr.Dataset = _optional()
    lags_left_out: str = ""
    lags_asked: int = 0
    network: xr.Dataset = _optional()
    lasting: xr.Dataset = _optional()
    changes: xr.Dataset = _optional()
    change_size: float = _optional()
    change_test: dict[str, Any] | None = _optional()
    posterior: xr.Dataset = _optional()
    traces: xr.Dataset = _optional()
    r_hat: float = _optional()
    iterations: int = _optional()

    @property
    def has_lags(self) -> bool:
        """Whether it has the lagged network too."""
        return vars(self)["network"] is not None

    @property
    def tr(self) -> float | None:
        """The seconds between scans; None if unknown."""
        return self.data.attrs.get("tr")

    @property
    def change_p(self) -> float | None:
        """How often a steady lagged network would seem to change this much; None if not tested."""
        return self.change_test["p"] if self.change_test else None

    def correlation(self) -> xr.DataArray:
        """Return the plain correlations of the cleaned series, by (receiver, sender)."""
        stored = vars(self)["same_scan"]
        if stored is not None and "correlation" in stored:
            return stored["correlation"]
        values = clean_series(self.data, self.settings).correlation()
        return xr.DataArray(values, dict.fromkeys(PAIR, self.data["series"].values), PAIR)

    def same_scan_connections(self) -> pd.DataFrame:
        """The same-scan connections, the strongest first, with a row for each pair."""
        found, names = self.same_scan, self.same_scan["sender"].values
        first, second = np.nonzero(np.triu(found["connected"].values))
        values = {key: found[key].values[first, second] for key in ("strength", "correlation", "p")}
        table = pd.DataFrame({"first": names[first], "second": names[second], **values})
        return table.sort_values("strength", key=abs, ascending=False, ignore_index=True)

    def same_scan_changes(self) -> pd.DataFrame:
        """Each stretch of scans in which a same-scan connection is above or below its average."""
        scans = self.same_scan["scan"].values
        columns = (self.same_scan[key].values for key in ("first", "second", "direction", "path"))
        rows = [
            (first, second, _SIDES[sign], scans[a], scans[b - 1], np.nanmedian(path[a:b]))
            for first, second, direction, path in zip(*columns, strict=True)
            for a, b, sign in level_stretches(direction)
        ]
        return pd.DataFrame(rows, columns=["first", "second", *_STRETCH, "correlation"])

    def connections(self) -> pd.DataFrame:
        """The lagged connections on average, the strongest first, each at the lag that leads it."""
        lags = xr.DataArray(
            leading_lag(self.lasting["mean"].values, 0), dims=("receiver", "sender")
        )
        table = self.lasting.isel(lag=lags).to_dataframe().reset_index().query("connected")
        table = table.sort_values("mean", key=abs, ascending=False, ignore_index=True)
        return table[["sender", "receiver", "lag", "mean", "sd", "probability"]]

    def changed_connections(self) -> pd.DataFrame:
        """Each stretch of scans in which a lagged connection is surely above or below its average.

        A stretch passes `threshold` somewhere, and lasts while the probability is above 0.9. There
        are none if the change test finds no change.
        """
        direction, names = self.changes["direction"].values, self.data["series"].values
        scans = self.changes["scan"].values
        rows = [
            (names[sender], names[receiver], _SIDES[sign], scans[a], scans[b - 1])
            for receiver, sender in np.argwhere(direction.any(axis=0))
            for a, b, sign in level_stretches(direction[:, receiver, sender])
        ]
        return pd.DataFrame(rows, columns=["sender", "receiver", *_STRETCH])

    def forecast(self, steps: int = 1, level: float = 0.9) -> "Forecast":
        """Predict the scans after the last run from the lagged model, in that run's own units.

        The drift is held at its last value, and any regressor at its usual level.

        Parameters
        ----------
        steps : int
            How many scans ahead.
        level : float
            The probability that the interval is to hold.

        Returns
        -------
        Forecast
            `mean`, `median`, `lower` and `upper`, each an array of (steps, series).
        """
        from tvp_core.forecasting import Forecast  # which loads the compiler

        require_whole("steps", steps, least=1)
        require_fraction("level", level)
        data, lags, posterior = self.data, self.settings["lags"], self.posterior
        end = np.flatnonzero(data["usable"])[-1] + 1
        rng = np.random.default_rng(seed_from("forecast", self.settings["seed"]))
        recent, lost = data["standardised"].values[end - lags : end], data.sizes["scan"] - end
        with np.errstate(over="ignore", invalid="ignore"):
            paths = simulate(rng, posterior, recent, lost + steps)[lost:]
        if not np.isfinite(paths).all():
            raise NumericalError(f"a forecast of {steps} steps overflows; ask for fewer")
        last = data.isel(scan=end - 1)
        paths = last["drift"].values + last["scale"].values * paths
        limits = np.quantile(paths, [(1 - level) / 2, (1 + level) / 2], axis=1)
        return Forecast(paths.mean(axis=1), *limits).with_median(np.median(paths, axis=1))

    def plot_same_scan(self) -> "Figure":
        """Draw the same-scan network, as a matrix and as a graph."""
        return self._plot("same_scan", "network_figure")

    def plot_same_scan_change(self) -> "Figure":
        """Draw the same-scan connections against time."""
        return self._plot("same_scan", "change_figure")

    def plot_lasting(self) -> "Figure":
        """Draw the lagged network on average over the run, as a matrix and as a graph."""
        return self._plot("hybrid", "lasting_figure")

    def plot_connections(self, top: int = 60) -> "Figure":
        """Draw up to `top` lagged connections against time: changing ones, then the strongest."""
        require_whole("top", top, least=1)
        return self._plot("hybrid", "paths_figure", top)

    def plot_change(self) -> "Figure":
        """Draw the lagged network's size of change at each scan, and its change test."""
        return self._plot("hybrid", "change_figure")

    def plot_counts(self) -> "Figure":
        """Draw the number of lagged connections at each scan."""
        return self._plot("hybrid", "counts_figure")

    def _plot(self, module: str, figure: str, *arguments: Any) -> "Figure":
        if module != "same_scan":
            self._require_lags("figure of it")
        return super()._plot(module, figure, *arguments)

    def _value_of(self, field: str) -> Any:
        stored = vars(self)
        if field == "same_scan":
            if stored[field] is None:  # a result saved without it gains it from its series
                stored[field] = same_scan_of(self.data, self.settings)
        elif self.lags_left_out and field in (empty := unfitted_fields(self.data, self.lags_asked)):
            # A program that asked for lags should not stop at the one run that allows none.
            warnings.warn(f"Nothing lagged was estimated. {self.lags_left_out}", stacklevel=3)
            return empty[field]
        else:
            self._require_lags(f"`{field}`")
        return stored[field]

    def _require_lags(self, wanted: str) -> None:
        if not self.has_lags:
            raise NoLagsError(
                f"this result has no lagged network, and so no {wanted}. "
                f"{self.lags_left_out or 'It was made with lags=0.'} What it has is in "
                "`same_scan`, `same_scan_connections()` and `plot_same_scan()`."
            )

    def findings(self) -> list[str]:
        """The summary's paragraphs: what was analysed, then each network and what it can mean."""
        paragraphs = [self.scope()]
        for name, found in self.findings_by_network().items():
            paragraphs += [found, findings.MEANINGS[name]]
        return paragraphs

    def scope(self) -> str:
        """A paragraph on what was analysed, and on how well the chains agree."""
        text = findings.scope_of(self.data, self.settings["lags"])
        if self.has_lags:
            text += " " + findings.fit_of(self.r_hat, self.change_size, self.change_test)
        return text

    def findings_by_network(self) -> dict[str, str]:
        """A paragraph under "same_scan", and with lags one under "lagged"."""
        connections, p = self.same_scan_connections(), float(self.same_scan["change_p"])
        network = findings.same_scan_network(connections, self.same_scan, FALSE_DISCOVERY_RATE)
        change = findings.change_in_words("same-scan", self.same_scan_changes(), p)
        answers = {"same_scan": f"{network} {change}"}
        if self.has_lags:
            size, threshold = self.data.sizes["series"], self.settings["threshold"]
            network = findings.lagged_network(self.connections(), size, threshold)
            change = findings.change_in_words("lagged", self.changed_connections(), self.change_p)
            answers["lagged"] = f"{network} {change}"
        return answers
