"""Turn pooled probabilities into networks and counts. Nothing is sampled here."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.connectivity import Connectivity
from tvp_tvar.analysis.granger import draws_warning, granger_networks, rule_counts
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

    t = np.arange(1, len(found["paper"]) + 1)
    lags = dataset["rows"] - len(t)
    columns = {"t": t, "scan": dataset["first_scan"] + lags + t - 1} | rule_counts(found)
    for number, path in enumerate(chains, start=1):
        fields: dict[str, Any] = read_chain(path).connectivity
        alone = rule_counts(granger_networks(Connectivity(**fields), **rules))
        columns |= {f"{rule}_chain_{number}": count for rule, count in alone.items()}
    write_tsv(pd.DataFrame(columns), counts)


if __name__ == "__main__":
    run(main)
