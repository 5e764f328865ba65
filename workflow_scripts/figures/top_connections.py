"""Which times the network figures show, and which connections."""

from collections.abc import Sequence

import numpy as np


def fit_times(wanted: Sequence[int], n_times: int) -> list[int]:
    """Times within the run are kept; later ones are spread evenly over what remains of it."""
    kept = sorted(t for t in set(wanted) if t <= n_times)
    start = max(kept, default=1)
    moved = np.linspace(start, n_times, len(set(wanted)) - len(kept) + 1)[1:]
    return sorted({*kept, *map(round, moved)})


def clearest_lag(mean: np.ndarray, sd: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Of (..., lag, N, N) moments: the lag with the largest |mean| / sd, its mean, that ratio."""
    ratio = np.abs(mean) / np.maximum(sd, 1e-12)
    best = ratio.argmax(axis=-3, keepdims=True)
    return best.squeeze(-3) + 1, np.take_along_axis(mean, best, -3).squeeze(-3), ratio.max(axis=-3)


def top_pairs(
    probability: np.ndarray, tie_break: np.ndarray, top: int
) -> tuple[np.ndarray, np.ndarray]:
    """Receivers and senders of the most probable connections in an (N, N) matrix, best first.

    Sampled probabilities often tie at exactly 1, where position must not decide.
    """
    receivers, senders = np.nonzero((probability > 0) & ~np.eye(len(probability), dtype=bool))
    order = np.lexsort((-tie_break[receivers, senders], -probability[receivers, senders]))[:top]
    return receivers[order], senders[order]
