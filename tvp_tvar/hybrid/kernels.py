"""The two draws that visit every coefficient, compiled: which are there, and which change.

Both take one receiver at a time, given the other receivers' errors. They share a file, and take
the model's constants as arguments, because Numba's cache misses edits to other files.
"""

import numpy as np
from numba import njit

from tvp_tvar.hybrid.model import ABSENT, FIRST_WALK, LASTING

_compiled = njit(cache=True, error_model="numpy", fastmath={"contract", "reassoc", "nsz"})
_inlined = njit(inline="always")

# How often a sweep offers an absent entry at lag 1 a walk. It sets the cost, not the posterior.
_BIRTH_RATE = 0.15


@_compiled
def draw_sparse(
    rng: np.random.Generator,
    kind: np.ndarray,
    sparse: np.ndarray,
    gram: np.ndarray,
    cross: np.ndarray,
    precision: np.ndarray,
    variance: np.ndarray,
    odds: np.ndarray,
) -> None:
    """Draw which entries of S are there, with their values integrated out, and then the values.

    With `gram` = x x', `cross` = e x' and `precision` = inv(Omega), row i of S has the likelihood
    exp(s'shift - s'(precision[i, i] gram)s / 2). `odds[other, lag]` are an entry's prior odds of
    being lasting against absent, where `other` says whether its pair acts at another lag.
    """
    n_series, width = kind.shape
    members = np.empty(width, np.int64)
    root, solved, chances = np.empty((width, width)), np.empty(width), np.empty(width)
    for i in range(n_series):
        row, before, shift = kind[i], sparse[i].copy(), np.zeros(width)
        for k in range(n_series):
            for c in range(width):
                shift[c] += precision[i, k] * cross[k, c]
        _add_product(shift, precision[i, i], before, gram)
        fit = (members, root, solved, gram, shift, variance[i], precision[i, i])
        size = 0
        for c in range(width):
            if row[c] != ABSENT:
                _append(fit, size, c)
                size += 1

        # Gibbs on each entry in turn.
        free = 0
        for c in range(width):
            if c % n_series == i or row[c] >= FIRST_WALK:
                continue
            if row[c] == LASTING:
                size = _remove(fit, size, c)
            volume, gain = _append(fit, size, c)
            ratio = _prior_odds(odds, row, c) * np.sqrt(volume) * np.exp(gain)
            row[c] = ABSENT if rng.random() * (1 + ratio) < 1 else LASTING
            size += row[c]
            free += row[c]

        # Move one connection to any empty place, or senders that are alike would seldom trade.
        if free:
            skip = int(rng.random() * free)
            for c in range(width):
                if c % n_series != i and row[c] == LASTING:
                    if skip == 0:
                        size, row[c] = _remove(fit, size, c), ABSENT
                    skip -= 1
            for c in range(width):
                chances[c] = -np.inf
                if row[c] == ABSENT:
                    volume, gain = _append(fit, size, c)
                    chances[c] = gain + np.log(_prior_odds(odds, row, c) * np.sqrt(volume))
            c = _choose(rng, chances)
            _append(fit, size, c)
            size, row[c] = size + 1, LASTING

        for a in range(size):
            solved[a] += rng.standard_normal()
        sparse[i] = 0.0
        for a in range(size - 1, -1, -1):
            sparse[i, members[a]] = value = solved[a] * root[a, a]
            for b in range(a):
                solved[b] -= root[a, b] * value
        _add_product(cross[i], 1.0, before, gram)
        _add_product(cross[i], -1.0, sparse[i], gram)


@_inlined
def _append(fit: tuple, size: int, c: int) -> tuple[float, float]:
    """Extend the Cholesky factor of the first `size` members' posterior precision by entry `c`.

    The factor's diagonal is stored inverted. The entry's Bayes factor is sqrt(volume) exp(gain).
    """
    members, root, solved, gram, shift, variance, weight = fit
    pivot, rest = weight * gram[c, c] + 1 / variance[c], shift[c]
    for a in range(size):
        value = weight * gram[members[a], c]
        for b in range(a):
            value -= root[a, b] * root[size, b]
        root[size, a] = value = value * root[a, a]
        pivot -= value * value
        rest -= value * solved[a]
    members[size], root[size, size] = c, 1 / np.sqrt(pivot)
    solved[size] = rest * root[size, size]
    return 1 / (pivot * variance[c]), solved[size] ** 2 / 2


@_compiled
def _remove(fit: tuple, size: int, c: int) -> int:
    members = fit[0]
    place = 0
    while members[place] != c:
        place += 1
    for a in range(place, size - 1):
        _append(fit, a, members[a + 1])
    return size - 1


