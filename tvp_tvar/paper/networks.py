"""The second half of the paper's method: from one model's chains to its networks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.connectivity import Connectivity, pool
from tvp_tvar.paper.granger import draws_warning, granger_networks, rule_counts
from tvp_tvar.shared.result import network_dataset


@dataclass(frozen=True)
class Networks:
    pooled: Connectivity
    links: dict[str, np.ndarray]  # as `granger_networks` gives them
    counts: pd.DataFrame  # a row for each t: each rule's connections, pooled and in each chain
    warning: str

    def labelled(self, names: Sequence[str]) -> xr.Dataset:
        """As a result's `network`."""
        network = network_dataset(
            names,
            mean=self.pooled.mean,
            sd=self.pooled.sd,
            probability=self.links["probability"],
            signed_probability=self.links["signed_probability"],
            connected=self.links["paper"],
            connected_signed=self.links["signed"],
            connected_fdr=self.links["fdr"],
        )
        return network.assign_coords(scan=("time", self.counts["scan"].to_numpy()))


def pool_networks(
    chains: Iterable[Connectivity], rules: dict[str, float], first_scan: int = 1
) -> Networks:
    """`rules` has delta, threshold and fdr; `first_scan` is the scan at t = 1.

    The chains are taken one at a time, since each may fill a gigabyte.
    """
    alone: dict[str, np.ndarray] = {}

    def counted(number: int, chain: Connectivity) -> Connectivity:
        for rule, count in rule_counts(granger_networks(chain, **rules)).items():
            alone[f"{rule}_chain_{number}"] = count
        return chain

    pooled = pool(counted(*numbered) for numbered in enumerate(chains, start=1))
    links, t = granger_networks(pooled, **rules), np.arange(1, pooled.n_times + 1)
    counts = pd.DataFrame({"t": t, "scan": first_scan + t - 1} | rule_counts(links) | alone)
    return Networks(pooled, links, counts, draws_warning(int(pooled.draws), rules["threshold"]))
