import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.ar_model import AutoReg

from tvp_core.errors import InputError
from tvp_tvar.paper import baselines
from tvp_tvar.paper.scores import REFERENCES, standard_error, summarise
from tvp_tvar.shared.autoregression import fit_autoregressions, lagged

LAGS, TRAIN = 2, 60


def var_series(matrix, rows=80, seed=0):
    y = np.random.default_rng(seed).standard_normal((rows, len(matrix)))
    for row in range(1, rows):
        y[row] += matrix @ y[row - 1]
    return y


@pytest.fixture
def y():
    return var_series(np.array([[0.6, 0.3, 0], [0, 0.5, 0], [0, -0.4, 0.7]]))


def test_autoregressions_equal_statsmodels(y):
    fit = fit_autoregressions(y, LAGS)
    for column, series in enumerate(y.T):
        expected = AutoReg(series, LAGS, trend="n").fit()
        np.testing.assert_allclose(fit.coefficients[:, column], expected.params)
        np.testing.assert_allclose(fit.residuals[:, column], expected.resid)


def test_an_autoregression_needs_a_degree_of_freedom(y):
    with pytest.raises(InputError, match="AR.4. needs at least 9, and there are 8"):
        fit_autoregressions(y[:8], 4)


def test_independent_ar_is_the_least_squares_predictive(y):
    expected = 0
    for column, series in enumerate(y.T):
        past = lagged(y, LAGS)[:, :, column]
        fit = OLS(series[LAGS:TRAIN], past[: TRAIN - LAGS]).fit()
        ahead = fit.get_prediction(past[TRAIN - LAGS :])
        expected += stats.t.logpdf(series[TRAIN:], fit.df_resid, ahead.predicted, ahead.se_obs)
    np.testing.assert_allclose(baselines.independent_ar(y, LAGS, TRAIN)[0], expected)


def dense_log_evidence(y, variance, tightness, persistence):
    """The matrix-t density of the data, built from the prior as its docstring states it."""
    past, present = lagged(y, LAGS).reshape(len(y) - LAGS, -1), y[LAGS:]
    prior = np.concatenate([tightness**2 / (lag**2 * variance) for lag in range(1, LAGS + 1)])
    spread = np.eye(len(past)) + (past * prior) @ past.T
    mean = persistence * y[LAGS - 1 : -1]
    return stats.matrix_t(mean, spread, np.diag(variance), df=3).logpdf(present)


def test_minnesota_evidence_and_predictive_equal_the_dense_matrix_t(y):
    variance = fit_autoregressions(y[:TRAIN], LAGS).variance
    offsets = []
    for prior in [(0.1, 0.9), (0.7, 0.2)]:
        posterior = baselines.minnesota_posterior(y[:TRAIN], LAGS, *prior)
        before, after = (dense_log_evidence(y[:n], variance, *prior) for n in (TRAIN, TRAIN + 1))
        assert posterior.score(y, TRAIN)[0][0] == pytest.approx(after - before)
        offsets.append(posterior.log_evidence - before)
    assert offsets[0] == pytest.approx(offsets[1])


def test_chosen_shrinkage_beats_a_grid(y):
    def evidence(*prior):
        return baselines.minnesota_posterior(y, LAGS, *prior).log_evidence

    grid = [evidence(a, b) for a in np.geomspace(1e-3, 1e2, 21) for b in np.linspace(0, 1, 11)]
    assert evidence(*baselines.choose_shrinkage(y, LAGS)) >= max(grid)


@pytest.mark.parametrize("name", REFERENCES)
def test_baselines_approach_the_true_density(name):
    y = var_series(np.diag([0.8, -0.3]), rows=4200)
    truth = stats.norm.logpdf(y[4000:] - y[3999:-1] * [0.8, -0.3]).sum(axis=1)
    gaps = getattr(baselines, name)(y, LAGS, 4000)[0] - truth
    assert abs(gaps.mean()) < 4 * standard_error(gaps) < 0.05


def test_standard_error_equals_statsmodels():
    values = var_series(np.array([[0.7]]), rows=120)[:, 0]
    hac = {"maxlags": 4, "use_correction": True}
    expected = OLS(values, np.ones(120)).fit(cov_type="HAC", cov_kwds=hac).bse[0]
    assert standard_error(values) == pytest.approx(expected)


def test_gains_are_paired():
    shared = np.random.default_rng(0).standard_normal(50)
    scores = dict.fromkeys(REFERENCES, shared) | {"static": shared + 2}
    steps = pd.DataFrame(scores).reset_index(names="row").melt("row", None, "model", "log_score")
    row = summarise(steps.assign(squared_error=9.0)).iloc[-1]
    assert row["gain_over_shrinkage_var"] == pytest.approx(2)
    assert row["gain_over_shrinkage_var_se"] == pytest.approx(0)
    assert row["log_score_se"] > 0.05
    assert row["rmse"] == 3
