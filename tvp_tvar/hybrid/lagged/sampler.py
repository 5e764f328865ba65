"""One Gibbs sweep of the hybrid model, whose notation is in `model`."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import blas

from tvp_tvar.hybrid.lagged import errors, model
from tvp_tvar.hybrid.lagged.errors import cholesky
from tvp_tvar.hybrid.lagged.faint_walks import toggle_walk
from tvp_tvar.hybrid.lagged.model import ABSENT, FIRST_WALK, LASTING, Design, State
from tvp_tvar.hybrid.lagged.sparse import draw_sparse
from tvp_tvar.hybrid.lagged.walks import draw_walks

# The share of sweeps that take each of the dear steps. Any share is valid.
_SELDOM = 0.4
# The share of sweeps that search a receiver without walks for one. Any share is valid.
_SEARCHED = 0.5


def first_state(rng: np.random.Generator, design: Design) -> State:
    """Return a scattered start: each chain has its own random network, so that
    R-hat can see modes.
    """
    n_series, n_times = design.y.shape
    share = rng.uniform(0.01, 0.1)
    present = design.own | (rng.random(design.own.shape) < share)
    return State(
        kind=np.where(present, LASTING, ABSENT),
        sparse=np.zeros(present.shape),
        own_mean=np.zeros(design.lags),
        own_scatter=np.ones(design.lags),
        walks=np.zeros((0, n_times)),
        dense=np.zeros((n_series, len(design.inputs))),
        diffuse_scale=float(np.exp(rng.uniform(-5, -2))),
        regressor_variance=np.full(len(design.z), 0.1),
        tensor_scale=rng.uniform(0.01, 0.3),
        connected_share=share,
        changing_share=rng.beta(*model.CHANGING_PRIOR.T),
        omega=np.diag(design.error_sd**2),
        omega_prior=np.array([10.0, 0.0, 1.0]),
        weights=design.usable.astype(float),
        tail=10.0,
    )


def sweep(rng: np.random.Generator, design: Design, state: State, brief: bool = False) -> float:
    """Draw every term in turn, and return the deviance.

    A `brief` chain, of a few hundred sweeps, saves the step that helps long ones to agree.
    """
    if not brief and rng.random() < _SELDOM:
        toggle_walk(rng, design, state)
    residuals, precision = draw_steady(rng, design, state)
    draw_change(rng, design, state, residuals, precision)
    draw_tensor_scale(rng, design, state, residuals, precision)
    draw_shares(rng, design, state)
    draw_own_prior(rng, design, state)
    draw_regressor_variance(rng, design, state, precision)

    distances = np.einsum("it,it->t", residuals, precision @ residuals)[design.usable]
    if rng.random() < _SELDOM:
        state.omega_prior = errors.draw_omega_prior(rng, precision, design.error_sd)
        state.tail = errors.draw_tail(rng, distances, len(precision))
    state.weights[design.usable] = errors.draw_weights(rng, distances, state.tail, len(precision))
    log_density = errors.log_student(distances, state.tail, len(precision)).sum()
    return -2 * log_density - len(distances) * np.linalg.slogdet(precision).logabsdet


class DenseFit(NamedTuple):
    """The conjugate regression of what the other terms leave on `inputs`, at one scale of D."""

    scale: float
    root: np.ndarray  # the Cholesky factor of the posterior precision of [D C B], apart from Omega
    explained: np.ndarray  # (N, columns): the cross products, divided by it
    scatter_root: np.ndarray  # that of Omega's posterior scale matrix
    log_posterior: float  # of log(scale), with [D C B] and Omega integrated out


def draw_steady(
    rng: np.random.Generator, design: Design, state: State
) -> tuple[np.ndarray, np.ndarray]:
    """Draw D's scale, Omega and S with [D C B] integrated out, and then [D C B].

    D and S explain the same data, so given each other they would hardly move.
    Returns the residuals and inv(Omega).
    """
    width, root_weights = len(design.x), np.sqrt(state.weights)
    inputs = design.inputs * root_weights
    target = design.y - state.walk_input(design)
    rest = (target - state.sparse_total(design) @ design.x) * root_weights
    gram, cross = inputs @ inputs.T, rest @ inputs.T
    freedom, scatter = errors.omega_prior(state.omega_prior, design.error_sd)
    freedom, scatter = freedom + design.usable.sum(), scatter + rest @ rest.T

    fit = fit_dense(design, state, state.diffuse_scale, gram, cross, scatter, freedom)
    step = _scale_step(design, fit.scale)
    jump = rng.normal(0, step)
    offered = fit_dense(design, state, fit.scale * np.exp(jump), gram, cross, scatter, freedom)
    back = _scale_step(design, offered.scale)
    asymmetry = np.log(step / back) + jump**2 * (step**-2 - back**-2) / 2
    if np.log(rng.random()) < offered.log_posterior - fit.log_posterior + asymmetry:
        fit = offered
    state.diffuse_scale = fit.scale
    state.omega, omega_root, precision = errors.draw_omega(rng, freedom, fit.scatter_root)

    # What S sees once [D C B] has explained what it can.
    overlap = _divided(gram[:width], fit.root)
    left_gram = gram[:width, :width] - overlap @ overlap.T
    left_cross = cross[:, :width] - fit.explained @ overlap.T
    before = state.sparse.copy()
    prior = (state.sparse_variance(design), state.lasting_odds(design))
    draw_sparse(rng, state.kind, state.sparse, left_gram, left_cross, precision, *prior)

    explained = fit.explained - (state.sparse - before) @ overlap
    explained += omega_root @ rng.standard_normal(explained.shape)
    state.dense = blas.dtrsm(1.0, fit.root, explained, side=1, lower=1)
    return target - state.on_inputs(design) @ design.inputs, precision


def _scale_step(design: Design, scale: float) -> float:
    """Return a step of about 2.4 posterior standard deviations of log(scale), which is better known
    the larger.
    """
    (n_series, n_times), signal = design.y.shape, scale**2 * design.y.shape[1]
    information = 2 * n_series * min(len(design.x), n_times) * (signal / (12 + signal)) ** 2
    return 2.4 / np.sqrt(information + 1)


def fit_dense(
    design: Design,
    state: State,
    scale: float,
    gram: np.ndarray,
    cross: np.ndarray,
    scatter: np.ndarray,
    freedom: float,
) -> DenseFit:
    root = cholesky(
        gram + design.dense_precision(scale, state.regressor_variance, state.tensor_scale)
    )
    explained = _divided(cross, root)
    scatter_root = cholesky(scatter - explained @ explained.T)
    mean, sd = model.DIFFUSE_PRIOR
    log_posterior = (
        -len(scatter) * (len(design.x) * np.log(scale) + np.log(root.diagonal()).sum())
        - freedom * np.log(scatter_root.diagonal()).sum()
        - ((np.log(scale) - mean) / sd) ** 2 / 2
    )
    return DenseFit(scale, root, explained, scatter_root, log_posterior)


def draw_change(
    rng: np.random.Generator,
    design: Design,
    state: State,
    residuals: np.ndarray,
    precision: np.ndarray,
) -> None:
    """Draw which entries of S change, and their walks. `residuals` follow."""
    data = (residuals, design.x, design.x_in_blocks, state.weights, precision)
    prior = (state.sparse_variance(design), state.lasting_odds(design), state.changing_odds(design))
    walk_prior = (design.error_sd[:, None] * model.WALK_SD, model.WALK_PERSISTENCE)
    entries = (state.kind, state.sparse, state.walks)
    state.walks = draw_walks(rng, *entries, *data, *prior, *walk_prior, _SEARCHED)


def draw_tensor_scale(
    rng: np.random.Generator,
    design: Design,
    state: State,
    residuals: np.ndarray,
    precision: np.ndarray,
) -> None:
    """Draw the scale with B / scale held, which makes it a coefficient. `residuals` follow."""
    unit = state.tensor(design) @ design.tensor_inputs / state.tensor_scale
    weighted = precision @ unit * state.weights
    residuals += state.tensor_scale * unit
    information = np.vdot(weighted, unit) + 1 / model.TENSOR_VARIANCE
    # A normal prior, whose sign B takes over, is the half-normal one.
    scale = rng.normal(np.vdot(weighted, residuals) / information, information**-0.5)
    residuals -= scale * unit
    state.tensor(design)[:] *= scale / state.tensor_scale
    state.tensor_scale = abs(scale)


def draw_own_prior(rng: np.random.Generator, design: Design, state: State) -> None:
    """Draw the own lags' scatter and mean, with the own lags themselves held."""
    n_series, (shape, scale) = len(design.y), model.OWN_SCATTER_PRIOR
    deviations = state.sparse[design.own].reshape(n_series, -1)
    state.own_scatter = (scale + (deviations**2).sum(axis=0) / 2) / rng.standard_gamma(
        shape + n_series / 2, design.lags
    )
    information = n_series / state.own_scatter + 1 / model.OWN_MEAN_VARIANCE
    mean = (deviations + state.own_mean).sum(axis=0) / state.own_scatter / information
    mean += rng.standard_normal(design.lags) / np.sqrt(information)
    state.sparse[design.own] = (deviations + state.own_mean - mean).ravel()
    state.own_mean = mean


