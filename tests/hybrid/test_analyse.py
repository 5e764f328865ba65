"""`tvp_tvar.analyse` as a user meets it, on synthetic series."""

import subprocess
import sys
import textwrap

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import tvp_tvar
from tvp_core import InputError
from tvp_tvar.hybrid.preparation import prepare
from tvp_tvar.hybrid.settings import HybridSettings

pytestmark = pytest.mark.slow

NAMES = ["A", "B", "C", "=D"]
QUICK = {"chains": 2, "iterations": 260, "burn_in": 60, "max_iterations": 1, "cores": 1}
TINY = QUICK | {"iterations": 24, "burn_in": 4, "test_change": False}


def table(rows=300, seed=0, switch=1.5, inputs=0):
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
    assert switching[:130].mean() < 0.1 and switching[170:].mean() > 0.5
    # Its probability is near the threshold there, which so short a chain passes only mostly.
    assert result.network["probability"].sel(receiver="=D", sender="C")[170:].min() > 0.95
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
    for words in (
        "extension",
        "A → B",
        "weak evidence that the lagged connections change",
        "recorded with more delay",
    ):
        assert words in summary


def test_it_is_saved_whole_and_opens_in_arviz(result, tmp_path):
    result.save(tmp_path / "run.nc")
    loaded = tvp_tvar.load(tmp_path / "run.nc")
    for name in ("same_scan", "network", "lasting", "changes", "data", "posterior", "traces"):
        xr.testing.assert_equal(getattr(loaded, name), getattr(result, name))
    assert (str(loaded), loaded.change_p) == (str(result), result.change_p)
    np.testing.assert_array_equal(loaded.forecast(2).upper, result.forecast(2).upper)
    assert loaded.package_version == tvp_tvar.__version__
    assert result.to_arviz().posterior["omega"].sizes["chain"] == 2


def test_forecasts_are_in_the_tables_units_and_stay_finite(result):
    forecast = result.forecast(steps=100)
    assert forecast.mean.shape == (100, 4)
    assert np.all((forecast.lower < forecast.mean) & (forecast.mean < forecast.upper))
    assert np.all((forecast.lower[-1] < 1040) & (forecast.upper[-1] > 1040))  # the drift's end
    assert np.all(forecast.upper[-1] - forecast.lower[-1] < 60)
    # A's errors have the standard deviation 5 sqrt(1.5 + 0.25).
    assert (forecast.upper - forecast.lower)[0, 0] == pytest.approx(2 * 1.64 * 6.6, rel=0.2)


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


def test_the_same_scan_network_is_the_same_without_lags(result, tmp_path):
    tvp_tvar.analyse(table(), lags=0).save(tmp_path / "alone.nc")
    alone = tvp_tvar.load(tmp_path / "alone.nc")
    xr.testing.assert_allclose(alone.same_scan, result.same_scan)
    assert result.has_lags and not alone.has_lags and not hasattr(alone, "lasting")
    assert alone.findings()[1:] == result.findings()[1:3] and "without lags" in alone.scope()
    for name in (
        "network",
        "r_hat",
        "change_p",
        "connections",
        "forecast",
        "to_arviz",
        "plot_change",
    ):
        with pytest.raises(InputError, match=r"no lagged network.* lags=0"):
            getattr(alone, name)()


def test_without_lags_more_regions_than_scans_need_no_compiler():
    program = """
        import sys, numpy as np, tvp_tvar
        from workflow_scripts.hybrid import finish, show
        y = np.random.default_rng(0).normal(size=(60, 80))
        y[:, 1] += 2 * y[:, 0]
        result = tvp_tvar.analyse(y, lags=0, test_change=False)
        assert result.same_scan["connected"][0, 1] and "y1" in str(result)
        assert "numba" not in sys.modules
    """
    subprocess.run([sys.executable, "-c", textwrap.dedent(program)], check=True)


def without_mean(y):
    mean = y.mean(axis=1).to_numpy()[:, None]
    return y - mean @ np.linalg.lstsq(mean, y)[0]


@pytest.mark.parametrize(
    ("y", "regressors"),
    [
        (table().assign(B=lambda t: t["A"] + t["C"]), None),
        *((without_mean(table()).round(digits), None) for digits in (15, 4, 1)),
        (table(), table().mean(axis=1)),
    ],
)
def test_collinear_series_get_the_same_scan_network_alone_however_rounded(y, regressors):
    found = tvp_tvar.analyse(y, regressors=regressors, test_change=False)
    assert not found.has_lags and found.settings["lags"] == 0
    assert "span only 3" in found.warnings[0] and "mean was regressed out" in found.warnings[0]
    with pytest.raises(InputError, match="span only 3"):
        found.forecast()
    unasked = tvp_tvar.analyse(y, lags=0, regressors=regressors, test_change=False)
    assert "span only 3" in unasked.warnings[0] and not unasked.lags_left_out


@pytest.mark.parametrize("n_series", [6, 90, 200])
def test_band_passed_series_get_the_same_scan_network_alone(n_series):
    y = np.random.default_rng(0).normal(size=(150, n_series))
    y[:, 1] += 3 * y[:, 0]
    spectrum = np.fft.rfft(y, axis=0) * (np.fft.rfftfreq(150) < 0.2)[:, None]
    found = tvp_tvar.analyse(np.fft.irfft(spectrum, axis=0).round(4), test_change=False)
    assert found.same_scan["connected"][0, 1] and not found.has_lags
    assert found.warnings[0].startswith("Lags were left out: the series seem to be low-pass")


