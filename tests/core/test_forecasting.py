import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import tvp_core
from tests.core.dense import Dense, prior_draw
from tests.core.monte_carlo import z_limit
from tvp_core import InputError, forecasting
from tvp_core.fitting import fit_chain, fit_lanes
from tvp_core.recording import Keep
from tvp_core.sampler import Sampler
from tvp_core.settings import CONFIGS, Settings
from tvp_core.state import LOADINGS
from tvp_tvar.paper.prediction import score_ahead

ROOT = Path(__file__).parents[2]
Y = np.random.default_rng(0).normal(size=(16, 3))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*explosive paths")
@pytest.mark.parametrize("config", CONFIGS)
def test_intervals_cover_data_from_the_model(monkeypatch, config):
    """With parameters drawn from the prior, exact intervals cover at exactly their level."""
    monkeypatch.setattr(forecasting, "_PATHS", 600)
    tables, steps, rows, level = 160, 3, 40, 0.8
    priors = {"sigma2": 0.3, "nu": 8.0, "q_shape": 4.0, "q_scale": 0.01, "own_sigma2": 0.05}
    settings = Settings(2, config, 2, 500, 100, own_lags=True, **priors)
    generator = np.random.default_rng(0)
    draw = prior_draw(generator, settings, 3, rows - 2, tables)
    tensors = np.einsum("rn...,rm...,rp...->...pnm", *(draw[name] for name in LOADINGS))
    tensors = tensors + draw["own"].transpose(2, 0, 1)[..., None] * np.eye(3)
    root = np.linalg.cholesky(draw["omega"].transpose(2, 0, 1))
    y = generator.normal(size=(rows, tables, 3))
    for t in range(2, rows):
        y[t] = np.einsum("cnm,cm->cn", root, y[t])
        y[t] += np.einsum("cpnm,pcm->cn", tensors[(t - 2) % len(tensors)], y[[t - 1, t - 2]])
    # Choosing by the observed rows alone leaves the coverage as it is.
    y = [table for table in y.swapaxes(0, 1) if np.abs(table[:-steps]).max() < 100]
    fits = fit_lanes([table[:-steps] for table in y], settings, range(len(y)), Keep(0))
    covered = []
    for fit, table in zip(fits, y, strict=True):
        forecast = fit.forecast(steps, level)
        covered.append((forecast.lower < table[-steps:]) & (table[-steps:] < forecast.upper))
    by_table = np.mean(covered, axis=2)
    z = (by_table.mean(axis=0) - level) / stats.sem(by_table)
    assert np.abs(z).max() < z_limit(steps)


@pytest.mark.parametrize("config", CONFIGS)
def test_scores_add_up_to_the_dense_predictive_density(config):
    settings = Settings(2, config, 2, 20, 5, sigma2=0.5, own_lags=True)
    fit = fit_chain(Y[:12], settings, 0, Keep(parameter_draws=1))

    def deviance(y):
        sampler = Sampler(y[..., None], settings, [0])
        draw = {
            k: v[0][..., None, None] if k in LOADINGS else v[0][..., None]
            for k, v in fit.draws.items()
        }
        sampler.set_parameters(draw)
        dense = Dense(sampler)
        return dense.deviance() if config == "static" else dense.marginal_deviance()

    log_score, mean = score_ahead([fit], Y[12:])
    assert -2 * log_score.sum() == pytest.approx(deviance(Y) - deviance(Y[:12]))
    # A Gaussian is symmetric about its mean.
    mirrored = np.vstack([Y[12:-1], 2 * mean[-1] - Y[-1]])
    assert score_ahead([fit], mirrored)[0][-1] == pytest.approx(log_score[-1])


@pytest.mark.parametrize("config", CONFIGS)
def test_scores_do_not_look_ahead(config):
    fit = fit_chain(Y[:12], Settings(2, config, 2, 20, 5), 0)
    changed = Y[12:] + np.array([0, 0, 5, 5])[:, None]
    (score, mean), (other_score, other_mean) = (
        score_ahead([fit], Y[12:]),
        score_ahead([fit], changed),
    )
    np.testing.assert_array_equal(score[:2], other_score[:2])
    np.testing.assert_array_equal(mean[:3], other_mean[:3])
    assert not np.allclose(mean[3], other_mean[3])


@pytest.mark.parametrize("argument", [{"steps": 0}, {"level": 90}])
def test_impossible_forecasts_are_named(argument):
    with pytest.raises(InputError, match=next(iter(argument))):
        fit_chain(Y, Settings(2, "static", 1, 5, 1), 0).forecast(**argument)


@pytest.fixture(scope="module")
def fmri_fit():
    """The example of docs/api.md, whose posterior has a few explosive draws."""
    table = tvp_core.read_table(ROOT / "resources/nitime/fmri_timeseries.csv").iloc[:, 3:9]
    return tvp_core.fit((table - table.mean()) / table.std(), 2, "response", 3, 1000, 500)


@pytest.mark.filterwarnings("error")
def test_a_short_forecast_is_quiet_and_still_unpacks_as_three(fmri_fit):
    mean, lower, upper = forecast = pickle.loads(pickle.dumps(fmri_fit.forecast()))
    assert (np.abs(forecast.median - mean) < 0.05 * (upper - lower)).all()


def test_a_mean_that_explosive_paths_rule_is_warned_of_and_the_median_holds(fmri_fit):
    with pytest.warns(UserWarning, match=r"from step \d+ on.*explosive.*median") as caught:
        forecast = fmri_fit.forecast(steps=20)
    assert ((forecast.lower < forecast.median) & (forecast.median < forecast.upper)).all()
    assert np.abs(forecast.median).max() < np.abs(fmri_fit.series).max()
    sound = int(str(caught[0].message).split()[2]) - 1
    assert ((forecast.lower < forecast.mean) & (forecast.mean < forecast.upper))[:sound].all()


@pytest.mark.filterwarnings("error")
def test_an_overflow_blames_the_horizon(monkeypatch, fmri_fit):
    monkeypatch.setattr(forecasting, "_PATHS", 200)
    with pytest.raises(tvp_core.NumericalError, match=r"steps=5000 is too far ahead.*after \d+"):
        fmri_fit.forecast(steps=5000)
