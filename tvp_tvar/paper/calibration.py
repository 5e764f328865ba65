"""Counting a rule's right and wrong connections, and averaging over replicates."""

import numpy as np
import pandas as pd


def tally(found: np.ndarray, truth: np.ndarray) -> dict[str, float]:
    """Connections at an average t, from two boolean (T, N, N) arrays."""
    kinds = {
        "found": found,
        "actual": truth,
        "correct": found & truth,
        "false": found & ~truth,
        "right_pair": found & truth.any(axis=0),
    }
    return {name: float(pairs.sum(axis=(1, 2)).mean()) for name, pairs in kinds.items()}


def ratio(numerators: pd.Series, denominators: pd.Series | float = 1.0) -> tuple[float, float]:
    """The ratio of two means over replicates, with its delta-method standard error.

    Unlike a mean of ratios, it is defined when some replicates find nothing.
    """
    scale = np.mean(denominators)
    if scale == 0:
        return np.nan, np.nan
    estimate = numerators.mean() / scale
    return estimate, (numerators - estimate * denominators).sem() / scale


def summarise(replicates: pd.DataFrame) -> pd.DataFrame:
    """A row for each rule and model, from the tallies of the two scenarios' replicates."""
    rows = []
    for (own_lags, rule), tallies in replicates.groupby(["own_lags", "rule"], sort=False):
        null = tallies[tallies["scenario"] == "independent"]
        known = tallies[tallies["scenario"] == "connected"]
        measures = {
            "false_connections": ratio(null["false"]),
            "precision": ratio(known["correct"], known["found"]),
            "pair_precision": ratio(known["right_pair"], known["found"]),
            "recall": ratio(known["correct"], known["actual"]),
        }
        row = {"own_lags": own_lags, "rule": rule, "replicates": len(null)}
        for name, (estimate, error) in measures.items():
            row |= {name: estimate, f"{name}_se": error}
        rows.append(row)
    return pd.DataFrame(rows)