@_inlined
def _prior_odds(odds: np.ndarray, row: np.ndarray, c: int) -> float:
    lags = odds.shape[1]
    n_series, other = len(row) // lags, 0
    for lag in range(lags):
        column = lag * n_series + c % n_series
        if column != c and row[column] != ABSENT:
            other = 1
    return odds[other, c // n_series]


@_compiled
def _add_product(total: np.ndarray, factor: float, row: np.ndarray, matrix: np.ndarray) -> None:
    for a in range(len(row)):
        if row[a] != 0:
            for c in range(len(total)):
                total[c] += factor * row[a] * matrix[a, c]


@_compiled
def _choose(rng: np.random.Generator, log_chances: np.ndarray) -> int:
    totals = np.cumsum(np.exp(log_chances - log_chances.max()))
    return int((totals <= rng.random() * totals[-1]).sum())


@_compiled
def draw_walks(
    rng: np.random.Generator,
    kind: np.ndarray,
    sparse: np.ndarray,
    walks: np.ndarray,
    residuals: np.ndarray,
    x: np.ndarray,
    weights: np.ndarray,
    precision: np.ndarray,
    variance: np.ndarray,
    odds: np.ndarray,
    changing_odds: np.ndarray,
    walk_sd: np.ndarray,
    walk_persistence: np.ndarray,
) -> np.ndarray:
    """Draw which entries change, by Metropolis with level and walk integrated out; then both.

    `changing_odds` are the prior odds of changing against lasting, for a connection and for an own
    lag, and `walk_sd` is by receiver and walk. Returns the new walks; `residuals` follow them.
    """
    (n_series, width), n_times, n_walks = kind.shape, len(weights), len(walk_persistence)
    drawn, read, written = np.empty((len(walks) + 16, n_times)), 0, 0
    work, still = np.empty((5, n_times)), np.zeros(n_times)
    information, signal = work[0], work[1]
    for i in range(n_series):
        # What the other receivers' errors leave unexplained of this one's.
        error = np.zeros(n_times)
        for k in range(n_series):
            for t in range(n_times):
                error[t] += precision[i, k] / precision[i, i] * residuals[k, t]
        for c in range(width):
            now, own = kind[i, c], c % n_series == i
            offer = FIRST_WALK + int(rng.random() * n_walks)
            log_odds = np.log(changing_odds[int(own)]) if now != ABSENT else 0.0
            if not own and rng.random() * (c // n_series + 1) < _BIRTH_RATE:
                if now == LASTING:
                    continue
                offer = offer if now == ABSENT else ABSENT
                log_odds = np.log(changing_odds[0] * _prior_odds(odds, kind[i], c))
            elif now == ABSENT:
                continue
            elif rng.random() < 0.5:
                if now == LASTING:
                    continue
                offer = LASTING

            walk = walks[read] if now >= FIRST_WALK else still
            read += now >= FIRST_WALK
            level = sparse[i, c]
            for t in range(n_times):
                weighted = precision[i, i] * weights[t] * x[c, t]
                information[t] = weighted * x[c, t]
                signal[t] = weighted * error[t] + information[t] * (level + walk[t])
            prior = (variance[i, c], walk_sd[i], walk_persistence)
            log_ratio = evidence(offer, prior, work)[0] - evidence(now, prior, work)[0]
            log_ratio += log_odds * (int(offer >= FIRST_WALK) - int(now >= FIRST_WALK))
            if np.log(rng.random()) < log_ratio:
                kind[i, c] = offer
            elif now < FIRST_WALK:
                continue

            if written == len(drawn):
                drawn = np.concatenate((drawn, drawn))
            new = drawn[written]
            sparse[i, c] = draw_path(rng, kind[i, c], prior, work, new)
            written += kind[i, c] >= FIRST_WALK
            for t in range(n_times):
                change = (sparse[i, c] + new[t] - level - walk[t]) * x[c, t]
                error[t] -= change
                residuals[i, t] -= change
    return drawn[:written]


@_compiled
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
    precision, shift, log_factor = 1 / variance + information.sum(), signal.sum(), 0.0
    if kind >= FIRST_WALK:
        rho = walk_persistence[kind - FIRST_WALK]
        step = walk_sd[kind - FIRST_WALK] ** 2 * (1 - rho**2)
        link, inverse, u, v, determinant = rho / step, 0.0, 0.0, 0.0, 1 / (1 - rho**2)
        for t in range(n_times):
            u, v = signal[t] + link * inverse * u, information[t] + link * inverse * v
            diagonal = (1 + rho**2 if 0 < t < n_times - 1 else 1.0) / step
            pivot = diagonal + information[t] - link**2 * inverse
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


@_compiled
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
