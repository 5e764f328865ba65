import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from statsmodels.tsa.vector_ar.util import comp_matrix

from tvp_core.errors import InputError
from tvp_core.settings import CONFIGS
from tvp_core.simulation import BOUND, simulate, spectral_radius

SMALL = {"rows": 40, "sigma2": 0.3}
# So small that no draw is rejected, which leaves the priors as they were stated.
TAME = {"rows": 6, "sigma2": 0.01, "q": 1e-4}


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    config=st.sampled_from(CONFIGS),
    seed=st.integers(0, 2**63),
    n_series=st.integers(1, 6),
    lags=st.integers(1, 4),
    rank=st.integers(1, 5),
)
def test_any_size_is_stable_at_every_time(config, seed, n_series, lags, rank):
    data = simulate(config, seed, n_series=n_series, lags=lags, rank=rank, **SMALL)
    assert data.y.shape == (40, n_series)
    assert data.coefficients.shape == (40 - lags, lags, n_series, n_series)
    radii = [np.abs(np.linalg.eigvals(comp_matrix(a))).max() for a in data.coefficients]
    np.testing.assert_allclose(spectral_radius(data.coefficients), radii, atol=1e-6)
    assert max(radii) < 1


@pytest.mark.parametrize("config", CONFIGS)
def test_only_the_named_loading_varies(config):
    coefficients = simulate(config, 1, n_series=4, lags=3, rank=1, **SMALL).coefficients
    # At rank 1, an unfolding over all times keeps rank 1 unless its own loading moves.
    axes = {"temporal": 1, "response": 2, "predictor": 3}
    for name, axis in axes.items():
        unfolded = np.moveaxis(coefficients, axis, 0).reshape(coefficients.shape[axis], -1)
        assert (np.linalg.matrix_rank(unfolded) > 1) == (name == config)


def test_series_follows_its_coefficients_with_noise_of_covariance_omega():
    data = simulate("response", 2, rows=3000, q=1e-5)
    past = np.stack([data.y[3 - lag : -lag] for lag in (1, 2, 3)], axis=1)
    noise = data.y[3:] - np.einsum("tpij,tpj->ti", data.coefficients, past)
    white = np.linalg.solve(np.linalg.cholesky(data.omega), noise.T).T
    error = 1 / np.sqrt(len(white))
    np.testing.assert_allclose(np.cov(white.T), np.eye(3), atol=4 * np.sqrt(2) * error)
    assert np.abs(np.corrcoef(white.T, past.reshape(-1, 9).T)[:3, 3:]).max() < 4 * error


@pytest.mark.slow
def test_draws_have_the_stated_priors():
    draws = [simulate("response", seed, **TAME) for seed in range(1500)]
    assert all(data.attempts == 1 for data in draws)
    by_lag = 3 * TAME["sigma2"] ** 2 / np.arange(1, 4) ** 2
    for values, variance in (
        ([data.coefficients[0] for data in draws], by_lag * TAME["sigma2"]),
        ([data.coefficients[1] - data.coefficients[0] for data in draws], by_lag * TAME["q"]),
    ):
        squares = np.square(values).mean(axis=(2, 3))
        assert np.all(np.abs(squares.mean(axis=0) - variance) < 4 * stats.sem(squares))
    # A diagonal entry of IW(6, I) in 3 dimensions is IG(2, 1/2).
    diagonal = [data.omega[1, 1] for data in draws]
    assert stats.kstest(diagonal, stats.invgamma(2, scale=0.5).cdf).pvalue > 0.001


def test_bounded_rule_admits_passing_instability():
    draws = [simulate("response", seed, stability="bounded") for seed in range(10)]
    assert max(np.abs(data.y).max() for data in draws) < BOUND
    assert max(spectral_radius(data.coefficients).max() for data in draws) > 1


def test_attempts_counts_the_draws_needed():
    data = max((simulate("temporal", seed) for seed in range(3)), key=lambda d: d.attempts)
    seed = next(s for s in range(3) if np.array_equal(simulate("temporal", s).y, data.y))
    assert simulate("temporal", seed, max_attempts=data.attempts).attempts == data.attempts
    with pytest.raises(InputError, match="draws of the temporal model was stable"):
        simulate("temporal", seed, max_attempts=data.attempts - 1)


@pytest.mark.parametrize(
    "bad", [{"rows": 3}, {"rank": 0}, {"q": -1.0}, {"stability": "none"}, {"n_series": 2.5}]
)
def test_bad_settings_are_named(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        simulate("static", 1, **bad)
