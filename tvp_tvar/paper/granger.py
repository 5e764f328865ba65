"""The rules that turn the posterior of the coefficients into connections."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from tvp_core.connectivity import Connectivity, discoveries

RULES = ("paper", "signed", "fdr")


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


def rule_counts(networks: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The number of connections at each time, under each rule."""
    return {rule: networks[rule].sum(axis=(1, 2)) for rule in RULES}


def count_table(
    pooled: Mapping[str, np.ndarray], by_chain: Iterable[Mapping[str, np.ndarray]], first_scan: int
) -> pd.DataFrame:
    """A row for each t, from the networks of the chains pooled and of each alone."""
    t = np.arange(1, len(pooled["paper"]) + 1)
    columns = {"t": t, "scan": first_scan + t - 1} | rule_counts(pooled)
    for number, alone in enumerate(map(rule_counts, by_chain), start=1):
        columns |= {f"{rule}_chain_{number}": count for rule, count in alone.items()}
    return pd.DataFrame(columns)


def draws_warning(draws: int, threshold: float) -> str:
    """By the rule of three, n draws that all agree show only a probability above 1 - 3/n."""
    needed = round(3 / (1 - threshold))
    if draws >= needed:
        return ""
    return (
        f"{draws:,} draws are too few for a threshold of {threshold}, which needs {needed:,}; "
        "the counts are likely too high. Raise mcmc.chains, or granger.draws and mcmc.iterations."
    )


def shared_links(reference: np.ndarray, links: np.ndarray) -> float:
    """Other lags move the first time, so the two are aligned at their last."""
    times = min(len(reference), len(links))
    found = links[-times:][reference[-times:]]
    return float(found.mean()) if found.size else np.nan
