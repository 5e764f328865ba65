"""Aligning the loadings' draws, on synthetic data."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.dynamics.conftest import SHORT
from tvp_core import InputError
from tvp_tvar import select_model
from tvp_tvar.dynamics import alignment


def scrambled(rng, truth, draws=20):
    """Noisy draws of the loadings, each with its own order, signs and scales."""
    order = np.array([rng.permutation(3) for _ in range(draws)])
    factors = rng.choice([-1, 1], (3, draws, 3, 1)) * rng.uniform(0.3, 3, (3, draws, 3, 1))
    factors[0] = 1 / (factors[1] * factors[2])
    noisy = (part + rng.normal(0, 0.01, (draws, *part.shape)) for part in truth)
    return [
        np.take_along_axis(part * factor, order[..., None], axis=1)
        for part, factor in zip(noisy, factors, strict=True)
    ]


def tensors(loadings):
    return np.einsum("dri,drj,drk->dijk", *loadings)


def aligned(rng, truth):
    return alignment.aligned_within(alignment.rescaled(scrambled(rng, truth)))


@given(st.integers(0, 10**6))
def test_alignment_changes_no_draws_tensor_and_makes_the_draws_alike(seed):
    rng = np.random.default_rng(seed)
    given = scrambled(rng, [rng.normal(size=(3, rows)) for rows in (12, 6, 4)])
    found = alignment.conventional(alignment.aligned_within(alignment.rescaled(given)))
    np.testing.assert_allclose(tensors(found), tensors(given), atol=1e-9)
    assert alignment.congruence(found, alignment.mean_of(found)).min() > 0.98
    assert all(part.std(axis=0).max() < 0.1 for part in found[1:])


def test_chains_of_other_loadings_are_kept_apart():
    rng = np.random.default_rng(0)
    first, second = ([rng.normal(size=(3, rows)) for rows in (12, 6, 4)] for _ in range(2))
    modes = alignment.modes_of([aligned(rng, truth) for truth in (second, first, first)])
    assert [list(mode) for mode in modes] == [[1, 2], [0]]
    for one, other in zip(*map(alignment.mean_of, modes[0].values()), strict=True):
        np.testing.assert_allclose(one, other, atol=0.1)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_two_patterns_are_recovered_and_alignment_mends_dic_c2():
    y = np.random.default_rng(2).normal(size=(400, 4))
    y[1:, 1] += 1.5 * y[:-1, 0]
    y[2:, 3] -= 0.7 * y[:-2, 2]
    result = select_model(y, 2, "static", 2, **SHORT)
    found = result.loadings()
    assert abs(found["response"]).idxmax("receiver").values.tolist() == ["y2", "y4"]
    assert found["predictor"].idxmax("sender").values.tolist() == ["y1", "y3"]
    assert found["temporal"].idxmax("lag").values.tolist() == [1, 2]
    assert found["response_upper"].sel(component=2, receiver="y4") < 0
    assert found["r_hat"].max() < 1.05 and (found["mode"] == 1).all()
    np.testing.assert_allclose(found["dic_c2_aligned"], found["dic_c1"], atol=1)
    np.testing.assert_allclose(found["dic_c1"], result.dic_by_chain["dic_c1"])
    with pytest.raises(InputError, match="mode must be at most 1"):
        result.loadings(mode=2)


@pytest.mark.filterwarnings("ignore:Not firm", "ignore:The 2 chains found")
def test_the_moving_loading_is_given_at_every_time(moving):
    found = moving.loadings()
    assert found["response_lower"].dims == ("time", "component", "receiver")
    assert found["predictor"].dims == ("component", "sender") and "date" in found.coords


def test_components_of_noise_are_warned_of():
    y = np.random.default_rng(3).normal(size=(100, 4))
    with pytest.warns(UserWarning) as raised:
        select_model(y, 2, "static", 3, **SHORT).loadings()
    assert any("Not firm" in str(warning.message) for warning in raised)
