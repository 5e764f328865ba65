"""One coefficient over time, as a level plus a stationary AR(1) walk.

`prior` holds the level's variance, and each kind of walk's standard deviation and persistence.
Rows 0 and 1 of `work` (5, T) hold the data's information and signal.
"""

import numpy as np

from tvp_tvar.hybrid.lagged.compiler import compiled
from tvp_tvar.hybrid.lagged.model import ABSENT, FIRST_WALK


@compiled
def evidence(kind: int, prior: tuple, work: np.ndarray) -> tuple[float, float, float]:
    """An entry's log Bayes factor against being absent, and its level's precision and shift.

    The entry a_t = level + walk_t has the likelihood exp(sum(signal a - information a^2 / 2)).
    The walk's posterior precision is tridiagonal, and one pass factors it. Rows 2 to 4 of `work`
    keep the inverse pivots and the forward solutions for the signal and for the information.
    """
    if kind == ABSENT:
        return 0.0, 1.0, 0.0
    variance, walk_sd, walk_persistence = prior
    information, signal, n_times = work[0], work[1], work.shape[1]
    precision, shift, log_factor = 1 / variance, 0.0, 0.0
    for t in range(n_times):
        precision += information[t]
        shift += signal[t]
    if kind >= FIRST_WALK:
        rho = walk_persistence[kind - FIRST_WALK]
        step = walk_sd[kind - FIRST_WALK] ** 2 * (1 - rho**2)
        edge, inner, link = 1 / step, (1 + rho**2) / step, rho / step
        inverse, u, v, determinant = 0.0, 0.0, 0.0, 1 / (1 - rho**2)
        for t in range(n_times):
            u, v = signal[t] + link * inverse * u, information[t] + link * inverse * v
            pivot = (inner if 0 < t < n_times - 1 else edge) + information[t] - link**2 * inverse
            inverse = 1 / pivot
            work[2, t], work[3, t], work[4, t] = inverse, u, v
            log_factor += u * u * inverse / 2
            shift -= u * v * inverse
            precision -= v * v * inverse
            determinant *= pivot * step
            if determinant > 1e100:
                log_factor, determinant = log_factor - np.log(determinant) / 2, 1.0
        log_factor -= np.log(determinant) / 2
    return log_factor + (shift**2 / precision - np.log(precision * variance)) / 2, precision, shift


@compiled
def draw_path(
    rng: np.random.Generator, kind: int, prior: tuple, work: np.ndarray, walk: np.ndarray
) -> float:
    """Draw an entry's level, which is returned, and then its walk, backwards in time."""
    walk[:] = 0.0
    if kind == ABSENT:
        return 0.0
    _, precision, shift = evidence(kind, prior, work)
    level = shift / precision + rng.standard_normal() / np.sqrt(precision)
    if kind >= FIRST_WALK:
        rho = prior[2][kind - FIRST_WALK]
        link, later = rho / (prior[1][kind - FIRST_WALK] ** 2 * (1 - rho**2)), 0.0
        for t in range(len(walk) - 1, -1, -1):
            mean = work[2, t] * (work[3, t] - level * work[4, t] + link * later)
            walk[t] = later = mean + np.sqrt(work[2, t]) * rng.standard_normal()
    return level
