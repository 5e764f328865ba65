"""What `select_model` returns."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.errors import InputError
from tvp_core.fitting import Fit, fit_chain
from tvp_core.recording import Keep
from tvp_core.settings import Settings, require_fraction, require_whole, seed_from
from tvp_tvar.dynamics import draws_per_chain
from tvp_tvar.dynamics.draws import Draws
from tvp_tvar.dynamics.forecasts import LabelledForecast
from tvp_tvar.dynamics.loadings import aligned_loadings, loading_warnings
from tvp_tvar.dynamics.methods import Dynamics
from tvp_tvar.inputs.dates import date_labels
from tvp_tvar.paper.comparison import Comparison
from tvp_tvar.paper.dics import MEANINGS
from tvp_tvar.paper.lag_choice import lag_finding
from tvp_tvar.paper.own_units import forecast_in_own_units
from tvp_tvar.shared.parallel import run_tasks
from tvp_tvar.shared.result import Result, drawn, times_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(eq=False, repr=False, kw_only=True)
class Selection(Result, Comparison, Dynamics):
    """What `select_model` returns: the models compared, and the selected one's network.

    Attributes
    ----------
    config, rank, knees : str, int, dict
        The selected model, and the rank at each configuration's knee.
    dic, dic_by_chain : DataFrame
        The three DICs: for each model, with their Monte Carlo errors, and for each chain.
    convergence : DataFrame
        Each model's R-hat, effective draws, and share of wins when the chains are resampled.
    rank_limit : DataFrame
        The knees and the winner, had fewer ranks been tried.
    network : xarray.Dataset
        The coefficients' `mean` and `sd` (time, lag, receiver, sender), and by time, receiver and
        sender the paper's `probability` and `connected`. `signed_probability` asks that a
        coefficient keep one sign, and gives the stricter `connected_signed` and `connected_fdr`.
    counts : DataFrame
        The connections at each time under each rule, from the pooled chains and from each alone.
    posterior, traces, r_hat : xarray.Dataset, xarray.Dataset, float
        The selected model's draws, the quantities whose convergence is checked, and their worst
        R-hat. Above 1.01 its chains may not agree.
    data : xarray.Dataset
        The `standardised` series, with the `drift` (their mean or trend) and `scale` taken out.
    lag_choice : DataFrame
        The selected model for each number of lags that was tried, with its DIC.
    settings, notes, warnings : dict, list, list
        What was asked for, and the sentences of the summary.
    """

    kind = "selection"
    format_version = 3

    counts: pd.DataFrame
    traces: xr.Dataset
    notes: list[str]
    # Formats 1 and 2 have neither.
    data: xr.Dataset | None = None
    lag_choice: pd.DataFrame | None = None

    def findings(self) -> list[str]:
        """Return the summary's paragraphs: the selected model, its rivals and its connections."""
        n_series, typical = self.network.sizes["sender"], self.counts.median()
        dics = self.dic.pivot(index="rank", columns="config", values="dic_c1")[list(self.knees)]
        cells = dics.map("{:.1f} ".format).rename_axis(columns=None)
        for config, knee in self.knees.items():
            cells.loc[knee, config] = f"{dics.at[knee, config]:.1f}*"
        selected = (
            f"Selected: {self.model_name} ({self.config}), in which "
            f"{MEANINGS[self.config]}. Its worst R-hat is {self.r_hat:.2f}."
        )
        if "date" in self.network.coords:
            dates = date_labels(self.network["date"].values)
            selected += f" It is fitted from {dates[0]} to {dates[-1]}."
        if self.lag_choice is not None and len(self.lag_choice) > 1:
            selected += f" {lag_finding(self.lag_choice)}"
        return [
            selected,
            "DIC c,1, averaged over the chains; lower is better, and * marks each knee:\n"
            + cells.reset_index().to_string(index=False),
            f"At a typical time the paper's rule finds {typical['paper']:g} of the "
            f"{n_series * (n_series - 1)} possible connections. That rule also finds connections "
            f"among unrelated series; the sign-consistent rule finds {typical['signed']:g}.",
            " ".join(self.notes),
        ]

    def forecast(self, steps: int = 1, level: float = 0.9) -> LabelledForecast:
        """Predict the rows after the last, from all chains together, in the data's own units.

        Parameters
        ----------
        steps : int
            How many rows ahead.
        level : float
            The probability that the interval is to hold.

        Returns
        -------
        LabelledForecast
            `mean`, `median`, `lower` and `upper`, each an array of (steps, series), with their
            `date`. `to_frame()` gives a table. Far ahead, prefer the median to the mean.
        """
        draws = {
            str(name): values.values.reshape(-1, *values.shape[2:])
            for name, values in self.posterior.items()
        }
        count, size, _ = draws["omega"].shape
        draws.setdefault("own", np.zeros((count, self.lags, size)))
        seed = self.settings["seed"]
        return forecast_in_own_units(self._kept_data(), draws, self.config, seed, steps, level)

    def loadings(self, level: float = 0.9, mode: int = 1) -> xr.Dataset:
        """Return the three loadings, with their draws aligned in order, sign and scale.

        A component is one pattern of senders, receivers and lags. The loading that moves, or
        `response` in a static model, carries its size, and the other two have length 1. A warning
        says when the chains disagree, or when a component is not firm enough to be read.

        Parameters
        ----------
        level : float
            The probability that each band is to hold.
        mode : int
            Chains that found different loadings are never averaged. Mode 1 has the most chains.

        Returns
        -------
        xarray.Dataset
            The means `response` (component, receiver), `predictor` (component, sender) and
            `temporal` (component, lag), of which the moving one has `time` too, with bands such as
            `response_lower` and `response_upper`. By component: its `share` of the whole, its worst
            `r_hat`, and the `congruence` of its draws with their mean, which is 1 if all are alike.
            By chain: its `mode`, `dic_c1`, `dic_c2`, and `dic_c2_aligned` from the aligned means.
        """
        require_fraction("level", level)
        require_whole("mode", mode, least=1)
        found = aligned_loadings(self._draws, self._fitted_rows(), self._replays, level, mode)
        for text in loading_warnings(found):
            warnings.warn(text, stacklevel=2)
        return found

    def plot_loadings(self, level: float = 0.9, mode: int = 1) -> "Figure":
        """Draw the `loadings` with these arguments, for up to six components."""
        return drawn("loadings", "loadings_figure", self.loadings(level, mode))

    def plot_dic(self) -> "Figure":
        """Draw each configuration's DIC against the rank, with its knee."""
        return self._plot("knee", "dic_figure")

    def plot_convergence(self) -> "Figure":
        """Draw whether each model's chains agree, and how firm the selection is."""
        return self._plot("convergence", "convergence_figure")

    def plot_counts(self) -> "Figure":
        """Draw the number of connections at each time, from the pooled chains and each alone."""
        by_chain = self.counts.filter(like="paper_chain_").to_numpy()
        return self._plot("results", "plot_counts", by_chain)

    def _kept_data(self) -> xr.Dataset:
        if self.data is None:
            raise InputError(
                f"this result was saved by tvp-tvar {self.package_version}, which did not keep the "
                "series. Call select_model on them again, with "
                f"lags={self.lags}, configs={self.config!r} and ranks={self.rank}: with the other "
                "arguments as before, that gives the same chains."
            )
        return self.data

    def _fitted_rows(self) -> np.ndarray:
        return self._kept_data()["standardised"].values[-self.network.sizes["time"] - self.lags :]

    @cached_property
    def _replays(self) -> list[Fit]:
        given = self.settings
        model = Settings(**{name: given[name] for name in Settings.__dataclass_fields__})
        count = draws_per_chain(given["chains"])
        keep = Keep(trace_points=0, parameter_draws=count, whole_paths=True)
        seeds = [
            seed_from(given["seed"], given["name"], self.config, self.rank, chain)
            for chain in range(1, given["chains"] + 1)
        ]
        tasks = [(self._fitted_rows(), model, seed, keep) for seed in seeds]
        return run_tasks(fit_chain, tasks, self._cores, "drawing paths")

    def _replayed_draws(self) -> Draws:
        data, chains = self._kept_data(), [replay.draws for replay in self._replays]
        names = data["series"].values.tolist()
        times, settings = times_of(self.network), self._replays[0].settings
        draws = Draws.of_tensor(chains, names, data["scale"].values, times, settings)
        for chain in chains:
            chain.clear()  # or the largest arrays would be held twice
        return draws
