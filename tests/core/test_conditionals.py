"""Each draw against the dense Gaussian built from the paper's Z matrices."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.tsa.statespace.mlemodel import MLEModel

from tests.core.dense import Dense, sampler_at_prior_draw
from tests.core.monte_carlo import FALSE_ALARM, assert_gaussian, z_limit
from tvp_core.kernels import variances
from tvp_core.settings import CONFIGS
from tvp_core.state import LOADINGS

DRAWS = 4000
every_shape = pytest.mark.parametrize(
    ("n_series", "rank"), [(4, 2), (3, 3), (2, 4), (1, 1), (9, 10)]
)
both_paths = pytest.mark.parametrize("chains", [1, 8])
time_varying = pytest.mark.parametrize("config", LOADINGS)


def repeat(sampler, action, name):
    """The last chain's `name` after each of many calls of `action` from the same state."""
    live = [array for name, array in vars(sampler.values).items() if name != "scratch"]
    saved = [array.copy() for array in live]
    draws = []
    for _ in range(DRAWS):
        action()
        draws.append(getattr(sampler.values, name)[..., -1].copy())
        for array, old in zip(live, saved, strict=True):
            array[...] = old
    return np.array(draws)


def vectors(draws):
    return draws.transpose(0, 3, 1, 2).reshape(len(draws), -1)


@pytest.mark.slow
@both_paths
@pytest.mark.parametrize(("n_series", "rank"), [(4, 2), (2, 4)])
@pytest.mark.parametrize("name", LOADINGS)
@pytest.mark.parametrize("config", CONFIGS)
def test_loading_is_drawn_from_its_conditional(config, name, n_series, rank, chains):
    sampler = sampler_at_prior_draw(config, n_series, rank, chains, scheme="plain", own_lags=True)
    dense = Dense(sampler, chains - 1)
    sampler.set_factor_likelihood()
    action = sampler.draw_response if name == "response" else lambda: sampler.draw_inner(name)
    assert_gaussian(vectors(repeat(sampler, action, name)), *dense.posterior(name))


@pytest.mark.slow
@time_varying
# Nine rows spill into a second vector, and ten columns into a second set of eigenproblems.
@pytest.mark.parametrize(("n_series", "rank"), [(9, 2), (3, 10)])
def test_each_column_is_drawn_given_the_others(config, n_series, rank):
    sampler = sampler_at_prior_draw(config, n_series, rank, n_times=5, lags=3, state_draw="blocked")
    dense = Dense(sampler)
    if config != "response":
        sampler.set_factor_likelihood()
        sampler.set_design(config)
        sampler.set_factor_gradient()
    draws = vectors(repeat(sampler, sampler.draw_columns, config))
    v, m = dense.posterior(config)
    current = np.tile(dense.vector(config), (DRAWS, 1))
    for column in range(rank):
        free = np.zeros(dense.now[config].shape, bool)
        free[column, :, int(config == "response") :] = True
        free = free.transpose(2, 0, 1).ravel()
        shifts = m[free] - current[:, ~free] @ v[~free][:, free]
        assert_gaussian(draws[:, free], v[free][:, free], shifts)
        current[:, free] = draws[:, free]
    np.testing.assert_array_equal(current, draws)


@both_paths
def test_own_lags_are_drawn_from_their_conditional(chains):
    sampler = sampler_at_prior_draw("response", 3, 2, chains, own_lags=True)
    dense = Dense(sampler, chains - 1)
    design = np.vstack([np.hstack([np.diag(lag) for lag in x.T]) for x in dense.now["lagged"].T])
    left = dense.now["y"].T.ravel() - dense.design("response") @ dense.vector("response")
    weighted = np.linalg.solve(dense.noise, design).T
    prior = np.diag(np.repeat([1, 4], 3) / sampler.settings.own_sigma2)
    draws = repeat(sampler, sampler.draw_own_lags, "own").reshape(DRAWS, -1)
    assert_gaussian(draws, weighted @ design + prior, weighted @ left)


@both_paths
def test_omega_is_inverse_wishart(chains):
    sampler = sampler_at_prior_draw("static", 3, 2, chains)
    dense = Dense(sampler, chains - 1)
    residual = (dense.y - dense.design("response") @ dense.vector("response")).reshape(-1, 3)
    scale = residual.T @ residual + sampler.settings.omega_scale * np.eye(3)
    wishart = stats.wishart(sampler.settings.nu + dense.n_times, np.linalg.inv(scale))
    draws = np.linalg.inv(repeat(sampler, sampler.draw_omega, "omega"))
    z = (draws.mean(axis=0) - wishart.mean()) / np.sqrt(wishart.var() / DRAWS)
    assert np.abs(z).max() < z_limit(6)
    chi_square = draws.sum(axis=(1, 2)) / wishart.scale.sum()
    assert stats.kstest(chi_square, stats.chi2(wishart.df).cdf).pvalue > FALSE_ALARM


@both_paths
def test_q_is_inverse_gamma_with_one_increment_fewer_than_times(chains):
    sampler = sampler_at_prior_draw("temporal", 3, 2, chains)
    s, (shape, scale) = sampler.cells, sampler.q_prior
    squares = np.square(np.diff(sampler.values.temporal[..., -1])).sum(axis=-1)
    draws = repeat(
        sampler, lambda: variances.draw_q(s.q, s.temporal, shape, scale, sampler.streams), "q"
    )
    gammas = ((scale + squares / 2) / draws).ravel()
    assert stats.kstest(gammas, stats.gamma(shape + (7 - 1) / 2).cdf).pvalue > FALSE_ALARM


@both_paths
@every_shape
@pytest.mark.parametrize("config", CONFIGS)
def test_deviance_after_a_sweep_is_the_dense_one(config, n_series, rank, chains):
    options = {"state_draw": "blocked"} if chains == 1 else {}
    sampler = sampler_at_prior_draw(config, n_series, rank, chains, own_lags=True, **options)
    sampler.sweep()
    expected = [Dense(sampler, chain).deviance() for chain in range(chains)]
    np.testing.assert_allclose(sampler.values.deviance[0], expected, rtol=1e-10)
    by_time = sampler.deviance_by_time(sampler.values.residual)
    np.testing.assert_allclose(by_time.sum(axis=0), expected, rtol=1e-10)


@both_paths
@every_shape
@time_varying
def test_integrated_likelihood_matches_the_appendix_and_statsmodels(config, n_series, rank, chains):
    sampler = sampler_at_prior_draw(config, n_series, rank, chains, own_lags=True)
    by_time, dense = sampler.filter()[:, -1], Dense(sampler, chains - 1)
    assert by_time.sum() == pytest.approx(dense.marginal_deviance(), rel=1e-9)

    first = np.tile(sampler.prior_variance[config], rank)
    peer = MLEModel(dense.y.reshape(-1, n_series), k_states=first.size)
    peer.ssm.initialize_known(np.zeros(first.size), np.diag(first))
    peer["design"] = np.stack([dense.z(config, t) for t in range(dense.n_times)], axis=-1)
    peer["obs_cov"], peer["state_cov"] = dense.now["omega"], np.diag(dense.now["q"].ravel())
    peer["transition"] = peer["selection"] = np.eye(first.size)
    np.testing.assert_allclose(by_time, -2 * peer.ssm.loglikeobs(), rtol=1e-9)
