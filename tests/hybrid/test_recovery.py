"""Every parameter moves, and a chain that starts elsewhere finds the value that made the data."""

import copy
from dataclasses import fields, replace

import numpy as np
import pytest

from tests.hybrid.prior import coefficients, draw_prior, draw_y, small_design
from tvp_tvar.hybrid.lagged import errors, model, sampler
from tvp_tvar.hybrid.lagged.model import ABSENT, FIRST_WALK, State

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def recovered():
    rng, design = np.random.default_rng(0), small_design(n_series=8, n_times=800)
    with pytest.MonkeyPatch.context() as patch:
        # A truth in the prior's tails, so that returning the prior cannot pass for recovery.
        patch.setattr(model, "CONNECTED_PRIOR", (300.0, 700.0))
        patch.setattr(model, "CHANGING_PRIOR", np.tile([200.0, 800.0], (3, 1)))
        patch.setattr(model, "DIFFUSE_PRIOR", (np.log(0.08), 1e-9))
        patch.setattr(model, "REGRESSOR_PRIOR", (100.0, 1000.0))
        patch.setattr(errors, "TAIL", errors.TAIL[5:6])
        patch.setattr(errors, "CORRELATION", errors.CORRELATION[20:21])
        patch.setattr(errors, "FIRMNESS", errors.FIRMNESS[30:31])
        truth = draw_prior(rng, design)
    truth.tensor(design)[:] *= 0.4 / truth.tensor_scale
    truth = replace(truth, tensor_scale=0.4)
    draw_y(rng, design, truth)
    with pytest.MonkeyPatch.context() as patch:
        # The default priors of two of the three shares all but rule this truth out.
        patch.setattr(model, "CHANGING_PRIOR", model.CHANGING_PRIOR[[0, 0, 0]])
        state, draws = sampler.first_state(rng, design), []
        for index in range(500):
            sampler.sweep(rng, design, state)
            if index >= 200 and index % 3 == 0:
                draws.append(copy.deepcopy(state))
    return design, truth, draws


@pytest.mark.parametrize("name", [field.name for field in fields(State)])
def test_every_parameter_moves(recovered, name):
    design, _, draws = recovered
    values = [np.asarray(getattr(draw, name)) for draw in draws]
    assert len({value.tobytes() for value in values}) > 1
    if name not in ("kind", "sparse", "walks"):
        moving = np.ptp(values, axis=0) > 0
        assert np.all(moving == design.usable) if name == "weights" else moving.all()


@pytest.mark.parametrize(
    "name",
    [
        "own_mean",
        "own_scatter",
        "diffuse_scale",
        "regressor_variance",
        "tensor_scale",
        "connected_share",
        "changing_share",
        "omega",
        "omega_prior",
        "tail",
    ],
)
def test_the_truth_lies_within_the_posterior(recovered, name):
    _, truth, draws = recovered
    values = np.array([getattr(draw, name) for draw in draws])
    assert np.all(np.abs(values.mean(axis=0) - getattr(truth, name)) < 5 * values.std(axis=0))


def test_the_posterior_is_far_narrower_than_the_prior(recovered):
    _, truth, draws = recovered
    for name in ("diffuse_scale", "tensor_scale", "tail"):
        values = [getattr(draw, name) for draw in draws]
        assert np.std(values) < 0.25 * getattr(truth, name), name


def test_coefficients_weights_and_effects_are_recovered(recovered):
    design, truth, draws = recovered

    def parts(state):
        whole = coefficients(design, state)
        average = whole.mean(axis=0)
        return average, whole - average, state.effects(design), state.weights

    for *values, true in zip(*map(parts, draws[::3]), parts(truth), strict=True):
        # An exact posterior's squared error is its variance, and a useless one's the truth's own.
        error = np.mean((np.mean(values, axis=0) - true) ** 2)
        assert error < 3 * np.var(values, axis=0).mean()
        assert error < 0.8 * true.var()


def test_the_walks_are_found_where_they_are(recovered):
    _, truth, draws = recovered
    changing = np.mean([draw.kind >= FIRST_WALK for draw in draws], axis=0)
    assert changing[truth.kind >= FIRST_WALK].mean() > 0.7
    assert changing[truth.kind == ABSENT].mean() < 0.03
