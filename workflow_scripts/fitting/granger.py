"""Turn pooled probabilities into networks and counts. Nothing is sampled here."""

from pathlib import Path

import numpy as np
import pandas as pd

from tvp_core.connectivity import Connectivity
from tvp_tvar.analysis.granger import RULES, draws_warning, granger_networks
from workflow_scripts.common.files import read_json, write_npz, write_tsv
from workflow_scripts.common.script import run, tell


def main(pooled: Path, info: Path, rules: dict[str, float], networks: Path, counts: Path) -> None:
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
    totals = {rule: found[rule].sum(axis=(1, 2)) for rule in RULES}
    write_tsv(pd.DataFrame({"t": t, "scan": dataset["first_scan"] + lags + t - 1} | totals), counts)


if __name__ == "__main__":
    run(main)
