"""The Granger counts and networks with each chain left out in turn, for their Monte Carlo error."""

from pathlib import Path

import numpy as np
import pandas as pd

from tvp_core.connectivity import Connectivity, pool
from tvp_tvar.paper.connections import clearest_lag, top_pairs
from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.files import read_tsv, write_tsv
from workflow_scripts.common.script import run


def main(chains: list[Path], shown: Path, granger: dict, counts: Path, signals: Path) -> None:
    """`shown` is the table of signals from all chains; the same times and regions are redone."""
    networks = read_tsv(shown).groupby("t")["region"].agg(list)
    stored: list[dict] = [read_chain(path).connectivity for path in chains]
    recorded = [Connectivity(**arrays) for arrays in stored]
    count_rows: list[tuple] = []
    signal_rows: list[tuple] = []
    for chain in range(1, len(recorded) + 1) if len(recorded) > 1 else ():
        rest = pool(recorded[: chain - 1] + recorded[chain:])
        probability = rest.probability(granger["delta"])
        totals = (probability > granger["threshold"]).sum(axis=(1, 2))
        count_rows += [(chain, t, total) for t, total in enumerate(totals, start=1)]
        _, _, clarity = clearest_lag(rest.mean, rest.sd)
        for t, regions in networks.items():
            pairs = top_pairs(probability[t - 1], clarity[t - 1], granger["top"])
            received, sent = (np.bincount(ends, minlength=len(regions)) for ends in pairs)
            signal_rows += [(chain, t, *row) for row in zip(regions, sent, received, strict=True)]
    write_tsv(pd.DataFrame(count_rows, columns=["left_out", "t", "paper"]), counts)
    columns = ["left_out", "t", "region", "sent", "received"]
    write_tsv(pd.DataFrame(signal_rows, columns=columns), signals)


if __name__ == "__main__":
    run(main)
