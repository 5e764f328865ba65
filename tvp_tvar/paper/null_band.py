"""Setting a count over time, shape (T,), against those of n surrogates, shape (n, T)."""

import numpy as np
import pandas as pd

from tvp_tvar.shared.conventions import LEVEL

CAVEAT = (
    "A count above the band does not by itself prove influence: a slow signal that the series "
    "share, such as motion or a drift that is not linear, can also cause it."
)


def tail_size(n_surrogates: int) -> int:
    """Return k, where the band runs from the k-th lowest surrogate to the k-th highest.

    One more surrogate would exceed it with probability at most k / (n + 1): 5%, if n >= 19.
    """
    return max(1, (n_surrogates + 1) // 20)


def band(surrogates: np.ndarray) -> dict[str, np.ndarray]:
    ordered, k = np.sort(surrogates, axis=0), tail_size(len(surrogates))
    return {"lower": ordered[k - 1], "median": np.median(ordered, axis=0), "upper": ordered[-k]}


def compare(observed: np.ndarray, surrogates: np.ndarray) -> dict[str, float]:
    """Test the count's mean over t against the surrogates', which is one test for the whole run."""
    means = surrogates.mean(axis=1)
    return {
        "observed": observed.mean(),
        "surrogate_mean": means.mean(),
        "surrogate_lowest": means.min(),
        "surrogate_highest": means.max(),
        "p_value": (1 + (means >= observed.mean()).sum()) / (1 + len(means)),
        "share_above_band": (observed > band(surrogates)["upper"]).mean(),
    }


def null_band_findings(
    tests: pd.DataFrame, labels: dict[str, str], n: int, surrogate_chains: int, data_chains: int
) -> tuple[list[str], list[str]]:
    """Return notes and warnings from `tests`, which has `compare`'s result for each `rule`."""
    notes = [
        f"{labels[row.rule]}: {row.observed:.1f} connections at an average t, against "
        f"{row.surrogate_mean:.1f} in surrogates that have none (p = {row.p_value:.2g})."
        for row in tests.itertuples()
    ]
    warnings = []
    if 1 / (n + 1) > LEVEL:
        notes.append(f"With {n} surrogates p cannot be below {1 / (n + 1):.2g}; {LEVEL} takes 19.")
    paper = tests.set_index("rule").loc["paper"]
    if surrogate_chains != data_chains:
        bias = "high" if surrogate_chains < data_chains else "low"
        warnings.append(
            f"Chains: {surrogate_chains} for a surrogate, but {data_chains} for the data. Fewer "
            f"chains can give several times the count, so the band is likely too {bias} and "
            "decides nothing. Set null_band.chains to null."
        )
    elif paper["observed"] > 0 and paper["p_value"] > max(LEVEL, 1 / (n + 1)):
        warnings.append(
            "The paper's rule finds no more connections in the data than it can in series that "
            "have none, so its count is no evidence of influence."
        )
    return [*notes, CAVEAT], warnings