def test_a_program_that_reads_lags_left_out_runs_on_with_a_warning(result, tmp_path):
    tvp_tvar.analyse(without_mean(table()).round(4), 2, test_change=False).save(tmp_path / "a.nc")
    found = tvp_tvar.load(tmp_path / "a.nc")
    for name in ("network", "lasting", "changes"):
        with pytest.warns(UserWarning, match="Nothing lagged was estimated.*span only 3"):
            empty = getattr(found, name)
        fitted = getattr(result, name)
        xr.testing.assert_equal(empty.coords.to_dataset(), fitted.coords.to_dataset())
        assert {k: v.dims for k, v in empty.items()} == {k: v.dims for k, v in fitted.items()}
        assert empty["probability"].isnull().all()
    with pytest.warns(UserWarning, match="Nothing lagged"):
        assert found.connections().empty and found.changed_connections().empty
        assert found.change_p is None and np.isnan([found.r_hat, found.change_size]).all()
    for plot in (found.plot_lasting, found.plot_network):
        with pytest.raises(InputError, match="no figure"):
            plot()


def test_a_mild_filter_keeps_the_lags_with_a_warning():
    found = tvp_tvar.analyse(table().rolling(3, win_type="triang").mean()[2:], **TINY)
    assert found.has_lags and "low-pass" in found.warnings[0]


def test_real_band_passed_rest_is_analysed(real_data):
    y = np.loadtxt(real_data / "cni/sub-044_aal.csv", delimiter=",").T
    found = tvp_tvar.analyse(y, test_change=False)
    assert "low-pass" in found.lags_left_out and len(found.same_scan_connections()) > 20


def test_24_motion_regressors_in_200_scans_are_regressed_out_first():
    motion = np.random.default_rng(1).normal(size=(200, 24))
    y = table(200, switch=0, inputs=motion @ np.random.default_rng(2).normal(size=(24, 4)))
    found = tvp_tvar.analyse(y, regressors=motion, **QUICK | {"test_change": False})
    assert found.connections()[["sender", "receiver"]].values.tolist() == [["A", "B"]]
    assert any("24 regressors" in text and "regressed out" in text for text in found.warnings)


def test_the_tr_is_kept_and_shown_and_gives_the_drift_in_scans(tmp_path):
    tvp_tvar.analyse(table(), tr=0.8, drift_seconds=100, **TINY).save(tmp_path / "run.nc")
    found = tvp_tvar.load(tmp_path / "run.nc")
    assert (found.tr, found.settings["drift_period"]) == (0.8, 125)
    in_scans = tvp_tvar.analyse(table(), 0, drift_period=125, test_change=False)
    xr.testing.assert_allclose(found.data["drift"], in_scans.data["drift"])
    assert in_scans.tr is None and "0.8 s apart" in found.scope()
    (seconds,) = found.plot_counts().axes[0].child_axes
    assert seconds.get_xlim() == pytest.approx((-0.4, 299.5 * 0.8))


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (table().assign(B=3.0), {}, "'B' is constant"),
        (
            table().assign(B=np.cos(np.pi * (np.arange(300) + 0.5) / 300)),
            {},
            "'B' is nothing but drift",
        ),
        (table().assign(B=lambda t: 2 * t["A"]), {}, "'B' is a copy of 'A'"),
        (table(), {"regressors": table()["B"]}, "explain all of series 'B'"),
        (table().assign(B=lambda t: t["B"].where(t.index != 4)), {}, "'B', row 5: missing"),
        (table()[["A"]], {}, "at least two"),
        (table().T, {}, "Time must run down the rows"),
        (table(), {"censor": [3, 4]}, "for each of the 300 rows"),
        (table(), {"censor": np.arange(300) % 5 == 0}, "too little is left"),
        (table(), {"regressors": np.ones(299)}, "299 rows"),
        (table(), {"regressors": np.full(300, np.nan)}, "regressors: .* row 1"),
        (table(), {"regressors": np.random.default_rng(0).normal(size=(300, 151))}, "at most 150"),
        (table(), {"drift_period": 0.01}, "in scans, not seconds or hertz"),
        (table(), {"drift_seconds": 128}, "set `tr`"),
        (table(), {"tr": 0}, "tr must be"),
        (table(), {"lags": -1}, "lags must be"),
        ([table(), table().rename(columns={"B": "E"})], {}, "run 2: .* lacks B and also has E"),
        ([table(), table().assign(B=3.0)], {}, "run 2: series 'B' is constant"),
        ([table(), table().iloc[:, ::-1]], {}, "run 2: it is a copy"),
        ([table(), table(8)], {}, "run 2: too few rows"),
        ([table(), table()], {"censor": np.zeros(600)}, "censor must be a list"),
        (table(), {"rank": 3}, "unknown setting 'rank'"),
        (table(), {"cores": 0}, "cores must be"),
    ],
)
def test_bad_input_is_named(y, options, message):
    with pytest.raises(InputError, match=message):
        tvp_tvar.analyse(y, **options)
