"""`tvp_tvar.analyse` as a user meets it, on synthetic series."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import tvp_tvar
from tvp_core import InputError
from tvp_tvar.hybrid.lagged import chains, change_test, surrogates
from tvp_tvar.hybrid.preparation import prepare
from tvp_tvar.hybrid.settings import HybridSettings

NAMES = ["A", "B", "C", "=D"]
QUICK = {"chains": 2, "iterations": 260, "burn_in": 60, "max_iterations": 1, "cores": 1}
TINY = QUICK | {"iterations": 24, "burn_in": 4, "test_change": False}


def table(rows=300, seed=0, switch=0.9, inputs=0):
    """A drives B throughout, and C drives D in the second half; raw, with a drift."""
    rng = np.random.default_rng(seed)
    y = rng.standard_t(6, (rows, 4)) + 0.5 * rng.normal(size=(rows, 1)) + inputs
    for t in range(1, rows):
        y[t] += 0.4 * y[t - 1] + [0, 0.6 * y[t - 1, 0], 0, switch * (t >= rows / 2) * y[t - 1, 2]]
    return pd.DataFrame(1000 + 5 * y + np.linspace(0, 40, rows)[:, None], columns=NAMES)


@pytest.fixture(scope="module")
def result():
    return tvp_tvar.analyse(table(), lags=2, surrogates=19, **QUICK)


def test_it_finds_which_connections_are_there_and_when(result):
    connected = result.network["connected"]
    assert result.network["mean"].dims == ("time", "lag", "receiver", "sender")
    assert connected.sel(receiver="B", sender="A").mean() > 0.95
    switching = connected.sel(receiver="=D", sender="C").values
    assert switching[:130].mean() < 0.1 and switching[170:].mean() > 0.9
    others = connected.sum() - connected.sel(receiver="B", sender="A").sum() - switching.sum()
    assert others / connected.sizes["time"] < 0.5
    assert set(result.connections()["receiver"]) == {"B", "=D"}


def test_it_says_that_a_connection_changes_and_which(result):
    assert result.change_p == 0.05
    stretches = result.changed_connections().query("sender == 'C' and receiver == '=D'")
    assert (stretches["to_scan"] - stretches["from_scan"]).sum() > 100
    late = stretches["average"] == "above"
    assert (stretches["from_scan"][late] > 140).all() and (stretches["to_scan"][~late] < 160).all()
    summary = " ".join(str(result).split())
    for words in ("extension", "A → B", "The connections change", "little of direction"):
        assert words in summary


def test_it_is_saved_whole_and_opens_in_arviz(result, tmp_path):
    result.save(tmp_path / "run.nc")
    loaded = tvp_tvar.load(tmp_path / "run.nc")
    for name in ("network", "lasting", "changes", "data", "posterior", "traces"):
        xr.testing.assert_equal(getattr(loaded, name), getattr(result, name))
    assert (str(loaded), loaded.change_p) == (str(result), result.change_p)
    np.testing.assert_array_equal(loaded.forecast(2).upper, result.forecast(2).upper)
    assert result.to_arviz().posterior["omega"].sizes["chain"] == 2


def test_forecasts_are_in_the_tables_units_and_stay_finite(result):
    forecast = result.forecast(steps=100)
    assert forecast.mean.shape == (100, 4)
    assert np.all((forecast.lower < forecast.mean) & (forecast.mean < forecast.upper))
    assert np.all((forecast.lower[-1] < 1040) & (forecast.upper[-1] > 1040))  # the drift's end
    assert np.all(forecast.upper[-1] - forecast.lower[-1] < 60)
    # A's errors have the standard deviation 5 sqrt(1.5 + 0.25).
    assert (forecast.upper - forecast.lower)[0, 0] == pytest.approx(2 * 1.64 * 6.6, rel=0.2)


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
    """When the data is one more surrogate, p is at most x with probability at most x."""
    rng, run = np.random.default_rng(0), prepare(table(), HybridSettings())
    monkeypatch.setattr(change_test, "run_tasks", lambda *_, **__: [(rng.random(), None)])
    monkeypatch.setattr(
        change_test, "each_result", lambda _, tasks, *__: rng.random(len(tasks)).tolist()
    )
    p = np.array([change_test.run_change_test(run, HybridSettings(), cores).p for _ in range(3000)])
    for level in (0.025, 0.05, 0.2, 0.5):
        assert (p <= level).mean() == pytest.approx(level, abs=4.5 * np.sqrt(level / len(p)))


def test_chains_run_on_while_they_disagree_up_to_the_budget(monkeypatch):
    options = TINY | {"max_iterations": 100}
    monkeypatch.setattr(chains, "AGREEMENT", 0.0)
    assert tvp_tvar.analyse(table(), **options).iterations == 4 + 80
    monkeypatch.setattr(chains, "AGREEMENT", np.inf)
    monkeypatch.setattr(chains, "OVERLAP", 0.0)
    assert tvp_tvar.analyse(table(), **options).iterations == 24


def test_a_censored_scans_values_reach_nothing():
    censor = np.isin(np.arange(300), [0, 17, 100, 101, 102, 299])
    spoiled, options = table().astype(object), TINY | {"test_change": True, "surrogates": 2}
    spoiled[censor] = [np.nan, 1e300, None, "lost"]
    clean, other = (tvp_tvar.analyse(y, censor=censor, **options) for y in (table(), spoiled))
    xr.testing.assert_identical(clean.network, other.network)
    assert clean.change_test == other.change_test
    np.testing.assert_array_equal(clean.forecast(2).mean, other.forecast(2).mean)
    assert clean.network.sizes["time"] == 296
    assert "6 scans are censored, which leaves 282 of 296" in " ".join(str(clean).split())


@given(st.lists(st.integers(0, 119), max_size=8), st.integers(1, 4), st.floats(-100, 100))
def test_preparation_ignores_units_and_censored_rows(rows, lags, power):
    y, censor = table(120).to_numpy(), np.isin(np.arange(120), rows)
    other = np.where(censor[:, None], np.inf, (y - 7) * 10**power)
    first, second = (prepare(v, HybridSettings(lags=lags), censor).design for v in (y, other))
    np.testing.assert_allclose(first.inputs, second.inputs, atol=1e-7)
    lost = {row + lag - lags for row in rows for lag in range(lags + 1)} & set(range(120 - lags))
    assert set(np.flatnonzero(~first.usable)) == lost


@pytest.mark.parametrize("delays", [(0, 2), (3, 6)])
def test_a_stimulus_at_two_delays_is_no_connection(delays):
    stimulus, inputs = np.random.default_rng(1).normal(size=300), np.zeros((300, 4))
    for column, delay in zip((2, 3), delays, strict=True):
        inputs[delay:, column] = 2 * stimulus[: 300 - delay]
    y, options = table(switch=0, inputs=inputs), QUICK | {"test_change": False}
    unaware = tvp_tvar.analyse(y, **options)
    aware = tvp_tvar.analyse(y, regressors=pd.DataFrame({"tone": stimulus}), **options)
    assert unaware.lasting["connected"].sel(receiver="=D", sender="C")
    assert aware.connections()[["sender", "receiver"]].values.tolist() == [["A", "B"]]
    assert aware.data["effects"].sel(series="=D", regressor="tone").argmax("delay") == delays[1]


def test_many_idle_regressors_leave_the_errors_as_they_were():
    motion = np.random.default_rng(1).normal(size=(300, 8)).cumsum(axis=0)
    options = QUICK | {"chains": 1, "test_change": False}
    without, with_them = (
        tvp_tvar.analyse(table(switch=0), regressors=given, **options).posterior["omega"]
        for given in (None, motion)
    )
    ratio = with_them.mean("draw")[0].values.diagonal() / without.mean("draw")[0].values.diagonal()
    np.testing.assert_allclose(ratio, 1, atol=0.2)


def test_more_series_than_scans_are_allowed():
    y = np.random.default_rng(0).normal(size=(30, 40))
    found = tvp_tvar.analyse(y, lags=1, **TINY).network
    assert found["mean"].shape == (29, 1, 40, 40) and found["connected"].mean() < 0.01


def test_a_regressor_that_is_only_drift_is_left_out_with_a_warning():
    regressors = pd.DataFrame({"ones": 1.0, "motion": np.random.default_rng(1).normal(size=300)})
    found = tvp_tvar.analyse(table(), regressors=regressors, **TINY)
    assert found.data["regressor"].values.tolist() == ["motion"]
    assert any("'ones' is left out" in warning for warning in found.warnings)
    assert found.change_p is None


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (table().assign(B=3.0), {}, "'B' is constant"),
        (table().assign(B=np.arange(300)), {}, "'B' is nothing but drift"),
        (table().assign(B=lambda t: 2 * t["A"]), {}, "'B' is a copy of 'A'"),
        (table().assign(B=lambda t: t["A"] + t["C"]), {}, "span only 3"),
        (table().assign(B=lambda t: t["B"].where(t.index != 4)), {}, "'B', row 5: missing"),
        (table()[["A"]], {}, "at least two"),
        (table().T, {}, "Time must run down the rows"),
        (table(), {"censor": [3, 4]}, "for each of the 300 rows"),
        (table(), {"censor": np.arange(300) % 5 == 0}, "too little is left"),
        (table(), {"regressors": np.ones(299)}, "299 rows"),
        (table(), {"regressors": np.full(300, np.nan)}, "regressors: .* row 1"),
        (table(), {"regressors": np.random.default_rng(0).normal(size=(300, 40))}, "at most 29"),
        (table(), {"drift_period": 0.01}, "in scans, not seconds or hertz"),
        (table(), {"rank": 3}, "unknown setting 'rank'"),
        (table(), {"cores": 0}, "cores must be"),
    ],
)
def test_bad_input_is_named(y, options, message):
    with pytest.raises(InputError, match=message):
        tvp_tvar.analyse(y, **options)
