"""From each chain's DICs to the selected model.

`by_chain` has a row for each chain, as `dics_by_chain` makes it.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.settings import CONFIGS, model_label

DICS = ("c1", "c2", "marginal")
MEANINGS = {
    "static": "connections stay the same throughout the run",
    "response": "how strongly each series receives signals changes over time",
    "predictor": "how strongly each series sends signals changes over time",
    "temporal": "the delay at which signals act changes over time",
}

Curves = dict[str, dict[int, float]]


def dics_by_chain(chains: Iterable[Any]) -> pd.DataFrame:
    """Tabulate the DICs of fits or stored chains, which are numbered within each model."""
    table = pd.DataFrame(
        {"config": chain.settings.config, "rank": chain.settings.rank}
        | {f"dic_{kind}": chain.dic[kind] for kind in DICS}
        | {f"p_d_{kind}": chain.p_d[kind] for kind in DICS}
        for chain in chains
    )
    table.insert(2, "chain", table.groupby(["config", "rank"]).cumcount() + 1)
    return table


def average_chains(by_chain: pd.DataFrame) -> pd.DataFrame:
    """Return the means over chains, with their Monte Carlo errors; one chain gives no error."""
    columns = {"chains": ("chain", "size")}
    for kind in DICS:
        columns[f"dic_{kind}"] = (f"dic_{kind}", "mean")
        columns[f"se_{kind}"] = (f"dic_{kind}", "sem")
        columns[f"p_d_{kind}"] = (f"p_d_{kind}", "mean")
    return by_chain.groupby(["config", "rank"], sort=False, as_index=False).agg(**columns)


def mean_curves(by_chain: pd.DataFrame, dic: str = "c1") -> Curves:
    """Return the mean DIC of each rank, for each configuration."""
    means = by_chain.groupby(["config", "rank"], sort=False)[f"dic_{dic}"].mean()
    return as_curves(means.to_dict())


def by_config(models: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the rows of each configuration that has any, in the paper's order."""
    groups = {config: models[models["config"] == config] for config in CONFIGS}
    return {config: rows for config, rows in groups.items() if len(rows)}


def as_curves(dics: Mapping[tuple[str, int], float]) -> Curves:
    curves: Curves = {}
    for (config, rank), dic in dics.items():
        curves.setdefault(config, {})[int(rank)] = dic
    return curves


def model_name(model: Mapping[str, Any]) -> str:
    """Name a model in the paper's notation, from the `config`, `lags` and `rank` of `model`."""
    return f"{model_label(model['config'], model['lags'])} at rank {model['rank']}"


def replay_warning(by_chain: pd.DataFrame, replays: pd.DataFrame) -> str:
    """Name the `replays` whose DICs are not those that the same seed gave in `by_chain`."""
    keys, dics = ["config", "rank", "chain"], [f"dic_{kind}" for kind in DICS]
    again = replays.set_index(keys)[dics]
    first = by_chain.set_index(keys).loc[again.index, dics]
    # Rounding alone either stays below this or grows into another chain.
    differs = ~np.isclose(again, first, rtol=1e-8, atol=0).all(axis=1)
    if not differs.any():
        return ""
    numbers = ", ".join(map(str, replays["chain"][differs]))
    return (
        f"Run again to record the networks, {differs.sum()} of the {len(replays)} selected chains "
        f"came out differently (number {numbers}; DIC c,1 moved by up to "
        f"{(again - first)['dic_c1'].abs().max():.3g}). The networks are of the selected model, "
        "but not of the very chains that selected it. Another kind of processor, or another "
        "version of tvp-tvar or its libraries, rounds differently and can cause this."
    )
