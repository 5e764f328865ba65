"""Pool the coefficients that the replays recorded, and check the replays themselves."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from tvp_core.connectivity import Connectivity, pool
from tvp_tvar.paper.dics import chain_row, replay_warning
from tvp_tvar.shared.diagnostics import diagnose
from workflow_scripts.chain_files import chain_origin, read_chain
from workflow_scripts.common.files import read_json, read_series, read_tsv, write_json, write_npz
from workflow_scripts.common.script import run, tell


def main(
    series: Path,
    selected: Path,
    chain_table: list[Path],
    chains: list[Path],
    options: dict[str, Any],
    pooled: Path,
    model: Path,
) -> None:
    """`chain_table` is empty for a fixed model, whose chains took no part in a selection."""
    y, _ = read_series(series)
    config, rank = map(read_json(selected).get, ("config", "rank"))
    rows, traces = [], []

    def recorded(number: int, path: Path) -> Connectivity:
        chain = read_chain(path, chain_origin(series.stem, y, config, rank, number, options))
        rows.append(chain_row(config, rank, number, chain.dic, chain.p_d))
        traces.append(chain.traces)
        fields: dict[str, Any] = chain.connectivity
        return Connectivity(**fields)

    write_npz(asdict(pool(recorded(*chain) for chain in enumerate(chains, start=1))), pooled)
    warning = replay_warning(read_tsv(chain_table[0]), pd.DataFrame(rows)) if chain_table else ""
    if warning:
        tell(f"Warning: {series.stem}: {warning}")
    record = {"config": config, "rank": rank, "lags": options["lags"], "fixed": not chain_table}
    record |= {"convergence_warning": diagnose(traces)["warning"], "replay_warning": warning}
    write_json(record, model)


if __name__ == "__main__":
    run(main)
