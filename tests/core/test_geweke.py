"""Geweke's (2004) joint-distribution test, with fixed regressors and proper priors.

Alternating "data given parameters" with a correct sweep leaves the prior invariant. Many short
runs, each started from the prior, are independent, so their standard errors need no estimate of
autocorrelation.
"""

import numpy as np
import pytest

from tests.core.dense import mean_of, prior_draw, sampler_at_prior_draw
from tests.core.monte_carlo import z_limit
from tvp_core.kernels import moves, variances
from tvp_core.settings import CONFIGS
from tvp_core.state import LOADINGS

pytestmark = pytest.mark.slow

RUNS, STEPS, TIMES = 1600, 6, 8


@pytest.fixture(autouse=True)
def knots_within_the_short_series(monkeypatch):
    monkeypatch.setattr(moves, "SPACINGS", (3, 50))


def statistics(draw, y, lagged):
    """(statistics, count). Logs and tanh keep their tails light."""
    mean = mean_of(draw, lagged)
    rows = [np.log(np.diagonal(draw["omega"]).T), np.tanh(draw["omega"][0, 1:])]
    rows += [np.tanh(mean * y).mean(axis=0), np.log1p((y - mean) ** 2).mean(axis=1)]
    rows += [np.log1p(mean**2).mean(axis=1)]
    for name in LOADINGS:
        first, last = draw[name][:, :, 0], draw[name][:, :, -1]
        rows += [np.tanh(first[0]), np.log1p(first**2).mean(axis=0), np.log1p(last**2).mean(axis=1)]
        rows += [np.tanh(last[0] * last[1])]
        if draw[name].shape[2] > 1:
            standard = np.diff(draw[name], axis=2) ** 2 / draw["q"][:, :, None]
            log_q = np.log(draw["q"])
            rows += [standard.mean(axis=(0, 1)), log_q.mean(axis=0), log_q.mean(axis=(0, 1))[None]]
            rows += [log_q.var(axis=(0, 1))[None]]
    if draw["own"].any():
        rows += [draw["own"][0], (draw["own"] ** 2).mean(axis=1)]
    return np.concatenate(rows)


def worst_z(config, n_series=3, rank=2, chains=1, transition=None, **options):
    """The largest z score, as a multiple of what chance allows."""
    sampler = sampler_at_prior_draw(config, n_series, rank, chains, n_times=TIMES, **options)
    values, generator = sampler.values, np.random.default_rng(1)
    lagged = np.tile(values.lagged, RUNS // chains)

    def noise(omega):
        root = np.linalg.cholesky(omega.transpose(2, 0, 1))
        return (root @ generator.normal(size=(len(root), n_series, TIMES))).transpose(1, 2, 0)

    draw = prior_draw(generator, sampler.settings, n_series, TIMES, RUNS)
    changes = []
    for step in range(STEPS):
        y = mean_of(draw, lagged) + noise(draw["omega"])
        before = statistics(draw, y, lagged)
        for first in range(0, RUNS, chains):
            runs = np.s_[..., first : first + chains]
            sampler.set_parameters({"y": y[runs]} | {k: v[runs] for k, v in draw.items()})
            sampler.sweeps = step
            (transition or type(sampler).sweep)(sampler)
            for name, value in draw.items():
                value[runs] = getattr(values, name)
        changes.append(statistics(draw, y, lagged) - before)
    total = np.sum(changes, axis=0)
    total = total[total.std(axis=1) > 1e-9]
    z = total.mean(axis=1) / total.std(axis=1) * np.sqrt(RUNS)
    return np.abs(z).max() / z_limit(z.size)


@pytest.mark.parametrize(
    "variant",
    [
        {"scheme": "plain"},
        {"state_draw": "blocked"},
        {"state_draw": "blocked", "n_series": 2, "rank": 3, "own_lags": True},
        {"state_draw": "joint", "n_series": 2, "rank": 3},
        {"chains": 8, "own_lags": True},
        {"chains": 8, "n_series": 3, "rank": 4},
        {"chains": 8, "scheme": "plain"},
    ],
    ids=lambda variant: "-".join(f"{key}={value}" for key, value in variant.items()),
)
@pytest.mark.parametrize("config", CONFIGS)
def test_a_sweep_keeps_the_joint_distribution(config, variant):
    assert worst_z(config, **variant) < 1


@pytest.mark.parametrize("config", ["response", "predictor"])
def test_so_does_a_blocked_sweep_of_more_columns_than_lanes(config):
    assert worst_z(config, n_series=2, rank=9, state_draw="blocked") < 1


def ridge_alone(sampler):
    sampler.move_along_scale_ridge()


def interweaving_alone(sampler):
    if not sampler.per_series:
        sampler.set_factor_likelihood()
        sampler.set_design(sampler.settings.config)
    sampler.interweave_q()


@pytest.mark.parametrize("transition", [ridge_alone, interweaving_alone])
@pytest.mark.parametrize("config", LOADINGS)
def test_each_move_alone_keeps_it(config, transition):
    assert worst_z(config, chains=8, transition=transition) < 1


@pytest.mark.parametrize(
    ("module", "step", "shape_argument", "excess"),
    [
        pytest.param(variances, "draw_q", 2, 0.5, id="the paper's shape a + T/2"),
        # Leaving out the c^2 of each rescaled q is the same as adding 1 to its shape.
        pytest.param(moves, "move_along_scale_ridge", 4, 1.0, id="ridge without q's Jacobian"),
        pytest.param(moves, "interweave_q", 7, 1.0, id="interweaving without q's Jacobian"),
    ],
)
@pytest.mark.parametrize("chains", [1, 8])
def test_a_planted_error_is_caught(monkeypatch, chains, module, step, shape_argument, excess):
    correct = getattr(module, step)

    def faulty(*arguments):
        changed = list(arguments)
        changed[shape_argument] += excess
        correct(*changed)

    monkeypatch.setattr(module, step, faulty)
    assert worst_z("response", chains=chains) > 1
