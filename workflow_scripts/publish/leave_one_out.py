"""The Granger counts and networks with each chain left out in turn, for their Monte Carlo error."""

from pathlib import Path

import pandas as pd

from tvp_core.connectivity import Connectivity, pool
from tvp_tvar.paper.connections import edge_table, signal_table
from tvp_tvar.paper.granger import Networks, pool_networks
from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.files import read_tsv, write_tsv

_COUNTS, _SIGNALS = ["left_out", "t", "paper"], ["left_out", "t", "region", "sent", "received"]


def main(
    chains: list[Path], shown: Path, rules: dict, top: int, counts: Path, signals: Path
) -> None:
    """Write the counts and signals without each chain, at the times and regions of `shown`."""
    table = read_tsv(shown)
    layout = table["region"].unique().tolist(), table["t"].unique().tolist(), top
    recorded: list[Connectivity] = [read_chain(path).recorded_connectivity for path in chains]
    count_rows, signal_rows = [], []
    for chain in range(1, len(recorded) + 1):
        others = recorded[: chain - 1] + recorded[chain:]
        if not others:
            continue
        rest = pool_networks([pool(others)], rules)
        count_rows += rest.counts.assign(left_out=chain).to_dict("records")
        signal_rows += signals_of(rest, *layout).assign(left_out=chain).to_dict("records")
    write_tsv(pd.DataFrame(count_rows, columns=_COUNTS), counts)
    write_tsv(pd.DataFrame(signal_rows, columns=_SIGNALS), signals)


def signals_of(networks: Networks, labels: list[str], times: list[int], top: int) -> pd.DataFrame:
    network = networks.labelled(labels)
    return signal_table(network, times, edge_table(network, times, top))