def draw_regressor_variance(
    rng: np.random.Generator, design: Design, state: State, precision: np.ndarray
) -> None:
    """Draw a variance for each regressor at each delay, so that a large effect is not shrunk by
    small ones.
    """
    effects, (shape, scale) = state.effects(design), model.REGRESSOR_PRIOR
    squares = (effects * (precision @ effects)).sum(axis=0)
    gamma = rng.standard_gamma(shape + len(effects) / 2, len(squares))
    state.regressor_variance = (scale + squares / 2) / gamma


def draw_shares(rng: np.random.Generator, design: Design, state: State) -> None:
    """Draw the shares of connected pairs and of changing entries, which are conjugate."""
    n_series, (hits, misses) = len(design.y), model.CONNECTED_PRIOR
    connected = state.kind.reshape(n_series, -1, n_series).any(axis=1).sum() - n_series
    state.connected_share = rng.beta(hits + connected, misses + n_series**2 - n_series - connected)
    changing, lasting = (
        np.bincount(design.group[entries], minlength=len(model.CHANGING_PRIOR))
        for entries in (state.kind >= FIRST_WALK, state.kind == LASTING)
    )
    state.changing_share = rng.beta(*(model.CHANGING_PRIOR.T + (changing, lasting)))


def _divided(matrix: np.ndarray, root: np.ndarray) -> np.ndarray:
    """Return matrix @ inv(root')."""
    return blas.dtrsm(1.0, root, matrix, side=1, lower=1, trans_a=1)
