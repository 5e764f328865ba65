"""The second half of the paper's method: from one model's chains to its networks, by each rule."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.connectivity import Connectivity, discoveries, pool
from tvp_tvar.shared.result import network_dataset

RULES = ("paper", "signed", "fdr")


@dataclass(frozen=True)
class Networks:
    pooled: Connectivity
    links: dict[str, np.ndarray]  # as `granger_networks` gives them
    counts: pd.DataFrame  # a row for each t: each rule's connections, pooled and in each chain
    warning: str

    def labelled(self, names: Sequence[str]) -> xr.Dataset:
        """Return the networks as a result's `network`."""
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
    """Pool one model's chains into its networks.

    `rules` has delta, threshold and fdr; `first_scan` is the scan at t = 1.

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


def granger_networks(
    connectivity: Connectivity, delta: float, threshold: float, fdr: float
) -> dict[str, np.ndarray]:
    """Return both probabilities, and the connections under each rule, as [t, receiver, sender]."""
    probability = connectivity.probability(delta)
    signed = connectivity.signed_probability(delta)
    return {
        "probability": probability,
        "signed_probability": signed,
        "paper": probability > threshold,
        "signed": signed > threshold,
        "fdr": discoveries(signed, fdr),
    }


def rule_counts(networks: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Return the number of connections at each time, under each rule."""
    return {rule: networks[rule].sum(axis=(1, 2)) for rule in RULES}


def rule_labels(rules: Mapping[str, float]) -> dict[str, str]:
    return {
        "paper": f"Paper's rule, P > {rules['threshold']:g}",
        "signed": f"Sign-consistent, P > {rules['threshold']:g}",
        "fdr": f"Sign-consistent, FDR {100 * rules['fdr']:g}%",
    }


def draws_warning(draws: int, threshold: float) -> str:
    """Return a warning if the draws are too few for the threshold.

    By the rule of three, n draws that all agree show only a probability above 1 - 3/n.
    """
    needed = round(3 / (1 - threshold))
    if draws >= needed:
        return ""
    return (
        f"{draws:,} draws are too few for a threshold of {threshold}, which needs {needed:,}; "
        "the counts are likely too high. Raise mcmc.chains, or granger.draws and mcmc.iterations."
    )


def shared_links(reference: np.ndarray, links: np.ndarray) -> float:
    """Return the share of the reference's connections that `links` has too.

    Other lags move the first time, so the two are aligned at their last.
    """
    times = min(len(reference), len(links))
    found = links[-times:][reference[-times:]]
    return float(found.mean()) if found.size else np.nan
