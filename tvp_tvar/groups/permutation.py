"""Family-wise p-values from the largest statistic of each permutation (Westfall and Young)."""

from collections.abc import Callable
from math import factorial

import numpy as np
from scipy.stats import permutation_test

from tvp_core.settings import require_whole, seed_from

PERMUTATIONS = 9_999
# The same arrangement may round differently in another batch, and must still count as a tie.
_TIE = 1e-5


def family_wise_p(
    observed: np.ndarray,
    largest: Callable[[np.ndarray], np.ndarray],
    subjects: int,
    permutations: int,
    seed: int,
    shuffle: bool = False,
) -> tuple[np.ndarray, float]:
    """The p of each observed statistic, and the least p that so many subjects can give.

    `largest` gives the largest statistic for each row of (arrangements, subjects). A row holds a
    sign for each subject or, with `shuffle`, an order of the subjects.
    """
    require_whole("permutations", permutations, least=1)
    require_whole("seed", seed, least=0)
    null = permutation_test(
        (np.arange(subjects) if shuffle else np.ones(subjects),),
        lambda rows, axis: largest(np.atleast_2d(rows)).astype(float).reshape(rows.shape[:-1]),
        permutation_type="pairings" if shuffle else "samples",
        vectorized=True,
        n_resamples=permutations,
        batch=100,
        alternative="greater",
        rng=seed_from("group", seed),
    ).null_distribution
    # Unless SciPy could list every arrangement, the observed one is counted too.
    itself = int(permutations < (factorial(subjects) if shuffle else 2**subjects))
    limits = np.append(observed, null.max())
    reached = len(null) - np.searchsorted(np.sort(null), limits - _TIE * (1 + abs(limits)))
    p = (reached + itself) / (len(null) + itself)
    return p[:-1], float(p.min())


def ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    """0 where nothing varies."""
    return top / np.where(bottom > 0, bottom, np.inf)
