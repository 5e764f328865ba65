"""Each draw against the dense Gaussian, or the enumeration, that it stands for."""

import copy
import itertools

import numpy as np
import pytest
from scipy import stats

from tests.core.monte_carlo import assert_gaussian, z_limit
from tests.hybrid.prior import coefficients, draw_prior, mean_of_y, small_design, walk_covariance
from tvp_tvar.hybrid.lagged import errors, faint_walks, model, paths, recording, sampler
from tvp_tvar.hybrid.lagged.leading import SMALLEST, at_lag, leading_lag
from tvp_tvar.hybrid.lagged.model import ABSENT, FIRST_WALK
from tvp_tvar.hybrid.lagged.sparse import draw_sparse


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def design():
    return small_design()


@pytest.fixture
def state(rng, design, monkeypatch):
    """A draw in which every term is at work."""
    monkeypatch.setattr(model, "CONNECTED_PRIOR", (90.0, 10.0))
    monkeypatch.setattr(model, "CHANGING_PRIOR", np.full((3, 2), 50.0))
    monkeypatch.setattr(model, "DIFFUSE_PRIOR", (np.log(0.3), 0.1))
    return draw_prior(rng, design)


def _path_problem(rng, n_times):
    work = np.zeros((5, n_times))
    work[0] = rng.gamma(1, size=n_times) * (np.arange(n_times) != 2)
    work[1] = rng.normal(size=n_times) * np.sqrt(work[0])
    return (0.3, model.WALK_SD, model.WALK_PERSISTENCE), work


def _path_covariance(kind, n_times):
    walk = model.WALK_SD[kind - FIRST_WALK], model.WALK_PERSISTENCE[kind - FIRST_WALK], n_times
    return 0.3 + walk_covariance(*walk)


@pytest.mark.parametrize("kind", [FIRST_WALK, FIRST_WALK + 8])
@pytest.mark.parametrize("n_times", [9, 400])
def test_a_paths_evidence_is_its_dense_marginal_likelihood(rng, kind, n_times):
    prior, work = _path_problem(rng, n_times)
    work[0] *= 1000  # enough for the running determinant to need its rescaling
    covariance = _path_covariance(kind, n_times)
    inner = np.eye(n_times) + covariance * work[0]
    expected = work[1] @ np.linalg.solve(inner, covariance @ work[1]) - np.linalg.slogdet(inner)[1]
    assert paths.evidence(kind, prior, work)[0] == pytest.approx(expected / 2)


@pytest.mark.parametrize("kind", [FIRST_WALK, FIRST_WALK + 8])
@pytest.mark.parametrize("size", [1, 1e6])
def test_the_search_of_all_columns_gives_each_ones_evidence(rng, kind, size):
    design, found = small_design(n_series=11, lags=3, n_times=200), np.empty(33)
    weights, error = size * rng.gamma(1, size=200) * design.usable, design.y[0]
    variance, walks = rng.choice([1e-30, 0.1, 2], 33), (model.WALK_SD, model.WALK_PERSISTENCE)
    paths.evidence_by_column(kind, (variance, *walks), design.x_in_blocks, weights, error, found)
    for x, level_variance, value in zip(design.x, variance, found, strict=True):
        work = np.array([weights * x * x, *[weights * x * error] * 4])
        assert value == pytest.approx(paths.evidence(kind, (level_variance, *walks), work)[0])


@pytest.mark.parametrize("kind", [FIRST_WALK, FIRST_WALK + 8])
def test_a_faint_walks_evidence_is_its_dense_marginal_likelihood(design, state, kind):
    i, c, others, usable, precision = 1, 2, [0, 2], design.usable, 1.7
    fit = faint_walks.regression(design, state, design.y)
    prior = (0.3, model.WALK_SD, model.WALK_PERSISTENCE)

    # Receiver i given the others, with its weights on the inputs and their errors summed out.
    scatter = errors.omega_prior(state.omega_prior, design.error_sd)[1]
    scales = (state.diffuse_scale, state.regressor_variance, state.tensor_scale)
    spread = np.linalg.inv(scatter[np.ix_(others, others)])
    inputs, rest, x = design.inputs[:, usable], design.y[others][:, usable], design.x[c, usable]
    without = inputs.T @ np.linalg.solve(design.dense_precision(*scales), inputs)
    without = (without + rest.T @ spread @ rest + np.diag(1 / state.weights[usable])) / precision
    walk = np.outer(x, x) * _path_covariance(kind, len(usable))[np.ix_(usable, usable)]
    off, on = (
        stats.multivariate_normal.logpdf(design.y[i, usable], scatter[i, others] @ spread @ rest, s)
        for s in (without, without + walk)
    )
    found = faint_walks.collapsed_evidence(kind, prior, fit, len(design.inputs) + i, c, precision)[
        0
    ]
    assert found == pytest.approx(on - off)


