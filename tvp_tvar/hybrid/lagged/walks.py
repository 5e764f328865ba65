"""Which entries of S change, and their walks: one receiver at a time, given the others."""

import numpy as np

from tvp_tvar.hybrid.lagged.compiler import compiled, inlined
from tvp_tvar.hybrid.lagged.model import ABSENT, FIRST_WALK, HELD, LASTING
from tvp_tvar.hybrid.lagged.paths import draw_path, evidence, evidence_by_column
from tvp_tvar.hybrid.lagged.sparse import add, add_product, choose, prior_odds


@compiled
def draw_walks(
    rng: np.random.Generator,
    kind: np.ndarray,
    sparse: np.ndarray,
    walks: np.ndarray,
    residuals: np.ndarray,
    x: np.ndarray,
    x_in_blocks: np.ndarray,
    weights: np.ndarray,
    precision: np.ndarray,
    variance: np.ndarray,
    odds: np.ndarray,
    changing_odds: np.ndarray,
    walk_sd: np.ndarray,
    walk_persistence: np.ndarray,
    searched: float,
) -> np.ndarray:
    """Let a walk of each receiver begin, end or move, and then draw the kind and path of each.

    `changing_odds` are each entry's prior odds of changing against lasting, and `walk_sd` is by
    receiver and walk. Returns the new walks; `residuals` follow them.
    """
    (n_series, width), n_times = kind.shape, len(weights)
    drawn, read, written = np.empty((len(walks) + n_series, n_times)), 0, 0
    paths, work, error = np.empty((width, n_times)), np.empty((5, n_times)), np.empty(n_times)
    weight, before = np.empty(n_times), np.empty(n_times)
    for i in range(n_series):
        row, count = kind[i], 0
        for c in range(width):
            if row[c] >= FIRST_WALK:
                _copy(paths[c], 1.0, walks[read + count])
                count += 1
        read += count
        if count == 0 and rng.random() >= searched:
            continue
        # What the other receivers' errors leave unexplained of this one's, and its precision.
        error[:] = 0.0
        add_product(error, 1 / precision[i, i], precision[i], residuals)
        _copy(before, 1.0, error)
        _copy(weight, precision[i, i], weights)

        entries, data = (row, sparse[i], paths), (x, weight, error, work)
        walk_prior = (variance[i], walk_sd[i], walk_persistence)
        _place_walk(
            rng, i, count, entries, data, x_in_blocks, walk_prior, odds, changing_odds[i], searched
        )
        for c in range(width):
            if row[c] >= FIRST_WALK:
                _apply(error, 1.0, sparse[i, c], paths[c], x[c])
                _weigh(data, c)
                prior = (variance[i, c], walk_sd[i], walk_persistence)
                offer = FIRST_WALK + int(rng.random() * len(walk_persistence))
                gain = evidence(offer, prior, work)[0] - evidence(row[c], prior, work)[0]
                row[c] = offer if np.log(rng.random()) < gain else row[c]
                sparse[i, c] = draw_path(rng, row[c], prior, work, drawn[written])
                _apply(error, -1.0, sparse[i, c], drawn[written], x[c])
                written += 1
        add(error, -1.0, before)
        add(residuals[i], 1.0, error)
    return drawn[:written]


@inlined
def _place_walk(
    rng: np.random.Generator,
    i: int,
    count: int,
    entries: tuple,
    data: tuple,
    x_in_blocks: np.ndarray,
    walk_prior: tuple,
    odds: np.ndarray,
    changing_odds: np.ndarray,
    searched: float,
) -> None:
    """Take one of the `count` walks, or a new one, and draw its column among all, or none.

    A rare walk that was offered to one entry at a time would take thousands of sweeps to come or
    go. Each outcome's posterior is weighted by the chance of starting this same draw from there.
    """
    (row, levels, paths), (x, weight, error, work) = entries, data
    variance, walk_sd, walk_persistence = walk_prior
    width, taken = len(row), int(rng.random() * (count + 1))
    n_series, moved = width // odds.shape[1], FIRST_WALK + int(rng.random() * len(walk_sd))
    for c in range(width):
        if row[c] >= FIRST_WALK:
            if taken == 0:
                # A connection leaves its level behind half of the time, and an own lag always.
                stays = c % n_series == i or rng.random() < 0.5
                _apply(error, 1.0, 0.0 if stays else levels[c], paths[c], x[c])
                moved, row[c], count = row[c], LASTING if stays else ABSENT, count - 1
                levels[c] *= stays
            taken -= 1

    new_variance, chances = np.empty(width), np.empty(width + 1)
    for c in range(width):
        new_variance[c] = variance[c] if row[c] == ABSENT else HELD
    prior = (new_variance, walk_sd, walk_persistence)
    evidence_by_column(moved, prior, x_in_blocks, weight, error, chances)
    for c in range(width):
        chance = changing_odds[c] * (1.0 if c % n_series == i else 0.5)
        chance *= prior_odds(odds, row, c) if row[c] == ABSENT else row[c] == LASTING
        chances[c] += np.log(chance / (count + 2))
    chances[width] = np.log(1 / (count + 1) if count else searched)
    c = choose(rng, chances)
    if c < width:
        _weigh(data, c)
        level = draw_path(rng, moved, (new_variance[c], walk_sd, walk_persistence), work, paths[c])
        _apply(error, -1.0, level, paths[c], x[c])
        row[c], levels[c] = moved, levels[c] + level


@inlined
def _weigh(data: tuple, c: int) -> None:
    """Put the information and the signal of column `c` where `paths` looks for them."""
    x, weight, error, work = data
    for t in range(len(error)):
        work[0, t], work[1, t] = weight[t] * x[c, t] ** 2, weight[t] * x[c, t] * error[t]


@inlined
def _apply(error: np.ndarray, sign: float, level: float, walk: np.ndarray, x: np.ndarray) -> None:
    for t in range(len(error)):
        error[t] += sign * (level + walk[t]) * x[t]


@inlined
def _copy(target: np.ndarray, factor: float, values: np.ndarray) -> None:
    for t in range(len(target)):
        target[t] = factor * values[t]
