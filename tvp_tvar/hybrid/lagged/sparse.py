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
    members, solved, roots = np.empty(width, np.int64), np.empty(width), np.empty((width, width))
    shift, pivot, rest, chances = np.empty(width), np.empty(width), np.empty(width), np.empty(width)
    for i in range(n_series):
        row = kind[i]
        shift[:] = 0.0
        add_product(cross[i], 1.0, sparse[i], gram)
        add_product(shift, 1.0, precision[i], cross)
        fit = (members, solved, roots, pivot, rest, gram, shift, variance[i], precision[i, i])

        # Gibbs on each entry in turn. The factor is made anew only when its members change.
        size, free = _factor(fit, row), 0
        for c in range(width):
            if row[c] >= FIRST_WALK or (row[c] == LASTING and c % n_series == i):
                continue
            if row[c] == LASTING:
                row[c] = ABSENT
                size = _factor(fit, row)
            ratio = prior_odds(odds, row, c) * np.exp(rest[c] ** 2 / pivot[c] / 2)
            if rng.random() * (1 + ratio / np.sqrt(pivot[c] * variance[i, c])) > 1:
                row[c] = LASTING
                size, free = _factor(fit, row), free + 1

        # Move one connection to any empty place, or senders that are alike would seldom trade.
        if free:
            skip = int(rng.random() * free)
            for c in range(width):
                if row[c] == LASTING and c % n_series != i:
                    row[c], skip = ABSENT if skip == 0 else LASTING, skip - 1
            _factor(fit, row)
            for c in range(width):
                chances[c] = -np.inf
                if row[c] == ABSENT:
                    prior = prior_odds(odds, row, c) / np.sqrt(pivot[c] * variance[i, c])
                    chances[c] = rest[c] ** 2 / pivot[c] / 2 + np.log(prior)
            row[choose(rng, chances)] = LASTING
            size = _factor(fit, row)
        size = _place_two_lags(rng, i, fit, row, size, odds, chances)

        sparse[i] = 0.0
        for a in range(size - 1, -1, -1):
            value = solved[a] + rng.standard_normal()
            for b in range(a + 1, size):
                value -= roots[a, members[b]] * sparse[i, members[b]]
            sparse[i, members[a]] = value / roots[a, members[a]]
        add_product(cross[i], -1.0, sparse[i], gram)


@inlined
def _place_two_lags(
    rng: np.random.Generator,
    i: int,
    fit: tuple,
    row: np.ndarray,
    size: int,
    odds: np.ndarray,
    chances: np.ndarray,
) -> int:
    """Take a pair that acts at just two adjacent lags, or a new one, and draw its place, or none.

    In smooth series such lags can matter only together, so one at a time they seldom come or go.
    The outcomes are weighted as in `walks._place_walk`. Returns the new size of the factor.
    """
    _, _, roots, pivot, rest, gram, _, variance, weight = fit
    n_series = len(row) // odds.shape[1]
    last, count, taken = len(row) - n_series, 0, -1
    lags = np.zeros(n_series, np.int64)
    for c in range(len(row)):
        lags[c % n_series] += row[c] != ABSENT
    lags[i] = -1  # own lags are always there
    for c in range(last):
        if lags[c % n_series] == 2 and row[c] == row[c + n_series] == LASTING:
            count += 1
            taken = c if rng.random() * (count + 1) < 1 else taken
    if taken >= 0:
        row[taken] = row[taken + n_series] = ABSENT
        lags[taken % n_series], count, size = 0, count - 1, _factor(fit, row)
    for c in range(last):
        d, chances[c] = c + n_series, -np.inf
        if lags[c % n_series] == 0:
            link = weight * gram[c, d]
            for a in range(size):
                link -= roots[a, c] * roots[a, d]
            second, left = pivot[d] - link**2 / pivot[c], rest[d] - link * rest[c] / pivot[c]
            prior = odds[0, c // n_series] * odds[1, d // n_series] / (count + 2)
            prior /= np.sqrt(pivot[c] * second * variance[c] * variance[d])
            chances[c] = (rest[c] ** 2 / pivot[c] + left**2 / second) / 2 + np.log(prior)
    chances[last] = -np.log(count + 1)
    c = choose(rng, chances[: last + 1])
    if c == last:
        return size
    row[c] = row[c + n_series] = LASTING
    return _factor(fit, row)


@inlined
def _factor(fit: tuple, row: np.ndarray) -> int:
    """Factor the posterior precision of the entries that are there, and return their count.

    Cholesky's elimination runs over all columns at once. That leaves each absent entry with the
    precision `pivot` and the shift `rest` that it would have if it joined.
    """
    members, solved, roots, pivot, rest, gram, shift, variance, weight = fit
    size = 0
    for c in range(len(row)):
        pivot[c], rest[c] = weight * gram[c, c] + 1 / variance[c], shift[c]
    for m in range(len(row)):
        if row[m] != ABSENT:
            root, inverse = roots[size], 1 / np.sqrt(pivot[m])
            root[:] = 0.0
            add(root, weight * inverse, gram[m])
            for a in range(size):
                add(root, -roots[a, m] * inverse, roots[a])
            members[size], solved[size], root[m] = m, rest[m] * inverse, 1 / inverse
            add(rest, -solved[size], root)
            for c in range(len(row)):
                pivot[c] -= root[c] ** 2
            size += 1
    return size


@inlined
def prior_odds(odds: np.ndarray, row: np.ndarray, c: int) -> float:
    n_series = len(row) // odds.shape[1]
    lag, sender = divmod(c, n_series)
    other = 0
    for column in range(sender, len(row), n_series):
        if column != c and row[column] != ABSENT:
            other = 1
    return odds[other, lag]


@inlined
def add(total: np.ndarray, factor: float, values: np.ndarray) -> None:
    for k in range(len(total)):
        total[k] += factor * values[k]


@inlined
def add_product(total: np.ndarray, factor: float, row: np.ndarray, matrix: np.ndarray) -> None:
    for a in range(len(row)):
        if row[a] != 0:
            add(total, factor * row[a], matrix[a])


@compiled
def choose(rng: np.random.Generator, log_chances: np.ndarray) -> int:
    """Draw an index, with chances in proportion to exp(`log_chances`), which are overwritten."""
    largest, total = -np.inf, 0.0
    for value in log_chances:
        largest = max(largest, value)
    for k in range(len(log_chances)):
        log_chances[k] = total = total + np.exp(log_chances[k] - largest)
    mark, k = rng.random() * total, 0
    while log_chances[k] <= mark and k < len(log_chances) - 1:
        k += 1
    return k
