"""Setting a count over time, shape (T,), against those of n surrogates, shape (n, T)."""

import numpy as np


def tail_size(n_surrogates: int) -> int:
    """The band runs from the k-th lowest surrogate to the k-th highest.

    One more surrogate would exceed it with probability at most k / (n + 1): 5%, if n >= 19.
    """
    return max(1, (n_surrogates + 1) // 20)


def band(surrogates: np.ndarray) -> dict[str, np.ndarray]:
    ordered, k = np.sort(surrogates, axis=0), tail_size(len(surrogates))
    return {"lower": ordered[k - 1], "median": np.median(ordered, axis=0), "upper": ordered[-k]}


def compare(observed: np.ndarray, surrogates: np.ndarray) -> dict[str, float]:
    """A Monte Carlo test of the count's mean over t, which is one test for the whole run."""
    means = surrogates.mean(axis=1)
    return {
        "observed": observed.mean(),
        "surrogate_mean": means.mean(),
        "surrogate_lowest": means.min(),
        "surrogate_highest": means.max(),
        "p_value": (1 + (means >= observed.mean()).sum()) / (1 + len(means)),
        "share_above_band": (observed > band(surrogates)["upper"]).mean(),
    }