def test_a_path_has_its_dense_posterior(rng):
    (prior, work), kind, walk = _path_problem(rng, 9), FIRST_WALK + 3, np.empty(9)
    draws = np.array([paths.draw_path(rng, kind, prior, work, walk) + walk for _ in range(4000)])
    assert_gaussian(draws, np.linalg.inv(_path_covariance(kind, 9)) + np.diag(work[0]), work[1])


@pytest.mark.slow
@pytest.mark.parametrize("lags", [2, 3])
def test_a_row_of_s_has_its_enumerated_posterior(rng, lags):
    """The first of 3 series. The others hold no information, so its draws are a chain."""
    x, variance = rng.normal(size=(3 * lags, 8)), rng.uniform(0.2, 1, (3, 3 * lags))
    y, odds = 0.8 * x[1] + rng.normal(size=8), np.outer([0.3, 0.9], 1 / np.arange(1, lags + 1))
    models, weights, means = [], [], []
    for entries in itertools.product([0, 1], repeat=2 * lags):
        cross = np.reshape(entries, (lags, 2))
        on = np.c_[np.ones(lags), cross].ravel()
        prior = np.prod(odds[1, :, None] ** cross)
        prior *= (odds[0, 0] / odds[1, 0]) ** cross.any(axis=0).sum()
        covariance = (x.T * variance[0] * on) @ x + np.eye(8) / 2
        weights.append(prior * stats.multivariate_normal.pdf(y, cov=covariance))
        means.append(variance[0] * on * (x @ np.linalg.solve(covariance, y)))
        models.append(on)
    expected = np.average(np.hstack([models, means]), axis=0, weights=weights)

    kind, sparse = np.tile(np.eye(3, dtype=int), lags), np.zeros((3, 3 * lags))
    cross, gram, draws = np.vstack([x @ y, np.zeros((2, 3 * lags))]), x @ x.T, []
    for _ in range(8000):
        draw_sparse(rng, kind, sparse, gram, cross, 2 * np.eye(3), variance, odds)
        draws.append([*(kind[0] != ABSENT), *sparse[0]])
    batches = np.reshape(draws, (80, 100, -1)).mean(axis=1)
    limit = z_limit(len(expected)) * stats.sem(batches) + 1e-12
    assert np.all(np.abs(batches.mean(axis=0) - expected) <= limit)


@pytest.mark.slow
def test_the_dense_terms_have_their_dense_posterior(rng, design, state):
    """Given the S, Omega and scale that were drawn just before them."""
    white = []
    for _ in range(600):
        drawn = copy.deepcopy(state)
        residuals, precision = sampler.draw_steady(rng, design, drawn)
        np.testing.assert_allclose(residuals, design.y - mean_of_y(design, drawn), atol=1e-9)
        weighted = design.inputs * drawn.weights
        columns = design.dense_precision(
            drawn.diffuse_scale, drawn.regressor_variance, drawn.tensor_scale
        )
        joint = np.kron(precision, weighted @ design.inputs.T + columns)
        shift = precision @ (residuals + drawn.dense @ design.inputs) @ weighted.T
        deviation = drawn.dense.ravel() - np.linalg.solve(joint, shift.ravel())
        white.append(deviation @ np.linalg.cholesky(joint))
    assert_gaussian(np.array(white), np.eye(state.dense.size), np.zeros(state.dense.size))


