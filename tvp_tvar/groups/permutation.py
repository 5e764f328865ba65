"""Family-wise p-values from the largest statistic of each permutation (Westfall and Young)."""

from collections.abc import Callable
from math import factorial

import numpy as np
from scipy.stats import permutation_test

from tvp_core.settings import require_whole, seed_from

LEVEL = 0.05
PERMUTATIONS = 9_999
_BATCH = 100
# The same arrangement may round differently in another batch, and must still count as a tie.
_TIE = 1e-9


def family_wise_p(
    statistics: Callable[[np.ndarray], np.ndarray], x: np.ndarray, permutations: int, seed: int
) -> tuple[np.ndarray, float]:
    """The p of each of `statistics(x)`, and the least p that so many subjects can give.

    `x` has a value for each subject. If all are 1 their signs are flipped, and otherwise they are
    shuffled. `statistics` turns (arrangements, subjects) into (arrangements, tests).
    """
    require_whole("permutations", permutations, least=1)
    require_whole("seed", seed, least=0)
    flips = bool((x == 1).all())

    def largest(arranged: np.ndarray, axis: int) -> np.ndarray:
        return statistics(np.atleast_2d(arranged)).max(axis=1).reshape(arranged.shape[:-1])

    null = permutation_test(
        (x,),
        largest,
        permutation_type="samples" if flips else "pairings",
        vectorized=True,
        n_resamples=permutations,
        batch=_BATCH,
        alternative="greater",
        rng=seed_from("group", seed),
    ).null_distribution
    # Unless SciPy could list every arrangement, the observed one is counted too.
    observed = int(permutations < (2 ** len(x) if flips else factorial(len(x))))
    limits = np.append(statistics(x[None])[0], null.max()) - _TIE
    reached = len(null) - np.searchsorted(np.sort(null), limits)
    p = (reached + observed) / (len(null) + observed)
    return p[:-1], float(p.min())


def ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    """0 where nothing varies."""
    return top / np.where(bottom > 0, bottom, np.inf)


def power_warnings(subjects: int, least_p: float) -> list[str]:
    if least_p <= LEVEL:
        return []
    return [
        f"With {subjects} subjects and these permutations p cannot fall below {least_p:.2g}, so "
        "nothing could be found, whatever the data."
    ]
