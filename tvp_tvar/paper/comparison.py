"""The first half of the paper's method: from every model's chains to the selected model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from tvp_core.selection import knee, lowest_knee
from tvp_core.settings import seed_from
from tvp_tvar.paper.dics import average_chains, dics_by_chain, mean_curves, model_name
from tvp_tvar.paper.stability import knees_by_largest_rank, resample_selection
from tvp_tvar.shared.diagnostics import diagnose_models


@dataclass(eq=False, repr=False, kw_only=True)
class Comparison:
    """The models that were tried, and the one selected. `Selection` describes the fields."""

    config: str
    rank: int
    knees: dict[str, int]
    dic: pd.DataFrame
    dic_by_chain: pd.DataFrame
    convergence: pd.DataFrame
    rank_limit: pd.DataFrame
    settings: dict[str, Any]  # at least `lags`

    @property
    def lags(self) -> int:
        """Return how many past rows predict each row."""
        return self.settings["lags"]

    @property
    def model_name(self) -> str:
        """Return the selected model, in the paper's notation."""
        return model_name({"config": self.config, "rank": self.rank, "lags": self.lags})

    @property
    def models(self) -> pd.DataFrame:
        """Return a table with a row for each model, with its DICs and its convergence."""
        return self.dic.merge(self.convergence).sort_values("rank", kind="stable")

    @property
    def winner(self) -> pd.Series:
        """Return the selected model's row of `models`."""
        return self.models.set_index(["config", "rank"]).loc[self.config, self.rank]

    @property
    def grid_warning(self) -> str:
        """Return how many models fail a convergence check, in a sentence; empty if none does."""
        flagged = (self.convergence["warning"] != "").sum()
        if not flagged:
            return ""
        return (
            f"{flagged} of {len(self.convergence)} models fail a convergence check, "
            "so their DICs and the knees may change with more or longer chains."
        )


def compare_models(chains: Sequence[Any], name: str) -> Comparison:
    """Select a model from its fits or stored chains, each model's in order.

    `name` is the data set's.
    """
    by_chain = dics_by_chain(chains)
    curves = mean_curves(by_chain)
    config, rank = lowest_knee(curves)
    traces = (((chain.settings.config, chain.settings.rank), chain.traces) for chain in chains)
    shares = resample_selection(by_chain, seed_from("resampling", name))
    return Comparison(
        config=config,
        rank=rank,
        knees={each: knee(curve) for each, curve in curves.items()},
        dic=average_chains(by_chain),
        dic_by_chain=by_chain,
        convergence=diagnose_models(traces).merge(shares),
        rank_limit=knees_by_largest_rank(by_chain),
        settings={"lags": chains[0].settings.lags},
    )
