"""What `analyse` returns."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.errors import InputError
from tvp_core.settings import require_fraction, require_whole
from tvp_tvar.dynamics.methods import Dynamics
from tvp_tvar.hybrid import findings
from tvp_tvar.hybrid.lagged.network import LaggedNetwork
from tvp_tvar.hybrid.same_scan.analysis import same_scan_of
from tvp_tvar.hybrid.same_scan.network import FALSE_DISCOVERY_RATE
from tvp_tvar.hybrid.same_scan.series import clean_series
from tvp_tvar.hybrid.switching.table import switch_table
from tvp_tvar.hybrid.tasks import regressor_named, scans_during
from tvp_tvar.shared.conventions import PAIR
from tvp_tvar.shared.result import Result, times_of
from tvp_tvar.shared.timeline import SIDES, level_stretches

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from tvp_tvar.dynamics.draws import Draws
    from tvp_tvar.dynamics.forecasts import LabelledForecast


class NoLagsError(InputError, AttributeError):
    """The error of asking for absent lags is an AttributeError too, so that `hasattr` works."""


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
class Analysis(Result, Dynamics):
    """The hybrid analysis of one run, or of a subject's runs together. Print it for its findings.

    It has all that a `Result` has. With lags=0, whatever belongs to the lagged network raises an
    `InputError`. If lags were asked for and left out, the lagged networks, tables and numbers are
    NaN or empty, with a warning, and only the lagged plots, draws and forecasts raise.

    Attributes
    ----------
    same_scan : xarray.Dataset
        The same-scan network: symmetric `strength`, `p` and `connected` (receiver, sender); the
        `change_p` of its change test, NaN if untested; and by `pair` and `scan`, each connection's
        `path`, which is its correlation in a Gaussian window with a standard deviation of 10 scans,
        and the `direction` in which it is away from its average. `least_visible_switch` is the
        correlation to which a pair would have had to switch, from 0, for the test to see it.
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
        the `regressors` with their `effects`, and any `confounds`, whose fit is part of `drift`.
        Several runs lie end to end, and the coordinate `run` numbers them from 1.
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
    def lagged(self) -> LaggedNetwork | None:
        """Return the lagged network's attributes as one object, or None if no lags were fitted."""
        if not self.has_lags:
            return None
        return LaggedNetwork(**{part.name: vars(self)[part.name] for part in fields(LaggedNetwork)})

    @property
    def has_lags(self) -> bool:
        """Tell whether it has the lagged network too."""
        return vars(self)["network"] is not None

    @property
    def tr(self) -> float | None:
        """Return the seconds between scans; None if unknown."""
        return self.data.attrs.get("tr")

    @property
    def change_p(self) -> float | None:
        """Return how often a steady lagged network would seem to change this much; None if not
        tested.
        """
        return self.change_test["p"] if self.change_test else None

    def correlation(self) -> xr.DataArray:
        """Return the plain correlations of the cleaned series, by (receiver, sender)."""
        stored = vars(self)["same_scan"]
        if stored is not None and "correlation" in stored:
            return stored["correlation"]
        values = clean_series(self.data, self.settings).correlation()
        return xr.DataArray(values, dict.fromkeys(PAIR, self.data["series"].values), PAIR)

    def same_scan_connections(self) -> pd.DataFrame:
        """Tabulate the same-scan connections, the strongest first, with a row for each pair."""
        found, names = self.same_scan, self.same_scan["sender"].values
        first, second = np.nonzero(np.triu(found["connected"].values))
        values = {key: found[key].values[first, second] for key in ("strength", "correlation", "p")}
        table = pd.DataFrame({"first": names[first], "second": names[second], **values})
        return table.sort_values("strength", key=abs, ascending=False, ignore_index=True)

    def same_scan_changes(self) -> pd.DataFrame:
        """Tabulate the stretches in which a same-scan connection is above or below its average."""
        scans = self.same_scan["scan"].values
        columns = (self.same_scan[key].values for key in ("first", "second", "direction", "path"))
        rows = [
            (first, second, SIDES[sign], scans[a], scans[b - 1], np.nanmedian(path[a:b]))
            for first, second, direction, path in zip(*columns, strict=True)
            for a, b, sign in level_stretches(direction)
        ]
        header = ["first", "second", "average", "from_scan", "to_scan", "correlation"]
        return self._with_dates(pd.DataFrame(rows, columns=header))

    def switches(self, systems: Any = None) -> pd.DataFrame:
        """Find each time that the network as a whole changes.

        A steady run has any in about one case of twenty.

        Parameters
        ----------
        systems : path, DataFrame or mapping, optional
            Each region's system, as for `group_test`.

        Returns
        -------
        pandas.DataFrame
            A row for each switch: the first `scan` after it; its `size`, the root mean square
            change of a correlation; its `evidence`, in multiples of the least that counts; and the
            `pairs` and the `systems` whose correlations move most.
        """
        table = switch_table(self.data, self.settings, vars(self)["same_scan"], systems)
        if "date" in self.data.coords:
            table.insert(1, "date", self.data["date"].sel(scan=table["scan"].to_numpy(int)).values)
        return table

    def during(self, condition: str | Sequence[str]) -> "Analysis":
        """Return the analysis of one condition's scans, which `group_test` and `minus` accept.

        The scans are those 5 seconds after its events, when the blood answers. Every event's own
        response has been removed, so a task that only raises regions' levels connects none.

        Parameters
        ----------
        condition : str or list of str
            A `trial_type` of the `events`, or the name of a regressor of 0 and 1; or several.

        Returns
        -------
        Analysis
            With the same-scan network and the correlations, and without lags or a change test.
        """
        conditions = [condition] if isinstance(condition, str) else list(map(str, condition))
        data = self.data.assign(selected=("scan", scans_during(self.data, conditions)))
        settings = self.settings | {"lags": 0, "test_change": False}
        kept = [text for text in self.warnings if text != self.lags_left_out]
        return Analysis(
            data=data.assign_attrs(conditions=conditions), settings=settings, warnings=kept
        )

    def following(self, regressor: str) -> xr.Dataset:
        """Test whether each pair's correlation rises and falls with a regressor, as gPPI does.

        Parameters
        ----------
        regressor : str
            The name of one of the `regressors`, or of a kind of event. It is used as it was given,
            so it should already have the delay of the blood, as an event's response has.

        Returns
        -------
        xarray.Dataset
            By (receiver, sender): the `slope`, which is the change of the correlation for one
            standard deviation of the regressor; its `t` and `p`; the false discovery rate `q`; and
            `significant`, where q is at most 0.05. `group_test` accepts one for each subject.
        """
        from tvp_tvar.hybrid.same_scan.following import following_test  # SciPy's stats are slow

        series, names = clean_series(self.data, self.settings), self.data["series"].values
        found = following_test(series, regressor_named(self.data, regressor), names, self.tr)
        regions = self.data.attrs.get("all_regions", names)
        if len(regions) > len(names):
            found = found.reindex(dict.fromkeys(PAIR, regions), fill_value={"significant": False})
        return found.assign_attrs(follows=regressor)

    def connections(self) -> pd.DataFrame:
        """Tabulate the lagged connections on average, strongest first, at their leading lags."""
        return self._lagged_or_unfitted("`connections`").connections()

    def changed_connections(self) -> pd.DataFrame:
        """Tabulate the stretches in which a lagged connection is surely away from its average.

        A stretch passes `threshold` somewhere, and lasts while the probability is above 0.9. There
        are none if the change test finds no change.
        """
        lagged = self._lagged_or_unfitted("`changed_connections`")
        return self._with_dates(lagged.changed_connections())

    def forecast(self, steps: int = 1, level: float = 0.9) -> "LabelledForecast":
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
        LabelledForecast
            `mean`, `median`, `lower` and `upper`, each an array of (steps, series), with their
            `date`. `to_frame()` gives a table.
        """
        from tvp_tvar.dynamics.forecasts import LabelledForecast  # which loads the compiler

        require_whole("steps", steps, least=1)
        require_fraction("level", level)
        lagged = self._require_lags("forecast")
        found = lagged.forecast(self.data, self.settings["seed"], steps, level)
        return LabelledForecast.after(self.data, found)

    def plot_same_scan(self) -> "Figure":
        """Draw the same-scan network, as a matrix and as a graph."""
        return self._plot("same_scan", "network_figure")

    def plot_same_scan_change(self) -> "Figure":
        """Draw the same-scan connections against time."""
        return self._plot("same_scan", "change_figure")

    def plot_switches(self) -> "Figure":
        """Draw how alike the network is at every two times, with its switches and events."""
        return self._plot("same_scan", "switches_figure")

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

    def _replayed_draws(self) -> "Draws":
        from tvp_tvar.hybrid.lagged.replay import replayed_draws  # which loads the compiler

        lagged = self._require_lags("paths, responses or spillovers")
        times = times_of(lagged.network)
        return replayed_draws(self.data, self.settings, lagged.iterations, times, self._cores)

    def _with_dates(self, stretches: pd.DataFrame) -> pd.DataFrame:
        """Add the dates of a table's `from_scan` and `to_scan`, if the series have dates."""
        if "date" not in self.data.coords:
            return stretches
        dates = self.data["date"].to_series()
        ends = {f"{end}_date": stretches[f"{end}_scan"].map(dates.get) for end in ("from", "to")}
        return stretches.assign(**ends)

    def _value_of(self, field: str) -> Any:
        stored = vars(self)
        if field in ("posterior", "traces"):
            return getattr(self._require_lags(f"`{field}`"), field)
        if field != "same_scan":
            return getattr(self._lagged_or_unfitted(f"`{field}`"), field)
        if stored[field] is None:  # a result saved without it gains it from its series
            stored[field] = same_scan_of(self.data, self.settings)
        return stored[field]

    def _lagged_or_unfitted(self, wanted: str) -> LaggedNetwork:
        """Return the lagged network or, if lags were left out, one of NaN.

        A program that asked for lags should not stop at the one run that allows none.
        """
        if not self.lags_left_out:
            return self._require_lags(wanted)
        warnings.warn(f"Nothing lagged was estimated. {self.lags_left_out}", stacklevel=4)
        return LaggedNetwork.unfitted(self.data, self.lags_asked)

    def _require_lags(self, wanted: str) -> LaggedNetwork:
        if self.lagged is None:
            raise NoLagsError(
                f"this result has no lagged network, and so no {wanted}. "
                f"{self.lags_left_out or 'It was made with lags=0.'} What it has is in "
                "`same_scan`, `same_scan_connections()` and `plot_same_scan()`."
            )
        return self.lagged

    def findings(self) -> list[str]:
        """Return the summary's paragraphs: what was analysed, each network and its meaning."""
        paragraphs = [self.scope()]
        for name, found in self.findings_by_network().items():
            paragraphs += [found, findings.meanings(is_fmri=self.tr is not None)[name]]
        return paragraphs

    def scope(self) -> str:
        """Return a paragraph on what was analysed, and on how well the chains agree."""
        text = findings.scope_of(self.data, self.settings["lags"])
        if self.has_lags:
            text += " " + findings.fit_of(self.r_hat, self.change_size, self.change_test)
        return text

    def findings_by_network(self) -> dict[str, str]:
        """Return a paragraph under "same_scan", and with lags one under "lagged"."""
        connections = self.same_scan_connections()
        network = findings.same_scan_network(connections, self.same_scan, FALSE_DISCOVERY_RATE)
        dates = findings.dates_by_scan(self.data)
        change = findings.same_scan_change(self.same_scan, self.same_scan_changes(), dates)
        answers = {"same_scan": f"{network} {change}"}
        if self.has_lags:
            size, threshold = self.data.sizes["series"], self.settings["threshold"]
            network = findings.lagged_network(self.connections(), size, threshold)
            changes = self.changed_connections()
            change = findings.change_in_words("lagged", changes, self.change_p, dates)
            answers["lagged"] = f"{network} {change}"
        return answers
