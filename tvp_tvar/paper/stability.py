"""How the selection changes with the chains that were run and with the ranks that were tried.

`chains` has a row for each chain, with the columns config, rank and the DICs.
"""

from collections import Counter

import numpy as np
import pandas as pd

from tvp_core.selection import knee, lowest_knee
from tvp_tvar.paper.dics import as_curves, mean_curves

RESAMPLES = 1_000


def resample_selection(chains: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Return the share of resamples in which each model is its configuration's knee, and is
    selected.
    """
    models = chains.groupby(["config", "rank"], sort=False)["dic_c1"]
    shares = models.size().index.to_frame(index=False)
    if models.size().min() < 2:
        return shares.assign(knee_share=np.nan, selected_share=np.nan)

    rng = np.random.default_rng(seed)
    # The mean of n - 1 draws from n chains has the variance s^2 / n; n draws would understate it.
    means = {
        model: rng.choice(dics, (RESAMPLES, len(dics) - 1)).mean(axis=1) for model, dics in models
    }
    knees: Counter[tuple[str, int]] = Counter()
    winners: Counter[tuple[str, int]] = Counter()
    for resample in range(RESAMPLES):
        curves = as_curves({model: dics[resample] for model, dics in means.items()})
        knees.update((config, knee(curve)) for config, curve in curves.items())
        winners[lowest_knee(curves)] += 1
    return shares.assign(
        knee_share=[knees[model] / RESAMPLES for model in means],
        selected_share=[winners[model] / RESAMPLES for model in means],
    )


def knees_by_largest_rank(chains: pd.DataFrame) -> pd.DataFrame:
    """Return the knees and the winner had the ranks stopped earlier; a knee needs three ranks."""
    ranks = sorted(chains["rank"].unique())
    rows = []
    for largest in ranks[2:] or ranks[-1:]:
        curves = mean_curves(chains[chains["rank"] <= largest])
        winner, _ = lowest_knee(curves)
        rows += [(largest, name, knee(curve), name == winner) for name, curve in curves.items()]
    return pd.DataFrame(rows, columns=["largest_rank", "config", "knee", "selected"])
