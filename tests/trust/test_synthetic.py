import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import detrend, lfilter

from tvp_tvar.paper.calibration import ratio, summarise, tally
from tvp_tvar.shared.autoregression import fit_autoregressions, lagged
from tvp_tvar.shared.surrogates import imitate


def coupled_series(rows, n_series):
    """Persistent series that share their noise, and of which the first drives the rest."""
    noise = np.random.default_rng(0).standard_normal((rows, n_series))
    noise[:, 1:] += noise[:, :1] + np.roll(noise[:, :1], 1, axis=0)
    return lfilter([1], [1, -0.9, 0.2], noise, axis=0)


@pytest.mark.parametrize("connected", [False, True])
def test_series_are_the_trend_the_own_lags_the_stated_truth_and_signed_residuals(connected):
    real = coupled_series(400, 6) + np.outer(np.arange(400), np.linspace(0, 0.1, 6))
    fit = fit_autoregressions(detrend(real, axis=0), 2)
    y, cross = imitate(real, 2, seed=1, connected=connected)
    y -= real - detrend(real, axis=0)
    past = lagged(y, 2)
    errors = y[2:] - fit.predict(past) - np.einsum("tij,tj->ti", cross, past[:, 0])
    signs = np.sign(errors[:, :1] * fit.residuals[:, :1])
    np.testing.assert_allclose(errors, signs * fit.residuals, atol=1e-9)
    assert cross.any() == connected


def test_a_surrogate_keeps_correlation_outliers_and_changing_variance_but_no_influence():
    real = coupled_series(4000, 3) * np.repeat([1, 3], 2000)[:, None]
    real[500] += 60
    ours, theirs = (fit_autoregressions(y, 2).residuals for y in (imitate(real, 2, 1)[0], real))
    np.testing.assert_allclose(np.corrcoef(ours.T), np.corrcoef(theirs.T), atol=0.02)
    assert set(np.abs(ours).min(axis=1).argsort()[-2:]) == {498, 499}  # the spike and its fall
    assert ours[2000:].std() / ours[600:1990].std() == pytest.approx(3, rel=0.1)

    def influence(errors):
        products = errors[601:, 1] * errors[600:-1, 0]
        return abs(products.sum()) / np.linalg.norm(products)

    assert influence(ours) < 3 < influence(theirs)


@settings(max_examples=15)
@given(st.integers(2, 30), st.integers(1, 4), st.integers(40, 90), st.integers(0, 2**63 - 1))
def test_connections_are_sparse_acyclic_and_on_for_half_the_run(n_series, lags, rows, seed):
    y, cross = imitate(coupled_series(rows, n_series), lags, seed, connected=True)
    durations = (cross != 0).sum(axis=0)
    assert y.shape == (rows, n_series)
    assert set(durations.ravel()) == {0, (rows - lags) // 2}
    assert (durations > 0).sum(axis=1).max() == 1
    assert not (durations @ durations).any()


def test_an_explosive_series_gets_a_bounded_imitation():
    real = coupled_series(200, 3) + 1.1 ** np.arange(200)[:, None]
    y, _ = imitate(real, 1, seed=1)
    assert fit_autoregressions(detrend(real, axis=0), 1).coefficients.min() > 1
    assert np.abs(y).max() < np.abs(real).max()


def test_tally_tells_a_wrong_time_from_a_wrong_pair():
    truth, found = np.zeros((2, 4, 3, 3), dtype=bool)
    truth[:2, 1, 0] = found[1:, 1, 0] = found[0, 0, 1] = True
    expected = {"found": 1, "actual": 0.5, "correct": 0.25, "false": 0.75, "right_pair": 0.75}
    assert tally(found, truth) == expected


def test_scores_pool_replicates_and_keep_scenarios_apart():
    columns = ["scenario", "found", "actual", "correct", "false", "right_pair"]
    rows = [
        ("independent", 1, 0, 0, 1, 0),
        ("independent", 3, 0, 0, 3, 0),
        ("connected", 0, 8, 0, 0, 0),
        ("connected", 5, 8, 4, 1, 5),
    ]
    replicates = pd.DataFrame(rows, columns=columns).assign(own_lags=False, rule="paper")
    row = summarise(replicates).iloc[0]
    assert (row["false_connections"], row["false_connections_se"]) == (2, 1)
    assert (row["precision"], row["pair_precision"]) == (0.8, 1)
    assert (row["recall"], row["recall_se"]) == (0.25, 0.25)


def test_precision_is_undefined_when_nothing_is_found():
    assert np.isnan(ratio(pd.Series([0, 0]), pd.Series([0, 0]))).all()
