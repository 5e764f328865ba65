"""What `select_model` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd
import xarray as xr

from tvp_tvar.paper.dics import MEANINGS, model_name
from tvp_tvar.shared.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(eq=False, repr=False, kw_only=True)
class Selection(Result):
    """The selected model and its network. `r_hat` is that model's worst."""

    kind = "selection"

    config: str
    rank: int
    knees: dict[str, int]
    dic: pd.DataFrame  # a row for each model
    dic_by_chain: pd.DataFrame
    convergence: pd.DataFrame  # a row for each model
    rank_limit: pd.DataFrame  # the knees, had fewer ranks been tried
    counts: pd.DataFrame  # a row for each time
    traces: xr.Dataset
    settings: dict[str, Any]
    notes: list[str]

    def findings(self) -> list[str]:
        n_series, typical = self.network.sizes["sender"], self.counts.median()
        dics = self.dic.pivot(index="rank", columns="config", values="dic_c1")[list(self.knees)]
        cells = dics.map("{:.1f} ".format).rename_axis(columns=None)
        for config, knee in self.knees.items():
            cells.loc[knee, config] = f"{dics.at[knee, config]:.1f}*"
        return [
            f"Selected: {model_name(self.settings)} ({self.config}), in which "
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
        from tvp_tvar.plots.knee import dic_figure
        from tvp_tvar.plots.style import for_pyplot

        return for_pyplot(dic_figure)(self.dic.merge(self.convergence), self.settings)

    def plot_convergence(self) -> "Figure":
        """Whether each model's chains agree, and how firm the selection is."""
        from tvp_tvar.plots.convergence import convergence_figure
        from tvp_tvar.plots.style import for_pyplot

        lags = self.settings["lags"]
        return for_pyplot(convergence_figure)(self.convergence, self.rank_limit, lags)

    def plot_counts(self) -> "Figure":
        """The number of connections at each time, from the pooled chains and from each alone."""
        from tvp_tvar.plots.results import plot_counts

        return plot_counts(self.network, self.counts.filter(like="paper_chain_").to_numpy())
