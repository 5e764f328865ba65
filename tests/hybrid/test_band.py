"""Signals that are regressed out of filtered series stay within the series' band."""

import numpy as np
import pytest
from scipy import fft, signal

from tvp_tvar import analyse
from tvp_tvar.hybrid.band import filtered_like

BAND_PASS = signal.butter(5, [0.04, 0.4], "band", output="sos")


def band_passed(values):
    return signal.sosfiltfilt(BAND_PASS, values, axis=0)


@pytest.mark.parametrize("censored", [0, 30])
def test_a_signal_keeps_the_series_band_and_loses_the_rest(censored):
    rng = np.random.default_rng(0)
    series, signals = band_passed(rng.normal(size=(300, 20))), rng.normal(size=(300, 3))
    kept = rng.permutation(300) >= censored
    series[~kept] = np.nan
    before, after = (fft.dct(s, axis=0) for s in (signals, filtered_like(signals, series, kept)))
    np.testing.assert_allclose(after[25:100], before[25:100], atol=1e-9)
    np.testing.assert_allclose(after[160:], 0, atol=1e-9)


def test_beside_unfiltered_series_a_signal_is_left_as_it_is():
    rng = np.random.default_rng(0)
    walks, signals = rng.normal(size=(300, 8)).cumsum(axis=0), rng.normal(size=(300, 3))
    assert filtered_like(signals, walks, np.ones(300, bool)) is signals


def test_confounds_that_were_filtered_already_are_used_as_given():
    y, confounds = np.hsplit(band_passed(np.random.default_rng(0).normal(size=(200, 16))), 2)
    result = analyse(y, 0, test_change=False, confounds=confounds)
    np.testing.assert_array_equal(result.data["confounds"], confounds)


@pytest.mark.slow
def test_unfiltered_motion_makes_no_change_in_filtered_series():
    found = np.zeros(2)
    for seed in range(12):
        rng = np.random.default_rng(seed)
        restless = 1 + 4 * (abs(np.arange(300) - rng.integers(300)) < 40)
        steps = rng.normal(size=(300, 6)) * restless[:, None]
        motion = np.hstack([steps.cumsum(axis=0), steps, steps**2])
        result = analyse(band_passed(rng.normal(size=(300, 20))), 0, confounds=motion)
        found += float(result.same_scan["change_p"]) <= 0.05, len(result.switches()) > 0
    # At a level of 5%, more than 3 of 12 has a chance of 0.002.
    assert found.max() <= 3


def test_a_large_drift_does_not_pass_for_the_whole_band():
    rng = np.random.default_rng(0)
    drifting = rng.normal(size=(300, 20)) + 0.5 * rng.normal(size=(300, 20)).cumsum(axis=0)
    drifting += 10 * np.cos(np.linspace(0, 2 * np.pi, 300))[:, None]
    series = signal.sosfiltfilt(signal.butter(5, 0.4, output="sos"), drifting, axis=0)
    signals = rng.normal(size=(300, 3))
    filtered = filtered_like(signals, series, np.ones(300, bool))
    np.testing.assert_allclose(fft.dct(filtered, axis=0)[:90], fft.dct(signals, axis=0)[:90])
