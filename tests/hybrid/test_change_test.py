"""The surrogates of the lagged change test, and its p."""

import numpy as np
import pytest

from tests.hybrid.test_analyse import table
from tvp_tvar.hybrid.lagged import chains, change_test, surrogates
from tvp_tvar.hybrid.preparation import prepare
from tvp_tvar.hybrid.settings import HybridSettings


def test_surrogates_keep_the_errors_and_lose_the_change():
    settings = HybridSettings(lags=2, iterations=100, burn_in=60)
    run = prepare(table(), settings)
    state = chains.run_chain(run.design, settings, 1)[0].state
    rng = np.random.default_rng(0)
    steady = surrogates.steady_model(rng, run, state, settings.drift_period)
    copies = np.array([steady.simulate(rng) for _ in range(40)])
    slopes = [
        np.mean([np.polyfit(y[:-1, 2][half], y[1:, 3][half], 1)[0] for y in copies])
        for half in (slice(150), slice(150, None))
    ]
    assert abs(slopes[0] - slopes[1]) < 0.1 < min(slopes)
    assert np.corrcoef(np.vstack(copies).T)[0, 2] == pytest.approx(
        np.corrcoef(run.series.T)[0, 2], abs=0.1
    )


def test_surrogates_get_back_the_persistence_that_removing_drift_hides():
    y = np.random.default_rng(0).normal(size=(300, 12))
    for t in range(1, 300):
        y[t] += 0.5 * y[t - 1]
    settings = HybridSettings(lags=2, drift_period=32, iterations=66, burn_in=50)
    run = prepare(y, settings)
    state, rng = chains.run_chain(run.design, settings, 1)[0].state, np.random.default_rng(0)
    as_fitted, corrected = (
        surrogates.steady_model(rng, run, state, period).coefficients[run.design.own].sum() / 12
        for period in (None, settings.drift_period)
    )
    assert abs(corrected - 0.5) < (0.5 - as_fitted) / 2


@pytest.mark.parametrize("cores", [1, 3])
def test_the_change_tests_p_is_exact_however_many_cores_run_it(monkeypatch, cores):
    """When the data is one more surrogate, raised as they are, p is at most x with chance x."""
    rng, run = np.random.default_rng(0), prepare(table(), HybridSettings())
    monkeypatch.setattr(
        change_test, "run_tasks", lambda *_, **__: [(change_test.ALLOWANCE * rng.random(), None)]
    )
    monkeypatch.setattr(
        change_test, "each_result", lambda _, tasks, *__: rng.random(len(tasks)).tolist()
    )
    p = np.array([change_test.run_change_test(run, HybridSettings(), cores).p for _ in range(3000)])
    for level in (0.025, 0.05, 0.2, 0.5):
        assert (p <= level).mean() == pytest.approx(level, abs=4.5 * np.sqrt(level / len(p)))
