"""What `select_model` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd
import xarray as xr

from tvp_tvar.paper.comparison import Comparison
from tvp_tvar.paper.dics import MEANINGS
from tvp_tvar.shared.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(eq=False, repr=False, kw_only=True)
class Selection(Result, Comparison):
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
    settings, notes, warnings : dict, list, list
        What was asked for, and the sentences of the summary.
    """

    kind = "selection"

    counts: pd.DataFrame
    traces: xr.Dataset
    notes: list[str]

    def findings(self) -> list[str]:
        n_series, typical = self.network.sizes["sender"], self.counts.median()
        dics = self.dic.pivot(index="rank", columns="config", values="dic_c1")[list(self.knees)]
        cells = dics.map("{:.1f} ".format).rename_axis(columns=None)
        for config, knee in self.knees.items():
            cells.loc[knee, config] = f"{dics.at[knee, config]:.1f}*"
        return [
            f"Selected: {self.model_name} ({self.config}), in which "
            f"{MEANINGS[self.config]}. Its worst R-hat is {self.r_hat:.2f}.",
            "DIC c,1, averaged over the chains; lower is better, and * marks each knee:\n"
            + cells.reset_index().to_string(index=False),
            f"At a typical time the paper's rule finds {typical['paper']:g} of the "
            f"{n_series * (n_series - 1)} possible connections. That rule also finds connections "
            f"among unrelated series; the sign-consistent rule finds {typical['signed']:g}.",
            " ".join(self.notes),
        ]

    def plot_dic(self) -> "Figure":
        """Each configuration's DIC against the rank, with its knee."""
        return self._plot("knee", "dic_figure")

    def plot_convergence(self) -> "Figure":
        """Whether each model's chains agree, and how firm the selection is."""
        return self._plot("convergence", "convergence_figure")

    def plot_counts(self) -> "Figure":
        """The number of connections at each time, from the pooled chains and from each alone."""
        by_chain = self.counts.filter(like="paper_chain_").to_numpy()
        return self._plot("results", "plot_counts", by_chain)
