"""From each chain's DICs to the selected model.

`by_chain` has a row for each chain, as `chain_row` makes it.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from tvp_core.selection import knee, select_model

DICS = ("c1", "c2", "marginal")

Curves = dict[str, dict[int, float]]


def chain_row(
    config: str, rank: int, chain: int, dic: Mapping[str, float], p_d: Mapping[str, float]
) -> dict[str, Any]:
    return (
        {"config": config, "rank": rank, "chain": chain}
        | {f"dic_{kind}": dic[kind] for kind in DICS}
        | {f"p_d_{kind}": p_d[kind] for kind in DICS}
    )


def average_chains(by_chain: pd.DataFrame) -> pd.DataFrame:
    """Means over chains, with their Monte Carlo errors; one chain gives no error."""
    columns = {"chains": ("chain", "size")}
    for kind in DICS:
        columns[f"dic_{kind}"] = (f"dic_{kind}", "mean")
        columns[f"se_{kind}"] = (f"dic_{kind}", "sem")
        columns[f"p_d_{kind}"] = (f"p_d_{kind}", "mean")
    return by_chain.groupby(["config", "rank"], sort=False, as_index=False).agg(**columns)


def mean_curves(by_chain: pd.DataFrame, dic: str = "c1") -> Curves:
    """For each configuration, the mean DIC of each rank."""
    means = by_chain.groupby(["config", "rank"], sort=False)[f"dic_{dic}"].mean()
    return as_curves(means.to_dict())


def as_curves(dics: Mapping[tuple[str, int], float]) -> Curves:
    curves: Curves = {}
    for (config, rank), dic in dics.items():
        curves.setdefault(config, {})[int(rank)] = dic
    return curves


def choose(by_chain: pd.DataFrame, lags: int) -> dict[str, Any]:
    """The selected model with its DIC, and the knee of each configuration."""
    curves = mean_curves(by_chain)
    config, rank = select_model(curves)
    knees = {name: knee(curve) for name, curve in curves.items()}
    model = {"config": config, "rank": rank, "dic": curves[config][rank]}
    return model | {"lags": lags, "knees": knees}
