"""The rules that turn the posterior of the coefficients into connections."""

from collections.abc import Mapping

import numpy as np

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


def rule_labels(rules: Mapping[str, float]) -> dict[str, str]:
    return {
        "paper": f"Paper's rule, P > {rules['threshold']:g}",
        "signed": f"Sign-consistent, P > {rules['threshold']:g}",
        "fdr": f"Sign-consistent, FDR {100 * rules['fdr']:g}%",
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


def shared_links(reference: np.ndarray, links: np.ndarray) -> float:
    """Other lags move the first time, so the two are aligned at their last."""
    times = min(len(reference), len(links))
    found = links[-times:][reference[-times:]]
    return float(found.mean()) if found.size else np.nan
