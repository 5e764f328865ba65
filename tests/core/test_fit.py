"""`tvp_core.fit` as its users call it."""

import os
import pty
import signal
import subprocess
import sys
import termios

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import tvp_core
from tests.core.monte_carlo import FALSE_ALARM
from tvp_core import InputError, NumericalError
from tvp_core.fitting import fit_chain, fit_lanes
from tvp_core.recording import Keep
from tvp_core.settings import CONFIGS, Settings
from tvp_core.simulation import simulate

SHORT = {"lags": 2, "rank": 2, "iterations": 20, "burn_in": 5}


@pytest.fixture
def frame():
    return pd.DataFrame(np.random.default_rng(0).normal(size=(40, 4)), columns=list("abcd"))


def test_the_seed_alone_decides_the_result(frame):
    first = tvp_core.fit(frame, **SHORT)
    assert first.names == list("abcd")
    assert first.dic == tvp_core.fit(np.asfortranarray(frame), **SHORT).dic
    assert first.dic == fit_chain(frame, first.settings, 1, Keep(0, 3, 7, (0.5,), 0)).dic
    assert first.dic != tvp_core.fit(frame, seed=2, **SHORT).dic


@given(
    st.sampled_from(CONFIGS),
    st.tuples(st.integers(1, 18), st.integers(1, 9), st.integers(1, 11), st.integers(0, 20)),
    st.sampled_from(["joint", "blocked", "lanes"]),
    st.booleans(),
)
def test_any_shape_gives_finite_dics(config, sizes, path, own_lags):
    n_series, lags, rank, spare_rows = sizes
    y = np.random.default_rng(0).normal(size=(max(n_series + 1, lags + 3) + spare_rows, n_series))
    state_draw = path.replace("lanes", "joint")
    settings = Settings(lags, config, rank, 4, 1, own_lags=own_lags, state_draw=state_draw)
    fit = fit_lanes([y], settings, [0])[0] if path == "lanes" else fit_chain(y, settings, 0)
    assert np.isfinite([*fit.dic.values(), *fit.p_d.values()]).all()


@pytest.mark.slow
@pytest.mark.parametrize("config", CONFIGS)
def test_a_known_tensor_is_recovered(config):
    truth = simulate(config, 1, n_series=6, lags=2, rank=2, rows=600, sigma2=0.5, q=0.001)
    found = tvp_core.fit(truth.y, 2, config, 2, 2000, 500, 0.5, q_shape=2, q_scale=0.001)
    posterior = found.connectivity(draws=500)
    error = posterior.mean - truth.coefficients
    assert np.square(error).sum() < 0.25 * np.square(truth.coefficients).sum()
    # Chebyshev's bound, since neighbouring entries are far from independent.
    assert np.mean(np.abs(error) < 3 * posterior.sd) > 1 - 1 / 9
    if config != "static":
        best_constant = truth.coefficients.mean(axis=0)
        assert np.square(error).sum() < np.square(best_constant - truth.coefficients).sum()


@pytest.mark.slow
@pytest.mark.parametrize("config", CONFIGS)
def test_lanes_agree_with_the_general_path(config):
    y = simulate(config, 2, rows=60).y
    settings, keep = Settings(3, config, 3, 600, 200, sigma2=0.5), Keep(0, parameter_draws=0)
    in_lanes = [fit.dic["c1"] for fit in fit_lanes([y] * 16, settings, range(16), keep)]
    alone = [fit_chain(y, settings, seed, keep).dic["c1"] for seed in range(16, 32)]
    assert stats.ttest_ind(in_lanes, alone, equal_var=False).pvalue > FALSE_ALARM


