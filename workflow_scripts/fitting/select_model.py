"""Average the chains' DICs, find each configuration's knee, and choose among them."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_tvar.paper.dics import average_chains, chain_row, choose
from workflow_scripts.chain_files import chain_origin, model_in, read_chain
from workflow_scripts.common.files import read_series, write_json, write_tsv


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
    write_tsv(by_chain, chain_table)
    write_tsv(average_chains(by_chain), dic_table)
    write_json(choose(by_chain, options["lags"]), selected)


def _chain_row(path: Path, dataset: str, y: np.ndarray, options: dict[str, Any]) -> dict[str, Any]:
    chain = read_chain(path, chain_origin(dataset, y, *model_in(path), options))
    return chain_row(*model_in(path), chain.dic, chain.p_d) | {"cpu_seconds": chain.cpu_seconds}
