"""Every parameter moves, and finds its true value.

Geweke's test cannot show this: a parameter that is never drawn keeps its distribution too.
"""

import numpy as np
import pytest

from tests.core.dense import mean_of, prior_draw, sampler_at_prior_draw
from tvp_core.sampler import Sampler
from tvp_core.settings import CONFIGS, SCHEMES, Settings
from tvp_core.state import LOADINGS

PATHS = {"joint": 1, "blocked": 1, "auto": 8}  # the state draw, and its chains
PARAMETERS = (*LOADINGS, "q", "own", "omega")
PROBLEMS, TIMES, SWEEPS = 24, 400, 120


def stuck_parameters(config, scheme, state_draw):
    """Those with an entry that a sweep leaves alone, or only rescales with its column."""
    options = {"scheme": scheme, "state_draw": state_draw, "own_lags": True}
    sampler = sampler_at_prior_draw(config, 3, 10, PATHS[state_draw], **options)
    before = {name: getattr(sampler.values, name).copy() for name in PARAMETERS}
    sampler.sweep()
    stuck = set()
    for name in set(PARAMETERS) - ({"q"} if config == "static" else set()):
        ratio = getattr(sampler.values, name) / before[name]
        if (np.abs(np.diff(ratio, axis=1)) < 1e-12).any():
            stuck.add(name)
    return stuck


def identified(draw, config):
    """What the data can tell of each parameter at rank 1, free of the loadings' sign and scale."""
    tensor = np.einsum("rn...,rm...,rp...->pnm...", *(draw[name] for name in LOADINGS))
    found = {"A": np.tanh(tensor), "own": draw["own"], "omega": np.arcsinh(draw["omega"])}
    for name in LOADINGS:
        direction = draw[name][0] / np.linalg.norm(draw[name][0], axis=0)
        found[name] = direction * direction[:, None]
    if config != "static":
        others = [np.square(draw[name]).sum(axis=(1, 2)) for name in LOADINGS if name != config]
        found["q"] = np.log(draw["q"] * np.prod(others, axis=0))
        found["q by row"] = found["q"] - found["q"].mean(axis=1)
    return found


def missed_parameters(config, state_draw):
    """Those whose posterior mean has over half the squared error of a guess without data.

    Each problem's truth is drawn from the prior, and its chain starts knowing nothing of it.
    Some chains settle in a local mode, so the median error is taken.
    """
    priors = {"sigma2": 1.0, "nu": 7.0, "omega_scale": 1.0, "q_shape": 1.5, "q_scale": 0.02}
    settings = Settings(2, config, 1, 2, 0, own_lags=True, state_draw=state_draw, **priors)
    generator, chains = np.random.default_rng(0), PATHS[state_draw]
    truths, means = [], []
    for first in range(0, PROBLEMS, chains):
        regressors = generator.normal(size=(TIMES + 2, 3, chains))
        sampler = Sampler(regressors, settings, range(first, first + chains))
        truth = prior_draw(generator, settings, 3, TIMES, chains)
        root = np.linalg.cholesky(truth["omega"].transpose(2, 0, 1))
        noise = (root @ generator.normal(size=(chains, 3, TIMES))).transpose(1, 2, 0)
        sampler.values.y[...] = mean_of(truth, sampler.values.lagged) + noise
        sampler.start()
        draws = []
        for sweep in range(SWEEPS):
            sampler.sweep()
            if sweep >= SWEEPS / 2 and sweep % 6 == 0:
                now = {name: getattr(sampler.values, name).copy() for name in PARAMETERS}
                draws.append(identified(now, config))
        truths.append(identified(truth, config))
        means.append({name: np.mean([draw[name] for draw in draws], axis=0) for name in draws[0]})
    missed = set()
    for name in truths[0]:
        true, found = (np.concatenate([x[name] for x in side], -1) for side in (truths, means))
        guess = np.median(true, axis=-1, keepdims=True)
        error, ignorance = (np.median(np.square(x - true)) for x in (found, guess))
        if not error < 0.5 * ignorance:
            missed.add(name)
    return missed


@pytest.mark.parametrize("state_draw", PATHS)
@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("config", CONFIGS)
def test_a_sweep_moves_every_entry_of_every_parameter(config, scheme, state_draw):
    assert not stuck_parameters(config, scheme, state_draw)


@pytest.mark.slow
@pytest.mark.parametrize("state_draw", PATHS)
@pytest.mark.parametrize("config", CONFIGS)
def test_every_parameter_is_recovered(config, state_draw):
    assert not missed_parameters(config, state_draw)


@pytest.mark.parametrize(
    ("draw", "stuck", "missed"),
    [
        ("draw_own_lags", "own", "own"),
        ("draw_q", "q", "q by row"),
        ("draw_omega", "omega", "omega"),
    ],
)
def test_a_draw_that_is_left_out_is_caught(monkeypatch, draw, stuck, missed):
    monkeypatch.setattr(Sampler, draw, lambda sampler: None)
    assert stuck_parameters("predictor", "fast", "auto") == {stuck}
    assert missed in missed_parameters("predictor", "auto")
