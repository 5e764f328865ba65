"""Switches of the whole network, on synthetic runs."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import tvp_tvar
from benchmarks.change.activated import activated_run
from tests.change.made_up import run_through
from tvp_tvar import analyse

pytestmark = pytest.mark.slow


def test_each_switch_has_its_scan_its_size_and_the_pairs_that_move(tmp_path):
    y = run_through([0, 0, 1, 1, 2, 2], seed=1)
    result = analyse(y, lags=0, tr=2)
    table = result.switches(
        dict.fromkeys(y.columns[:8], "front") | dict.fromkeys(y.columns[8:], "back")
    )
    assert table["scan"].to_numpy() == pytest.approx([121, 241], abs=8)
    change = (y[120:240].corr() - y[:120].corr()).to_numpy()
    true_size = np.sqrt((change[np.triu_indices(16, 1)] ** 2).mean())
    assert table["size"][0] == pytest.approx(true_size, rel=0.15)
    first, second = (int(name[1:]) for name in table["pairs"][0].split(" (")[0].split(" – "))
    assert abs(change[first, second]) > 0.8 * abs(change).max()
    assert "front" in table["systems"][0] and result.same_scan["change_p"] <= 0.01
    assert f"switches at scans {table['scan'][0]}" in " ".join(result.findings())
    result.save(tmp_path / "result.nc")
    assert tvp_tvar.load(tmp_path / "result.nc").switches().equals(result.switches())


def test_scans_keep_their_numbers_through_censoring_and_joins():
    y, censor = run_through([0, 0, 1, 1], seed=2), np.arange(240) % 40 < 6
    runs = [y[:80], 5 + 3 * y[80:]]
    table = analyse(runs, lags=0, censor=[censor[:80], censor[80:]], test_change=False).switches()
    assert table["scan"].to_numpy() == pytest.approx([124], abs=8) and table["run"][0] == 2


def test_steady_runs_seldom_switch():
    runs = (analyse(run_through([0] * 4, seed), lags=0, test_change=False) for seed in range(20))
    # At a level of 5%, more than 4 of 20 has a chance of 0.003.
    assert sum(len(run.switches()) > 0 for run in runs) <= 4


@pytest.mark.parametrize("given", [True, False])
def test_regressing_motion_out_of_filtered_series_makes_no_switch(given):
    band_pass, found = signal.butter(5, [0.04, 0.4], "band", output="sos"), 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        motion = rng.normal(size=(200, 6)).cumsum(axis=0)
        motion = np.hstack([motion, np.diff(motion, axis=0, prepend=0)])
        both = np.hstack([motion, motion**2, rng.normal(size=(200, 120))])
        terms, y = np.hsplit(signal.sosfiltfilt(band_pass, both, axis=0), [24])
        y = y - terms @ np.linalg.lstsq(terms, y)[0]
        result = analyse(y, lags=0, test_change=False, confounds=terms if given else None)
        found += len(result.switches()) > 0
    # At a level of 5%, more than 3 of 12 has a chance of 0.002.
    assert found <= 3


@pytest.mark.parametrize(("scans", "words"), [(50, "could not have shown"), (600, "would mostly")])
def test_a_run_without_change_says_what_it_could_have_shown(scans, words):
    result = analyse(run_through([0] * 10, seed=1)[:scans], lags=0)
    assert words in " ".join(result.findings())


def test_the_tasks_of_a_real_run_are_timed(real_data):
    with np.load(real_data / "multitask/series.npz") as file:
        found = [analyse(file[name], 0, test_change=False).switches() for name in list(file)[:4]]
    misses = [abs(t["scan"].to_numpy()[:, None] - 128 * np.arange(1, 8)).min(axis=0) for t in found]
    assert np.mean(np.array(misses) <= 15) >= 0.75


def test_many_strong_switches_do_not_hide_each_other():
    for seed in range(3):
        found = analyse(run_through([0, 1, 2, 0, 2, 1], seed), 0, test_change=False).switches()
        assert found["scan"].to_numpy() == pytest.approx(range(61, 360, 60), abs=10)


def test_giving_the_events_does_not_move_the_switches():
    """Fitting every delay of a task once put switches up to 30 scans after its edges."""
    order, misses = [0, 0, 1, 1, 2, 2, 1, 1, 0, 0, 2, 2], []
    events = pd.DataFrame({"onset": 180 * np.arange(6), "duration": 170, "trial_type": order[::2]})
    for seed in range(4):
        y = run_through(order, seed) + 2 * np.random.default_rng(seed).normal(size=(720, 16))
        found = analyse(y, 0, test_change=False, tr=1.5, events=events).switches()["scan"]
        misses += list(abs(found.to_numpy()[:, None] - 120 * np.arange(1, 6)).min(axis=0))
    assert np.mean(np.array(misses) <= 15) >= 0.8


@pytest.mark.parametrize(("given", "seconds"), [("events", 100), ("regressor", 30)])
def test_a_task_that_only_activates_filtered_series_is_no_change(given, seconds):
    rng = np.random.default_rng(0)
    results = [activated_run(rng, given, "band-passed", seconds) for _ in range(12)]
    # At a level of 5%, more than 3 of 12 has a chance of 0.002.
    assert sum(float(each.same_scan["change_p"]) <= 0.05 for each in results) <= 3
    assert sum(len(each.switches()) > 0 for each in results) <= 3
