"""The hybrid model's prior and likelihood, written out apart from the sampler."""

import numpy as np

from tvp_tvar.hybrid.lagged import errors, model
from tvp_tvar.hybrid.lagged.model import FIRST_WALK, LASTING, Design, State


def small_design(n_series=3, lags=2, n_times=14, seed=0):
    """Fixed lags, one regressor and one censored scan."""
    rng = np.random.default_rng(seed)
    return Design(
        y=rng.normal(size=(n_series, n_times)),
        x=rng.normal(size=(lags * n_series, n_times)),
        z=rng.normal(size=(1, n_times)),
        usable=np.arange(n_times) != 3,
        error_sd=np.linspace(0.6, 1.3, n_series),
    )


def walk_covariance(sd, persistence, n_times):
    return sd**2 * persistence ** np.abs(np.subtract.outer(*[np.arange(n_times)] * 2))


def _walks(rng, count, sd, persistence, n_times):
    root = np.linalg.cholesky(walk_covariance(1, persistence, n_times))
    return sd * rng.normal(size=(count, n_times)) @ root.T


def draw_prior(rng, design):
    (n, n_times), lags = design.y.shape, design.lags
    connected_share = rng.beta(*model.CONNECTED_PRIOR)
    changing_share = rng.beta(*model.CHANGING_PRIOR.T)
    present = design.own.copy()
    for i, j in np.argwhere((rng.random((n, n)) < connected_share) & ~np.eye(n, dtype=bool)):
        while not present[i, j::n].any():
            present[i, j::n] = rng.random(lags) < design.lag_odds / (1 + design.lag_odds)
    changes = rng.random(present.shape) < np.where(
        design.own, changing_share[2], changing_share[[0] * n + [1] * (lags - 1) * n]
    )
    walk_kind = rng.integers(len(model.WALK_SD), size=present.shape)
    kind = present * np.where(changes, FIRST_WALK + walk_kind, LASTING)
    walks = [
        _walks(rng, 1, model.WALK_SD[k] * design.error_sd[i], model.WALK_PERSISTENCE[k], n_times)
        for i, k in zip(
            (kind >= FIRST_WALK).nonzero()[0], walk_kind[kind >= FIRST_WALK], strict=True
        )
    ]

    size = rng.gamma(errors.SIZE_PRIOR[0]) / errors.SIZE_PRIOR[1]
    firmness, correlation = rng.choice(errors.FIRMNESS), rng.choice(errors.CORRELATION)
    centre = size * np.outer(design.error_sd, design.error_sd)
    centre *= np.where(np.eye(n), 1, correlation)
    freedom = n + 1 + firmness
    bartlett = np.tril(rng.normal(size=(n, n)), -1)
    bartlett += np.diag(np.sqrt(rng.chisquare(freedom - np.arange(n))))
    root = np.linalg.cholesky(np.linalg.inv(firmness * centre)) @ bartlett
    omega = np.linalg.inv(root @ root.T)
    diffuse_scale, tail = np.exp(rng.normal(*model.DIFFUSE_PRIOR)), rng.choice(errors.TAIL)
    tensor_scale = abs(rng.normal(0, np.sqrt(model.TENSOR_VARIANCE)))
    variances = model.REGRESSOR_PRIOR[1] / rng.gamma(model.REGRESSOR_PRIOR[0], size=len(design.z))
    dense_root = np.linalg.cholesky(design.dense_precision(diffuse_scale, variances, tensor_scale))
    own_scatter = model.OWN_SCATTER_PRIOR[1] / rng.standard_gamma(model.OWN_SCATTER_PRIOR[0], lags)
    variance = np.where(design.own, own_scatter.repeat(n), design.connection_variance)
    return State(
        kind=kind,
        sparse=present * rng.normal(0, np.sqrt(variance)),
        own_mean=rng.normal(0, np.sqrt(model.OWN_MEAN_VARIANCE), lags),
        own_scatter=own_scatter,
        walks=np.reshape(walks, (len(walks), n_times)),
        regressor_variance=variances,
        tensor_scale=tensor_scale,
        dense=np.linalg.cholesky(omega)
        @ rng.normal(size=(n, len(dense_root)))
        @ np.linalg.inv(dense_root),
        diffuse_scale=diffuse_scale,
        connected_share=connected_share,
        changing_share=changing_share,
        omega=omega,
        omega_prior=np.array([firmness, correlation, size]),
        weights=rng.gamma(tail / 2, 2 / tail, n_times) * design.usable,
        tail=tail,
    )


def coefficients(design, state):
    """A_t, as (T, N, P N)."""
    (n, n_times), width = design.y.shape, len(design.x)
    weights = state.dense[:, width + len(design.z) :].reshape(n, len(design.loadings), -1)
    a = np.tile(state.sparse + state.dense[:, :width], (n_times, 1, 1))
    a += np.hstack([mean * np.eye(n) for mean in state.own_mean])
    a[..., :n] += np.einsum("irk,kt,rj->tij", weights, design.cosines, design.loadings)
    a[:, state.kind >= FIRST_WALK] += state.walks.T
    return a


def mean_of_y(design, state):
    from_regressors = state.dense[:, len(design.x) :][:, : len(design.z)] @ design.z
    return from_regressors + np.einsum("tic,ct->it", coefficients(design, state), design.x)


def draw_y(rng, design, state):
    """Replace the design's outcomes. A censored scan gets noise that nothing should read."""
    noise = np.linalg.cholesky(state.omega) @ rng.normal(size=design.y.shape)
    design.y[:] = mean_of_y(design, state) + noise / np.sqrt(np.maximum(state.weights, 1e-4))
