"""Counting a rule's right and wrong connections, and averaging over replicates."""

import numpy as np
import pandas as pd

from tvp_tvar.paper.granger import rule_labels

OWN_LAGS_NAMES = {False: "Tensor alone", True: "With own lags"}


def tally(found: np.ndarray, truth: np.ndarray) -> dict[str, float]:
    """Count the connections at an average t, from two boolean (T, N, N) arrays."""
    kinds = {
        "found": found,
        "actual": truth,
        "correct": found & truth,
        "false": found & ~truth,
        "right_pair": found & truth.any(axis=0),
    }
    return {name: float(pairs.sum(axis=(1, 2)).mean()) for name, pairs in kinds.items()}


def ratio(numerators: pd.Series, denominators: pd.Series | float = 1.0) -> tuple[float, float]:
    """Return the ratio of two means over replicates, with its delta-method standard error.

    Unlike a mean of ratios, it is defined when some replicates find nothing.
    """
    scale = np.mean(denominators)
    if scale == 0:
        return np.nan, np.nan
    estimate = numerators.mean() / scale
    return estimate, (numerators - estimate * denominators).sem() / scale


def summarise(replicates: pd.DataFrame) -> pd.DataFrame:
    """Return a table with a row for each rule and model, from the tallies of the two scenarios'
    replicates.
    """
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


def calibration_findings(
    scores: pd.DataFrame, rules: dict[str, float], pairs: int
) -> tuple[list[str], list[str]]:
    """Return notes and warnings on the paper's method, the best one, and whether the FDR holds."""

    def result(row: pd.Series) -> str:
        precision = "" if np.isnan(row["precision"]) else f"precision {row['precision']:.0%}, "
        return (
            f"{rule_labels(rules)[row['rule']]}, {OWN_LAGS_NAMES[row['own_lags']].lower()}: "
            f"{row['false_connections']:.2f} false connections of {pairs} among unconnected "
            f"series; {precision}recall {row['recall']:.0%}."
        )

    notes = [result(scores[(scores["rule"] == "paper") & ~scores["own_lags"]].iloc[0])]
    warnings = []
    sound = scores[(scores["false_connections"] < 1) & (scores["recall"] > 0)]
    if sound.empty:
        warnings.append("No rule finds true connections while keeping false ones below 1.")
    else:
        best = sound.loc[(1 / sound["precision"] + 1 / sound["recall"]).idxmin()]
        notes.append(f"The best F1 score with under 1 false connection: {result(best)}")

    fdr = scores[scores["rule"] == "fdr"]
    exceeded = [
        f"{1 - row.precision:.0%} ({OWN_LAGS_NAMES[row.own_lags].lower()})"
        for row in fdr[1 - fdr["precision"] - 2 * fdr["precision_se"] > rules["fdr"]].itertuples()
    ]
    if exceeded:
        warnings.append(
            f"The false discovery rate of {100 * rules['fdr']:g}% does not hold on these data: "
            f"it is {' and '.join(exceeded)}."
        )
    return notes, warnings
