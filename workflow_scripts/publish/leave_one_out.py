"""The Granger counts and networks with each chain left out in turn, for their Monte Carlo error."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from tvp_core.connectivity import Connectivity, pool
from tvp_tvar.paper.connections import clearest_lag, top_pairs
from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.files import read_tsv, write_tsv

Networks = dict[int, list[str]]  # the regions' labels at each time whose network is wanted


def main(chains: list[Path], shown: Path, granger: dict, counts: Path, signals: Path) -> None:
    """`shown` is the table of signals from all chains; the same times and regions are redone."""
    networks = read_tsv(shown).groupby("t")["region"].agg(list).to_dict()
    write_left_out(read_recorded(chains), networks, granger, counts, signals)


def read_recorded(chains: Sequence[Path]) -> list[Connectivity]:
    stored: list[dict] = [read_chain(path).connectivity for path in chains]
    return [Connectivity(**arrays) for arrays in stored]


def write_left_out(
    recorded: list[Connectivity], networks: Networks, granger: dict, counts: Path, signals: Path
) -> None:
    count_rows: list[tuple] = []
    signal_rows: list[tuple] = []
    for chain in range(1, len(recorded) + 1) if len(recorded) > 1 else ():
        rest = pool(recorded[: chain - 1] + recorded[chain:])
        count_rows += [(chain, *row) for row in counts_of(rest, granger).items()]
        signal_rows += [(chain, *row) for row in signals_of(rest, networks, granger).values]
    write_tsv(pd.DataFrame(count_rows, columns=["left_out", "t", "paper"]), counts)
    columns = ["left_out", "t", "region", "sent", "received"]
    write_tsv(pd.DataFrame(signal_rows, columns=columns), signals)


def counts_of(found: Connectivity, granger: dict) -> pd.Series:
    totals = (found.probability(granger["delta"]) > granger["threshold"]).sum(axis=(1, 2))
    return pd.Series(totals, pd.RangeIndex(1, len(totals) + 1, name="t"))


def signals_of(found: Connectivity, networks: Networks, granger: dict) -> pd.DataFrame:
    probability, clarity = (
        found.probability(granger["delta"]),
        clearest_lag(found.mean, found.sd)[2],
    )
    rows: list[tuple] = []
    for t, regions in networks.items():
        pairs = top_pairs(probability[t - 1], clarity[t - 1], granger["top"])
        received, sent = (np.bincount(ends, minlength=len(regions)) for ends in pairs)
        rows += [(t, *row) for row in zip(regions, sent, received, strict=True)]
    return pd.DataFrame(rows, columns=["t", "region", "sent", "received"])
