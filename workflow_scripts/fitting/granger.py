"""Turn pooled probabilities into networks and counts. Nothing is sampled here."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.connectivity import Connectivity
from tvp_tvar.paper.granger import count_table, draws_warning, granger_networks
from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.files import read_json, write_npz, write_tsv
from workflow_scripts.common.script import run, tell


def main(
    pooled: Path,
    chains: list[Path],
    info: Path,
    rules: dict[str, float],
    networks: Path,
    counts: Path,
) -> None:
    with np.load(pooled) as file:
        connectivity = Connectivity(**file)
    dataset = read_json(info)
    found = granger_networks(connectivity, **rules)
    warning = draws_warning(int(connectivity.draws), rules["threshold"])
    if warning:
        tell(f"Warning: {dataset['label']}: {warning}")
    write_npz(found | {"draws": connectivity.draws, "warning": warning}, networks)

    fields: Iterable[dict[str, Any]] = (read_chain(path).connectivity for path in chains)
    by_chain = (granger_networks(Connectivity(**each), **rules) for each in fields)
    lags = dataset["rows"] - len(found["paper"])
    write_tsv(count_table(found, by_chain, dataset["first_scan"] + lags), counts)


if __name__ == "__main__":
    run(main)
