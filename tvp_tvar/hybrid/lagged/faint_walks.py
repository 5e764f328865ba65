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
    """The last N `rows` are regressed on the others, under the priors of [D C B] and Omega."""

    rows: np.ndarray
    weighted: np.ndarray
    gram: np.ndarray
    root: np.ndarray  # of `gram`
    freedom: float


def toggle_walk(rng: np.random.Generator, design: Design, state: State) -> None:
    """Propose to begin or end one walk, by a reversible jump.

    Both directions are weighed from the state without the walk.
    """
    (receivers, columns), begins = state.changing, rng.random() < 0.5
    if not (begins or len(receivers)):
        return
    rest = design.y - state.walk_input(design) - state.sparse_total(design) @ design.x
    without, kind = state.kind.copy(), FIRST_WALK + int(rng.integers(len(model.WALK_SD)))
    if not begins:
        place = rng.integers(len(receivers))
        i, c = receivers[place], columns[place]
        # A connection leaves its level behind half of the time, and an own lag always.
        stays, kind = design.own[i, c] or rng.random() < 0.5, state.kind[i, c]
        without[i, c] = LASTING if stays else ABSENT
        rest[i] += (state.walks[place] + (0 if stays else state.sparse[i, c])) * design.x[c]
    if (without >= FIRST_WALK).all():
        return

    # An entry is offered by its prior odds, and by the evidence in the regression's residuals.
    fit = regression(design, state, rest)
    coefficients, squares = _solved(fit.root, list(range(-len(rest), 0)))
    variance = np.where(without == ABSENT, state.sparse_variance(design), HELD)
    walk_sd, evidence = design.error_sd[:, None] * model.WALK_SD, np.empty(without.shape)
    for k, error in enumerate(coefficients @ fit.rows):
        prior = (variance[k], walk_sd[k], model.WALK_PERSISTENCE)
        weights = state.weights * fit.freedom / squares[k]
        evidence_by_column(kind, prior, design.x_in_blocks, weights, error, evidence[k])
    offers = (evidence + _log_odds(design, state, without)).ravel()
    rates = _SHAPE * squares / (_RISE * fit.freedom)
    if begins:
        i, c = divmod(choose(rng, offers.copy()), len(design.x))
        precision = rng.gamma(_SHAPE) / rates[i]
    else:
        precision = np.linalg.inv(state.omega)[i, i]

    prior, row = (variance[i, c], walk_sd[i], model.WALK_PERSISTENCE), len(design.inputs) + i
    gain, root = collapsed_evidence(kind, prior, fit, row, c, precision)
    gain += _log_gamma(precision, fit.freedom / 2, squares[i] / 2)
    gain -= _log_gamma(precision, _SHAPE, rates[i])
    gain += special.logsumexp(offers) - evidence[i, c] - np.log(len(receivers) + begins)
    if np.log(rng.random()) >= (gain if begins else -gain):
        return
    if begins:
        noise = rng.standard_normal(len(root)) / np.sqrt(precision)
        noise = lapack.dtrtrs(root, noise, lower=1, trans=1)[0]
        error = (noise + _solved(root, [row])[0][0] * (1 - noise[row])) @ fit.rows
        work, walk = np.empty((5, len(error))), np.empty(len(error))
        work[:2] = precision * state.weights * design.x[c] * (design.x[c], error)
        state.sparse[i, c] += draw_path(rng, kind, prior, work, walk)
        place = np.count_nonzero((receivers < i) | (receivers == i) & (columns < c))
        state.kind[i, c], state.walks = kind, np.insert(state.walks, place, walk, axis=0)
    else:
        state.sparse[i, c] *= stays
        state.kind, state.walks = without, np.delete(state.walks, place, axis=0)


def regression(design: Design, state: State, rest: np.ndarray) -> Regression:
    """Set up the regression on the dense terms.

    `rest` is what S and the walks leave of each series.
    """
    freedom, scatter = errors.omega_prior(state.omega_prior, design.error_sd)
    rows, width = np.vstack([design.inputs, rest]), len(design.inputs)
    weighted = rows * np.sqrt(state.weights)
    gram = weighted @ weighted.T
    gram[:width, :width] += design.dense_precision(
        state.diffuse_scale, state.regressor_variance, state.tensor_scale
    )
    gram[width:, width:] += scatter
    return Regression(rows, weighted, gram, cholesky(gram.copy()), freedom + design.usable.sum())


def collapsed_evidence(
    kind: int, prior: tuple, fit: Regression, row: int, c: int, precision: float
) -> tuple[float, np.ndarray]:
    """Return the log Bayes factor of a walk from column `c` to `row`, and `fit.root` with it summed
    out.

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
    before, after = (_solved(each, [row])[1][0] for each in (fit.root, root))
    volume = np.log(root.diagonal() / fit.root.diagonal()).sum() + np.log(bands[0]).sum()
    volume += np.log(pivot * precision * variance / (1 - rho**2) * before / after) / 2
    return precision * (before - after) / 2 - volume, root


def _solved(root: np.ndarray, rows: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """Return, for each of `rows`, the weights on all rows that give its residuals, and their
    squares.
    """
    chosen = np.eye(len(root))[rows]
    inverse = lapack.dpotrs(root, chosen.T, lower=1)[0].T
    squares = 1 / (inverse * chosen).sum(axis=1)
    return inverse * squares[:, None], squares


def _log_odds(design: Design, state: State, kind: np.ndarray) -> np.ndarray:
    """Return the log odds of a walk on each entry against its `kind`, times the chance of going
    back to that.
    """
    has_other_lag = (kind != ABSENT).reshape(len(kind), design.lags, -1).any(axis=1).astype(int)
    lasting = state.lasting_odds(design)[has_other_lag].mT.reshape(kind.shape)
    odds = np.where(kind == ABSENT, lasting, 1) * state.changing_odds(design)
    return np.where(kind < FIRST_WALK, np.log(odds * np.where(design.own, 1, 0.5)), -np.inf)


def _log_gamma(value: float, shape: float, rate: float) -> float:
    """Return the log density, but for the term -log(value)."""
    return shape * np.log(rate * value) - rate * value - special.gammaln(shape)
