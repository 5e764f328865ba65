"""One coefficient over time, as a level plus a stationary AR(1) walk.

`prior` holds the level's variance, and each kind of walk's standard deviation and persistence.
Rows 0 and 1 of `work` (5, T) hold the data's information and signal.
"""

import numpy as np

from tvp_tvar.hybrid.lagged.compiler import compiled
from tvp_tvar.hybrid.lagged.model import FIRST_WALK, LANES

_PLACES = tuple(range(0, 7 * LANES, LANES))


@compiled
def evidence(kind: int, prior: tuple, work: np.ndarray) -> tuple[float, float, float]:
    """Return an entry's log Bayes factor against being absent, and its level's precision and shift.

    The entry a_t = level + walk_t has the likelihood exp(sum(signal a - information a^2 / 2)).
    The walk's posterior precision is tridiagonal, and one pass factors it. Rows 2 to 4 of `work`
    keep the inverse pivots and the forward solutions for the signal and for the information.
    """
    variance, walk_sd, walk_persistence = prior
    information, signal, n_times = work[0], work[1], work.shape[1]
    precision, shift, log_factor = 1 / variance, 0.0, 0.0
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
        shift += signal[t] - u * v * inverse
        precision += information[t] - v * v * inverse
        determinant *= pivot * step
        if determinant > 1e100:
            log_factor, determinant = log_factor - np.log(determinant) / 2, 1.0
    log_factor += (shift**2 / precision - np.log(determinant * precision * variance)) / 2
    return log_factor, precision, shift


@compiled
def draw_path(
    rng: np.random.Generator, kind: int, prior: tuple, work: np.ndarray, walk: np.ndarray
) -> float:
    """Draw an entry's level, which is returned, and then its walk, backwards in time."""
    _, precision, shift = evidence(kind, prior, work)
    level = shift / precision + rng.standard_normal() / np.sqrt(precision)
    rho = prior[2][kind - FIRST_WALK]
    link, later = rho / (prior[1][kind - FIRST_WALK] ** 2 * (1 - rho**2)), 0.0
    for t in range(len(walk) - 1, -1, -1):
        mean = work[2, t] * (work[3, t] - level * work[4, t] + link * later)
        walk[t] = later = mean + np.sqrt(work[2, t]) * rng.standard_normal()
    return level


@compiled
def evidence_by_column(
    kind: int, prior: tuple, x: np.ndarray, weights: np.ndarray, error: np.ndarray, out: np.ndarray
) -> None:
    """Compute the `evidence` of a new walk on each column of `x` (blocks, T, LANES), written to
    `out`.

    Here `prior` has a level's variance for each column. One column's pass would wait for each of
    its divisions, so a Kalman filter carries a block of columns along together.
    """
    variance, walk_sd, walk_persistence = prior
    rho, stationary = walk_persistence[kind - FIRST_WALK], walk_sd[kind - FIRST_WALK] ** 2
    step, state = stationary * (1 - rho**2), np.empty(7 * LANES)
    # Fixed places in one array let the compiler see that the lanes are independent.
    spread, mean, left, squares, shift, precision, growth = _PLACES
    for block in range(len(x)):
        state[:] = 0.0
        state[:LANES], state[left : left + LANES], state[growth:] = stationary, 1.0, 1.0
        for t in range(len(weights)):
            column, weight, observed = x[block, t], weights[t], error[t]
            for k in range(LANES):
                miss, unit = observed - column[k] * state[mean + k], column[k] * state[left + k]
                factor = 1 + weight * column[k] ** 2 * state[spread + k]
                inverse = 1 / factor
                gain = weight * inverse * column[k] * state[spread + k]
                state[squares + k] += weight * (observed**2 - inverse * miss**2)
                state[shift + k] += weight * inverse * unit * miss
                state[precision + k] += weight * inverse * unit**2
                state[mean + k] = rho * (state[mean + k] + gain * miss)
                state[left + k] = 1 - rho + rho * (state[left + k] - gain * unit)
                state[spread + k] = rho**2 * inverse * state[spread + k] + step
                state[growth + k] *= factor
            if t % 32 == 31:
                for k in range(LANES):
                    if state[growth + k] > 1e30:
                        state[squares + k] -= np.log(state[growth + k])
                        state[growth + k] = 1.0
        for k in range(min(LANES, len(variance) - block * LANES)):
            c = block * LANES + k
            total = state[precision + k] + 1 / variance[c]
            volume = np.log(state[growth + k] * total * variance[c])
            out[c] = (state[squares + k] + state[shift + k] ** 2 / total - volume) / 2