def test_the_diffuse_scale_has_the_matrix_t_likelihood(design, state):
    y, inputs = design.y, design.inputs
    freedom, scatter = errors.omega_prior(state.omega_prior, design.error_sd)
    gaps = []
    for scale in (0.01, 0.2, 2.0):
        times = np.eye(y.shape[1]) + inputs.T @ np.linalg.solve(
            design.dense_precision(scale, state.regressor_variance, state.tensor_scale), inputs
        )
        dense = -len(y) * np.linalg.slogdet(times)[1] / 2 + stats.norm.logpdf(
            np.log(scale), *model.DIFFUSE_PRIOR
        )
        total = freedom + y.shape[1]
        dense -= total * np.linalg.slogdet(scatter + y @ np.linalg.solve(times, y.T))[1] / 2
        sums = (inputs @ inputs.T, y @ inputs.T, scatter + y @ y.T)
        gaps.append(sampler.fit_dense(design, state, scale, *sums, total).log_posterior - dense)
    assert np.ptp(gaps) < 1e-6


def test_residuals_follow_the_walks_and_the_tensors_scale(rng, design, state):
    for _ in range(50):
        residuals, precision = sampler.draw_steady(rng, design, state)
        sampler.draw_change(rng, design, state, residuals, precision)
        sampler.draw_tensor_scale(rng, design, state, residuals, precision)
        np.testing.assert_allclose(residuals, design.y - mean_of_y(design, state), atol=1e-8)


def _signs(values):
    """(N, N, 2, ...) of (..., N, P N): is the leading coefficient positive, and negative?"""
    by_lag = values.reshape(*values.shape[:-1], -1, values.shape[-2])
    leading = np.moveaxis(at_lag(by_lag, leading_lag(by_lag, -2), -2), (-2, -1), (0, 1))
    return np.stack([leading > SMALLEST, leading < -SMALLEST], axis=2)


@pytest.mark.slow
def test_averaged_chances_and_moments_are_those_that_counting_gives(rng, design, state):
    """Over D's dense conditional, with coefficients so small that lags and signs are in doubt."""
    state.sparse, state.own_mean = state.sparse / 10, state.own_mean / 10
    state.walks, state.dense, state.omega = state.walks / 10, state.dense / 10, state.omega / 20
    width, draws = len(design.x), 1500
    state.dense[:, :width] = 0
    design.y[:] = mean_of_y(design, state) + design.y / 10
    weighted, base = design.x * state.weights, coefficients(design, state)
    covariance = np.linalg.inv(
        weighted @ design.x.T + design.diffuse_precision / state.diffuse_scale**2
    )
    mean = (design.y - mean_of_y(design, state)) @ weighted.T @ covariance
    diffuse = stats.matrix_normal.rvs(mean, state.omega, covariance, 40_000, rng)

    tally, probed = recording.empty_tally(design), recording.probes(design)
    for state.dense[:, :width] in diffuse[:draws]:
        recording.record(tally, design, state, probed)
    counted = _signs(diffuse[:, None] + np.vstack([base, [base.mean(axis=0)]])).mean(axis=3)
    assert np.mean((counted > 0.1) & (counted < 0.9)) > 0.2
    error = np.sqrt(counted * (1 - counted) / draws) + 1e-4
    misses = (tally["signs"] / draws - counted) / error
    assert np.abs(misses).max() < z_limit(misses.size) and np.mean(misses**2) < 0.6
    average, variance = (
        mean + base.mean(axis=0),
        np.outer(state.omega.diagonal(), covariance.diagonal()),
    )
    np.testing.assert_allclose(
        tally["average"] / draws, [average, average**2 + variance], atol=1e-9
    )


def test_the_tally_is_that_of_the_whole_coefficients(design, state):
    tally, probed = recording.empty_tally(design), recording.probes(design)
    trace = recording.record(tally, design, state, probed)
    whole = coefficients(design, state)
    departure = whole - whole.mean(axis=0)
    np.testing.assert_allclose(tally["departure"], departure.transpose(1, 2, 0), atol=1e-5)
    np.testing.assert_allclose(trace["coefficient"], whole[probed])
    np.testing.assert_array_equal(tally["departure_signs"], _signs(departure))
    inputs = np.einsum("tic,ct->ti", departure * ~design.own, design.x)[design.usable]
    variance = state.omega.diagonal() * state.tail / (state.tail - 2)
    assert trace["change_size"] == pytest.approx(np.sqrt((inputs**2 / variance).mean()))
