"""Average the chains' DICs, find each configuration's knee, and choose among them."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_core import selection
from workflow_scripts.chain_files import chain_origin, model_in, read_chain
from workflow_scripts.common.files import read_series, write_json, write_tsv
from workflow_scripts.common.script import run

DICS = ("c1", "c2", "marginal")


def main(
    series: Path,
    chains: list[Path],
    options: dict[str, Any],
    chain_table: Path,
    dic_table: Path,
    selected: Path,
) -> None:
    y, _ = read_series(series)
    by_chain = pd.DataFrame([_chain_row(path, series.stem, y, options) for path in chains])
    by_model = average_chains(by_chain)
    curves = {
        str(config): dict(zip(rows["rank"], rows["dic_c1"], strict=True))
        for config, rows in by_model.groupby("config", sort=False)
    }
    config, rank = selection.select_model(curves)
    knees = {name: selection.knee(curve) for name, curve in curves.items()}
    model = {"config": config, "rank": rank, "dic": curves[config][rank]}
    write_tsv(by_chain, chain_table)
    write_tsv(by_model, dic_table)
    write_json(model | {"lags": options["lags"], "knees": knees}, selected)


def average_chains(by_chain: pd.DataFrame) -> pd.DataFrame:
    """Means over chains, with their Monte Carlo errors; one chain gives no error."""
    columns = {"chains": ("chain", "size")}
    for kind in DICS:
        columns[f"dic_{kind}"] = (f"dic_{kind}", "mean")
        columns[f"se_{kind}"] = (f"dic_{kind}", "sem")
        columns[f"p_d_{kind}"] = (f"p_d_{kind}", "mean")
    return by_chain.groupby(["config", "rank"], sort=False, as_index=False).agg(**columns)


def _chain_row(path: Path, dataset: str, y: np.ndarray, options: dict[str, Any]) -> dict[str, Any]:
    chain = read_chain(path, chain_origin(dataset, y, *model_in(path), options))
    return {
        **{key: chain.origin[key] for key in ("config", "rank", "chain")},
        **{f"dic_{kind}": chain.dic[kind] for kind in DICS},
        **{f"p_d_{kind}": chain.p_d[kind] for kind in DICS},
        "cpu_seconds": chain.cpu_seconds,
    }


if __name__ == "__main__":
    run(main)
