"""Which entries of S change, and their walks: one receiver at a time, given the others."""

import numpy as np

from tvp_tvar.hybrid.lagged.compiler import compiled
from tvp_tvar.hybrid.lagged.model import ABSENT, FIRST_WALK, LASTING
from tvp_tvar.hybrid.lagged.paths import draw_path, evidence
from tvp_tvar.hybrid.lagged.sparse import choose, prior_odds

# How often a sweep offers an absent entry at lag 1 a walk. It sets the cost, not the posterior.
_BIRTH_RATE = 0.1


@compiled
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
        error = _own_error(residuals, precision, i)
        for c in range(width):
            now, own = kind[i, c], c % n_series == i
            # A walk is traded for absence, or else for a constant or for another kind of walk.
            birth = not own and rng.random() * (c // n_series + 1) < _BIRTH_RATE
            if now == (LASTING if birth else ABSENT):
                continue
            offer = FIRST_WALK + int(rng.random() * n_walks)
            if birth:
                offer = offer if now == ABSENT else ABSENT
            elif rng.random() < 0.5:
                offer = LASTING
            if offer == now == LASTING:
                continue
            log_odds = np.log(changing_odds[int(own)])
            log_odds += np.log(prior_odds(odds, kind[i], c)) if birth else 0.0

            walk = walks[read] if now >= FIRST_WALK else still
            read += now >= FIRST_WALK
            level, weight = sparse[i, c], precision[i, i]
            for t in range(n_times):
                weighted = weight * weights[t] * x[c, t]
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
            sparse[i, c] = new_level = draw_path(rng, kind[i, c], prior, work, new)
            written += kind[i, c] >= FIRST_WALK
            for t in range(n_times):
                change = (new_level + new[t] - level - walk[t]) * x[c, t]
                error[t] -= change
                residuals[i, t] -= change
    return drawn[:written]


@compiled
def move_walk(
    rng: np.random.Generator,
    i: int,
    c: int,
    kind: np.ndarray,
    sparse: np.ndarray,
    walk: np.ndarray,
    residuals: np.ndarray,
    x: np.ndarray,
    weights: np.ndarray,
    precision: np.ndarray,
    variance: np.ndarray,
    odds: np.ndarray,
    walk_sd: np.ndarray,
    walk_persistence: np.ndarray,
) -> int:
    """Draw anew the column of the walk at (i, c), among the empty ones, and then its values.

    Without this, a chain that gave a change to the wrong one of two alike senders would keep it.
    """
    moved, kind[i, c] = kind[i, c], ABSENT
    for t in range(len(walk)):
        residuals[i, t] += (sparse[i, c] + walk[t]) * x[c, t]
    sparse[i, c], error, weight = 0.0, _own_error(residuals, precision, i), precision[i, i]
    work, chances = np.empty((5, len(walk))), np.full(len(x), -np.inf)
    for turn in range(len(x) + 1):
        c = turn if turn < len(x) else choose(rng, chances)
        if kind[i, c] == ABSENT:
            for t in range(len(walk)):
                weighted = weight * weights[t] * x[c, t]
                work[0, t], work[1, t] = weighted * x[c, t], weighted * error[t]
            prior = (variance[i, c], walk_sd[i], walk_persistence)
            chances[c] = evidence(moved, prior, work)[0] + np.log(prior_odds(odds, kind[i], c))
    kind[i, c], sparse[i, c] = moved, draw_path(rng, moved, prior, work, walk)
    for t in range(len(walk)):
        residuals[i, t] -= (sparse[i, c] + walk[t]) * x[c, t]
    return c


@compiled
def _own_error(residuals: np.ndarray, precision: np.ndarray, i: int) -> np.ndarray:
    """What the other receivers' errors leave unexplained of receiver i's."""
    error = np.zeros(residuals.shape[1])
    for k in range(len(residuals)):
        share = precision[i, k] / precision[i, i]
        for t in range(len(error)):
            error[t] += share * residuals[k, t]
    return error