@pytest.mark.parametrize("config", CONFIGS)
def test_a_lane_does_not_depend_on_its_neighbours(config):
    ys = list(np.random.default_rng(0).normal(size=(11, 30, 3)))
    settings = Settings(3, config, 4, 30, 10, own_lags=True)
    together = [fit.dic for fit in fit_lanes(ys, settings, range(11))]
    assert together == [fit.dic for fit in fit_lanes(ys[::-1], settings, range(11)[::-1])][::-1]
    assert together[5] == fit_lanes([ys[5]], settings, [5])[0].dic


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda y: y.assign(c=y.c.mask(y.index == 6)), "'c', row 7: missing"),
        (lambda y: y.assign(c=y.c.astype("Float64").mask(y.index == 6)), "'c', row 7"),
        (lambda y: np.ma.masked_greater(y.to_numpy(), 1.5), r"'y1', row \d+: missing"),
        (lambda y: y.assign(b=np.inf), "'b', row 1: missing or infinite"),
        (lambda y: y.assign(b=2.5), "'b' is constant"),
        (lambda y: y.assign(d=y.a - 2 * y.c + 1), "'d' is collinear with 'a', 'c'"),
        (lambda y: y.assign(c=y.a + y.b, d=y.a - y.b), "have rank 2: 2 are.*'c' first.*filtering"),
        (lambda y: y.assign(a="text"), "'a', row 1: 'text' is not a number"),
        (lambda y: y.assign(a=pd.date_range("2020", periods=40)), "'a', row 1"),
        (lambda y: y.set_axis(list("abca"), axis=1), "two series are named 'a'"),
        (lambda y: y[:4], "too few rows: lags=2"),
        (lambda y: y[:8].to_numpy().repeat(3, axis=1), "transposed"),
        (lambda y: y.to_numpy()[None], "time-by-series"),
        (lambda y: y.to_numpy() * 1j, "'y1' holds complex"),
    ],
)
def test_bad_series_are_named(frame, spoil, message):
    with pytest.raises(InputError, match=message):
        tvp_core.fit(spoil(frame), **SHORT)


@pytest.mark.parametrize(
    "setting",
    [
        *({"lags": 0}, {"rank": 2.5}, {"rank": 10**6}, {"config": "dynamic"}, {"burn_in": 20}),
        *({"sigma2": 0}, {"sigma2": np.nan}, {"nu": 3}, {"q_scale": "1"}, {"seed": -1}),
        *({"own_lags": "no"}, {"scheme": None}, {"sigma": 1}, {"first_state_scale": 0}),
    ],
    ids=str,
)
def test_impossible_settings_are_named(frame, setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        tvp_core.fit(frame, **SHORT | setting)


@pytest.mark.filterwarnings("ignore:the priors do not suit")
@pytest.mark.parametrize("state_draw", ["joint", "blocked"])
@pytest.mark.parametrize("config", CONFIGS)
@pytest.mark.parametrize("size", [1e150, 1e200])
def test_a_numerical_failure_is_an_error(frame, config, state_draw, size):
    with pytest.raises(NumericalError):
        tvp_core.fit(frame * size, config=config, state_draw=state_draw, sigma2=1e30, **SHORT)


@pytest.mark.slow
def test_a_long_fit_shows_progress_on_a_terminal_and_stops_on_ctrl_c():
    program = (
        "import signal, numpy, tvp_core; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "tvp_core.fit(numpy.random.rand(50, 3), iterations=10**9)"
    )
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    with subprocess.Popen([sys.executable, "-c", program], stderr=terminal) as process:
        try:
            os.close(terminal)
            assert b"response, rank 6" in os.read(screen, 1000)
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=120) == -signal.SIGINT
        finally:
            process.kill()
            os.close(screen)


@pytest.mark.parametrize("config", CONFIGS)
def test_a_wider_first_state_changes_only_a_model_that_has_one(frame, config):
    usual, wider = (
        tvp_core.fit(frame, config=config, first_state_scale=s, **SHORT) for s in (1, 9)
    )
    assert (usual.dic == wider.dic) == (config == "static")


@pytest.mark.parametrize(
    ("rescale", "message"),
    [
        (lambda y: y + 1000, "4 of the 4 series: 'a' has mean (999|1000)"),
        (lambda y: y / 100, r"4 of the 4 series: 'a' has mean .* SD 0\.0"),
        (lambda y: y.assign(c=500 * y.c), "1 of the 4 series: 'c'"),
    ],
)
def test_a_scale_that_the_priors_do_not_suit_is_warned_of(frame, rescale, message):
    with pytest.warns(UserWarning, match=f"priors do not suit the scale of {message}") as caught:
        tvp_core.fit(rescale(frame), **SHORT)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("sd", "omega_scale"), [(1, 1), (0.5, 1), (3, 1), (0.01, 1e-4)])
def test_a_suitable_scale_is_not(frame, sd, omega_scale):
    assert tvp_core.fit(sd * frame, omega_scale=omega_scale, **SHORT).names == list("abcd")
