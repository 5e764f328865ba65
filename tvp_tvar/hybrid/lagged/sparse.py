"""Which entries of S are there, and their values: one receiver at a time, given the others."""

import numpy as np

from tvp_tvar.hybrid.lagged.compiler import compiled, inlined
from tvp_tvar.hybrid.lagged.model import ABSENT, FIRST_WALK, LASTING


@compiled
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
            ratio = prior_odds(odds, row, c) * np.sqrt(volume) * np.exp(gain)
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
                    chances[c] = gain + np.log(prior_odds(odds, row, c) * np.sqrt(volume))
            c = choose(rng, chances)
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


@inlined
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


@compiled
def _remove(fit: tuple, size: int, c: int) -> int:
    members = fit[0]
    place = 0
    while members[place] != c:
        place += 1
    for a in range(place, size - 1):
        _append(fit, a, members[a + 1])
    return size - 1


@inlined
def prior_odds(odds: np.ndarray, row: np.ndarray, c: int) -> float:
    lags = odds.shape[1]
    n_series, other = len(row) // lags, 0
    for lag in range(lags):
        column = lag * n_series + c % n_series
        if column != c and row[column] != ABSENT:
            other = 1
    return odds[other, c // n_series]


@compiled
def _add_product(total: np.ndarray, factor: float, row: np.ndarray, matrix: np.ndarray) -> None:
    for a in range(len(row)):
        if row[a] != 0:
            for c in range(len(total)):
                total[c] += factor * row[a] * matrix[a, c]


@compiled
def choose(rng: np.random.Generator, log_chances: np.ndarray) -> int:
    totals = np.cumsum(np.exp(log_chances - log_chances.max()))
    return int((totals <= rng.random() * totals[-1]).sum())
