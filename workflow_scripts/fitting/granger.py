"""Turn pooled probabilities into networks and counts. Nothing is sampled here."""

from pathlib import Path

import numpy as np
import pandas as pd

from tvp_core.connectivity import Connectivity, discoveries
from workflow_scripts.common.files import read_json, write_npz, write_tsv
from workflow_scripts.common.script import run, tell

RULES = ("paper", "signed", "fdr")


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


def granger_networks(
    connectivity: Connectivity, delta: float, threshold: float, fdr: float
) -> dict[str, np.ndarray]:
    """Both probabilities, and the connections under each rule, as [t, receiver, sender]."""
    probability = connectivity.probability(delta)
    signed = connectivity.signed_probability(delta)
    return {
        "probability": probability,
        "signed_probability": signed,
        "paper": probability > threshold,
        "signed": signed > threshold,
        "fdr": discoveries(signed, fdr),
    }


def draws_warning(draws: int, threshold: float) -> str:
    """By the rule of three, n draws that all agree show only a probability above 1 - 3/n."""
    needed = round(3 / (1 - threshold))
    if draws >= needed:
        return ""
    return (
        f"{draws:,} draws are too few for a threshold of {threshold}, which needs {needed:,}; "
        "the counts are likely too high. Raise mcmc.chains, or granger.draws and mcmc.iterations."
    )


if __name__ == "__main__":
    run(main)
