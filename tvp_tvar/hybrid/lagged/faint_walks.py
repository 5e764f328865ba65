"""Let one walk begin or end, with [D C B] and Omega integrated out.

Those terms settle round a faint walk, so given them it stays or keeps away for a thousand sweeps.
The sweep must draw them afresh after this step. Given the other receivers, one is a regression on
the inputs and on their errors, and `precision` is that of its own error.
"""

from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.linalg import lapack

from tvp_tvar.hybrid.lagged import errors, model
from tvp_tvar.hybrid.lagged.errors import cholesky
from tvp_tvar.hybrid.lagged.model import ABSENT, FIRST_WALK, HELD, LASTING, Design, State
from tvp_tvar.hybrid.lagged.paths import draw_path, evidence_by_column
from tvp_tvar.hybrid.lagged.sparse import choose

# A new walk comes with a precision from a wide gamma distribution, a little above that without it.
_SHAPE, _RISE = 30.0, 1.2


class Regression(NamedTuple):
    """Of the last of `rows` on the others, with the priors of [D C B] and Omega in `gram`."""

    rows: np.ndarray
    weighted: np.ndarray
    gram: np.ndarray
    root: np.ndarray  # of `gram`. Its last entry is the root of the squares left unexplained.
    freedom: float


def toggle_walk(rng: np.random.Generator, design: Design, state: State) -> None:
    """A reversible jump. Both directions are weighed from the state without the walk."""
    (receivers, columns), begins = state.changing, rng.random() < 0.5
    if not (begins or len(receivers)):
        return
    rest = design.y - state.walk_input(design) - state.sparse_total(design) @ design.x
    if begins:
        i, kind = rng.integers(len(rest)), FIRST_WALK + rng.integers(len(model.WALK_SD))
        row = state.kind[i]
    else:
        place = rng.integers(len(receivers))
        i, c = receivers[place], columns[place]
        row, kind = state.kind[i].copy(), state.kind[i, c]
        # A connection leaves its level behind half of the time, and an own lag always.
        row[c] = LASTING if design.own[i, c] or rng.random() < 0.5 else ABSENT
        rest[i] += (state.walks[place] + (row[c] == ABSENT) * state.sparse[i, c]) * design.x[c]
    if (row >= FIRST_WALK).all():
        return

    fit = regression(design, state, rest, i)
    squares = fit.root[-1, -1] ** 2
    variance = np.where(row == ABSENT, state.sparse_variance(design)[i], HELD)
    walk_prior = (design.error_sd[i] * model.WALK_SD, model.WALK_PERSISTENCE)
    # A column is offered by its prior odds, and by the evidence in the regression's residuals.
    data = (design.x_in_blocks, state.weights * fit.freedom / squares, _error(fit.rows, fit.root))
    evidence_by_column(kind, (variance, *walk_prior), *data, evidence := np.empty(len(row)))
    offers = evidence + _log_odds(design, state, row, i)
    rate = _SHAPE * squares / (_RISE * fit.freedom)
    if begins:
        c, precision = choose(rng, offers.copy()), rng.gamma(_SHAPE) / rate
    else:
        precision = np.linalg.inv(state.omega)[i, i]

    prior = (variance[c], *walk_prior)
    gain, root = collapsed_evidence(kind, prior, fit, c, precision)
    gain += _log_gamma(precision, fit.freedom / 2, squares / 2) - _log_gamma(
        precision, _SHAPE, rate
    )
    gain += np.logaddexp.reduce(offers) - evidence[c]
    gain += np.log(len(rest) / (len(receivers) + begins))
    if np.log(rng.random()) >= (gain if begins else -gain):
        return
    if begins:
        error = _error(fit.rows, root, rng.standard_normal(len(root) - 1) / np.sqrt(precision))
        work, walk = np.empty((5, len(error))), np.empty(len(error))
        work[:2] = precision * state.weights * design.x[c] * (design.x[c], error)
        state.sparse[i, c] += draw_path(rng, kind, prior, work, walk)
        place = np.count_nonzero(receivers * len(row) + columns < i * len(row) + c)
        state.kind[i, c], state.walks = kind, np.insert(state.walks, place, walk, axis=0)
    else:
        state.sparse[i, c] *= row[c] == LASTING
        state.kind[i, c], state.walks = row[c], np.delete(state.walks, place, axis=0)


def regression(design: Design, state: State, rest: np.ndarray, i: int) -> Regression:
    """`rest` is what S and the walks leave of each series."""
    order, width = np.roll(np.arange(len(rest)), -i - 1), len(design.inputs)
    freedom, scatter = errors.omega_prior(state.omega_prior, design.error_sd[order])
    rows = np.vstack([design.inputs, rest[order]])
    weighted = rows * np.sqrt(state.weights)
    gram = weighted @ weighted.T
    gram[:width, :width] += design.dense_precision(
        state.diffuse_scale, state.regressor_variance, state.tensor_scale
    )
    gram[width:, width:] += scatter
    return Regression(rows, weighted, gram, cholesky(gram.copy()), freedom + design.usable.sum())


def collapsed_evidence(
    kind: int, prior: tuple, fit: Regression, c: int, precision: float
) -> tuple[float, np.ndarray]:
    """The log Bayes factor of a walk on column `c`, and `fit.root` with it integrated out.

    `prior` is as in `paths`. The walk's precision is tridiagonal, and its level is one more input.
    """
    variance, sd, rho = prior[0], prior[1][kind - FIRST_WALK], prior[2][kind - FIRST_WALK]
    x, step = fit.weighted[c], sd**2 * (1 - rho**2) * precision
    bands = np.array([1 + rho**2 + step * x**2, np.full(len(x), -rho)])
    bands[0, [0, -1]] -= rho**2
    bands = lapack.dpbtrf(bands, lower=1)[0]
    taken = lapack.dtbtrs(bands, (fit.weighted * (x * np.sqrt(step))).T, uplo="L")[0]
    overlap = taken.T @ taken
    level = fit.weighted @ x - overlap[c]
    pivot = level[c] + 1 / (precision * variance)
    root = cholesky(fit.gram - overlap - np.outer(level, level / pivot))
    volume = np.log(root.diagonal() / fit.root.diagonal())[:-1].sum() + np.log(bands[0]).sum()
    volume += np.log(pivot * precision * variance / (1 - rho**2)) / 2
    return precision * (fit.root[-1, -1] ** 2 - root[-1, -1] ** 2) / 2 - volume, root


def _error(rows: np.ndarray, root: np.ndarray, noise: np.ndarray | float = 0.0) -> np.ndarray:
    """The regression's residuals at its mean, or at the draw that `noise` gives."""
    scaled = np.full(len(root), root[-1, -1])
    scaled[:-1] = noise
    return lapack.dtrtrs(root, scaled, lower=1, trans=1)[0] @ rows


def _log_odds(design: Design, state: State, row: np.ndarray, i: int) -> np.ndarray:
    """Of a walk on each entry of `row` against what it is, times the chance of going back to it."""
    has_other_lag = (row != ABSENT).reshape(design.lags, -1).any(axis=0).astype(int)
    odds = np.where(row == ABSENT, state.lasting_odds(design)[has_other_lag].T.ravel(), 1)
    odds *= state.changing_odds(design)[i] * np.where(design.own[i], 1, 0.5)
    return np.where(row < FIRST_WALK, np.log(odds), -np.inf)


def _log_gamma(value: float, shape: float, rate: float) -> float:
    """The log density, but for the term -log(value)."""
    return shape * np.log(rate * value) - rate * value - special.gammaln(shape)
