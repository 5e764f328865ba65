"""The running sums, against the same chain with every draw stored."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from tests.core.dense import Dense
from tvp_core import InputError
from tvp_core.connectivity import discoveries, pool
from tvp_core.fitting import fit_chain
from tvp_core.recording import Keep, evenly_spaced
from tvp_core.sampler import Sampler
from tvp_core.settings import CONFIGS, Settings
from tvp_core.state import LOADINGS

Y = np.random.default_rng(0).normal(size=(14, 3))
KEEP = Keep(connectivity_draws=99, deltas=(0.01, 0.2), margins_at=5)


def tensor_of(draw):
    loadings = np.einsum("rn...,rm...,rp...->...pnm", *(draw[name] for name in LOADINGS))
    return np.broadcast_to(loadings + draw["own"][:, :, None] * np.eye(3), (12, 2, 3, 3))


def deviance_of(tensor, omega):
    residual = Y[2:] - np.einsum("tpnm,ptm->tn", tensor, [Y[1:-1], Y[:-2]])
    return -2 * stats.multivariate_normal(cov=omega).logpdf(residual).sum()


@pytest.fixture(params=CONFIGS)
def chain(request):
    """A fit, its kept states, and a sampler at their mean."""
    settings = Settings(2, request.param, 2, 30, 10, sigma2=0.5, own_lags=True, marginal_draws=20)
    sampler = Sampler(Y[..., None], settings, [3])
    sampler.start()
    states = [sampler.sweep() or Dense(sampler) for _ in range(30)][10:]
    names = (*LOADINGS, "q", "own", "omega")
    sampler.set_parameters({k: np.mean([s.now[k] for s in states], 0)[..., None] for k in names})
    return fit_chain(Y, settings, 3, KEEP), states, Dense(sampler)


def test_dics_follow_their_definitions(chain):
    fit, states, at_mean = chain
    tensors = [tensor_of(state.now) for state in states]
    mean = np.mean([deviance_of(a, s.now["omega"]) for a, s in zip(tensors, states, strict=True)])
    expected = {
        "c1": (mean, deviance_of(np.mean(tensors, axis=0), at_mean.now["omega"])),
        "c2": (mean, deviance_of(tensor_of(at_mean.now), at_mean.now["omega"])),
    }
    expected["marginal"] = expected["c2"]
    if fit.settings.config != "static":
        marginal = np.mean([state.marginal_deviance() for state in states])
        expected["marginal"] = marginal, at_mean.marginal_deviance()
    assert fit.dic == pytest.approx({k: 2 * a - b for k, (a, b) in expected.items()}, abs=1e-7)
    assert fit.p_d == pytest.approx({k: a - b for k, (a, b) in expected.items()}, abs=1e-7)


def test_connectivity_and_traces_follow_their_definitions(chain):
    fit, states, _ = chain
    tensors, found = np.array([tensor_of(state.now) for state in states]), fit.recorded_connectivity
    np.testing.assert_allclose(found.mean, tensors.mean(axis=0), atol=1e-12)
    np.testing.assert_allclose(found.sd, tensors.std(axis=0), atol=1e-9)
    for delta in KEEP.deltas:
        any_lag = (np.abs(tensors) > delta).any(axis=2).mean(axis=0)
        signed = np.max([(sign * tensors > delta).mean(axis=0) for sign in (1, -1)], axis=(0, 2))
        np.testing.assert_allclose(found.probability(delta), any_lag * (1 - np.eye(3)))
        np.testing.assert_allclose(found.signed_probability(delta), signed * (1 - np.eye(3)))
    np.testing.assert_array_equal(fit.connectivity(0.2).probability(), found.probability(0.2))
    np.testing.assert_allclose(fit.traces["first_coefficient"], tensors[:, 4, 0, 0, 0])
    for label, trace in zip(
        fit.trace_labels["coefficient"], fit.traces["coefficient"].T, strict=True
    ):
        t, p, n, m = (int(part.split("=")[-1]) - 1 for part in label[2:-1].split(","))
        np.testing.assert_allclose(trace, tensors[:, t, p, n, m])


def test_pooling_weighs_chains_by_their_draws():
    short, long = (
        fit_chain(Y, Settings(2, "response", 2, n, 0), n, KEEP).recorded_connectivity
        for n in (10, 30)
    )
    pooled = pool([short, long])
    assert pooled.draws == 40
    np.testing.assert_allclose(pooled.mean, (short.mean + 3 * long.mean) / 4)
    expected = (short.probability(0.2) + 3 * long.probability(0.2)) / 4
    np.testing.assert_allclose(pooled.probability(0.2), expected)
    with pytest.raises(InputError, match=r"delta must be one of .*0\.2"):
        pooled.probability(0.3)


@given(arrays(float, (2, 3, 3), elements=st.sampled_from([0, 0.5, 0.875, 63 / 64, 1])))
def test_discoveries_are_the_largest_set_within_the_rate(probability):
    for at_t, found in zip(probability, discoveries(probability, 0.05), strict=True):
        allowed = [
            cut for cut in at_t.ravel() if cut > 0 and (1 - at_t[at_t >= cut]).mean() <= 0.05
        ]
        np.testing.assert_array_equal(found, at_t >= min(allowed, default=2))


@given(st.integers(1, 5000), st.integers(0, 6000))
def test_thinning_is_bounded_and_within_the_chain(total, wanted):
    kept = evenly_spaced(total, wanted)
    assert len(kept) == min(total, wanted)
    assert all(0 <= index < total for index in kept)
    assert not kept or kept[-1] - kept[0] >= (len(kept) - 1) / len(kept) * total - len(kept)
