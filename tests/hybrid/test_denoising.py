"""What was regressed out gives no false finding, on synthetic independent regions."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

from benchmarks import denoising
from tvp_core import InputError
from tvp_tvar import analyse

# At a level of 5%, more than 3 of 12 runs has a chance of 0.002.
RUNS, MOST_FALSE = 12, 3


def slow(rng, scans, count):
    return signal.lfilter([1], [1, -0.4], rng.normal(size=(scans, count)), axis=0)


def has_link(y, **options):
    return bool(analyse(y, 0, test_change=False, **options).same_scan["connected"].any())


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["simple", "compcor"])
def test_images_denoised_by_a_strategy_have_no_links(tmp_path, strategy):
    false = 0
    for seed in range(RUNS):
        (folder := tmp_path / str(seed)).mkdir()
        denoising.write_run(folder, np.random.default_rng(seed), 150, 40, {"denoise": strategy})
        result = denoising.analysed(
            folder, {"denoise": strategy}, {"lags": 0, "test_change": False}
        )
        false += bool(result.same_scan["connected"].any())
    assert false <= MOST_FALSE


@pytest.mark.slow
def test_confounds_count_as_removed_also_if_that_was_done_elsewhere():
    false = np.zeros(3)
    for seed in range(RUNS):
        rng = np.random.default_rng(seed)
        y, confounds = slow(rng, 150, 30), slow(rng, 150, 70)
        cleaned = y - confounds @ np.linalg.lstsq(confounds, y)[0]
        false += (
            has_link(cleaned),
            has_link(cleaned, confounds=confounds),
            has_link(y, confounds=confounds),
        )
    assert false[0] > RUNS / 2 and false[1:].max() <= MOST_FALSE


def test_drift_and_wandering_motion_come_out_in_one_fit():
    false = 0
    for seed in range(RUNS):
        rng = np.random.default_rng(seed)
        drift = np.cos(np.pi * np.outer(np.linspace(0, 1, 300), [1, 2, 3])) @ rng.normal(
            0, 2, (3, 20)
        )
        false += has_link(slow(rng, 300, 20) + drift, confounds=slow(rng, 300, 6).cumsum(axis=0))
    assert false <= MOST_FALSE


def test_a_link_survives_its_confounds():
    rng = np.random.default_rng(0)
    y, confounds = slow(rng, 200, 6), slow(rng, 200, 24)
    y[:, 1] += 0.7 * y[:, 0]
    found = analyse(y + confounds @ rng.normal(size=(24, 6)), 0, confounds=confounds).same_scan
    assert np.argwhere(np.triu(found["connected"])).tolist() == [[0, 1]]


def test_a_task_at_a_fast_tr_links_nothing():
    seconds, false = 0.72 * np.arange(400), 0
    on = (seconds % 30 < 12).astype(float)
    for seed in range(RUNS):
        y = slow(np.random.default_rng(seed), 400, 4)
        for region, peak in enumerate((6, 7.5)):
            y[:, region] += 3 * np.convolve(on, 0.72 * stats.gamma.pdf(seconds[:44], peak))[:400]
        false += has_link(y, tr=0.72, drift_seconds=128, regressors=on)
    assert false <= MOST_FALSE


def test_runs_beside_their_concatenation_count_once():
    rng = np.random.default_rng(0)
    runs = [slow(rng, 100, 5) for _ in range(2)]
    result = analyse([*runs, np.vstack(runs)], 0, test_change=False)
    assert result.data.sizes["scan"] == 200 and "left out" in result.warnings[0]


SERIES = pd.DataFrame(slow(np.random.default_rng(1), 200, 30)).add_prefix("R")


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (SERIES.corr(), "group_test"),
        (SERIES.assign(id=np.arange(200) // 20), "id"),
        (SERIES.assign(day=np.arange(200) % 20), "day"),
        (np.zeros((3, 50, 4)), "pass a list"),
    ],
)
def test_what_is_not_one_runs_series_is_refused(y, message):
    with pytest.raises(InputError, match=message):
        analyse(y, 0)


@pytest.mark.slow
def test_too_many_regions_for_lags_are_refused_at_once():
    with pytest.raises(InputError, match="--lags 0"):
        analyse(np.random.default_rng(0).normal(size=(60, 5000)))


@pytest.mark.slow
def test_a_very_long_run_needs_no_square_of_its_scans():
    y = np.random.default_rng(0).normal(size=(30_000, 3))
    y[:, 1] += 0.1 * y[:, 0]
    tracemalloc.start()
    connected = analyse(y, 0, test_change=False).same_scan["connected"]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # One matrix of all the run's drift cosines would take 225 MB.
    assert connected[0, 1] and peak < 200e6
