"""The same-scan change test, on synthetic series."""

import re

import numpy as np
import pytest
from scipy import ndimage, signal

from tvp_tvar import analyse
from tvp_tvar.hybrid.same_scan import change_test
from tvp_tvar.hybrid.same_scan.series import clean_series


def chain(seed, regions=6, scans=400, second_link=0.5, activity=1.0):
    """Each region follows the one before. The second link, and its sender's activity, may vary."""
    y = np.random.default_rng(seed).normal(size=(scans, regions))
    y[:, 1] *= activity
    for region in range(1, regions):
        y[:, region] += (second_link if region == 2 else 0.5) * y[:, region - 1]
    return ndimage.gaussian_filter1d(y, 0.6, axis=0)


LATE = np.arange(400) >= 240


@pytest.mark.slow
@pytest.mark.parametrize("regions", [6, 70])
def test_a_switch_is_named_with_its_time_and_its_neighbours_are_not(regions):
    censor = np.isin(np.arange(400), [50, 51, 300])
    result = analyse(chain(0, regions, second_link=1.3 * LATE), lags=0, censor=censor)
    found, table = result.same_scan, result.same_scan_changes()
    assert found["change_p"] <= 0.01
    assert np.argwhere(found["changing"].values).tolist() == [[1, 2], [2, 1]]
    assert table[["first", "second", "average"]].values.tolist() == [
        ["y2", "y3", "below"],
        ["y2", "y3", "above"],
    ]
    assert abs(table["from_scan"][1] - 241) <= 15
    assert abs(table["correlation"][0]) < 0.25 and table["correlation"][1] > 0.6
    np.testing.assert_array_equal(found["path"][0].isnull(), censor | found["spike"])
    story = r"y2 – y3 is about absent \(.{5}\) in scans 1 to \d+, then positive"
    assert re.search(story, " ".join(result.findings()))


@pytest.mark.slow
def test_a_link_that_turns_its_sign_is_named_though_it_averages_nothing():
    found = analyse(chain(1, second_link=np.repeat([1, -1], 200)), lags=0).same_scan
    assert found["changing"][1, 2] and abs(found["correlation"][1, 2]) < 0.2


def scaled(y, columns):
    y[240:, columns] *= 3
    return y


def with_spikes(y):
    y[[40, 170, 171, 330]] += 6
    return y


STEADY = {
    "one region scaled": lambda seed: scaled(chain(seed), 2),
    "all scaled": lambda seed: scaled(chain(seed), slice(None)),
    "one region more active": lambda seed: chain(seed, activity=1 + 2 * LATE),
    "spikes": lambda seed: with_spikes(chain(seed)),
    "filtered": lambda seed: signal.filtfilt(*signal.butter(5, 0.4), chain(seed), axis=0)[99:250],
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", STEADY)
def test_steady_connections_are_seldom_said_to_change(kind):
    runs = (analyse(STEADY[kind](seed), lags=0, seed=seed) for seed in range(12))
    # At a level of 5%, more than 3 of 12 has a chance of 0.002.
    assert sum(run.same_scan["change_p"] <= 0.05 for run in runs) <= 3


@pytest.mark.slow
def test_gaps_in_filtered_series_are_no_change():
    rejected = 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        y = signal.filtfilt(*signal.butter(8, 0.45), rng.normal(size=(200, 30)), axis=0)[30:170]
        censor = np.convolve(rng.random(140) < 0.06, np.ones(3), "same") > 0
        rejected += analyse(y, lags=0, censor=censor).same_scan["change_p"] <= 0.05
    assert rejected <= 3


def test_the_seed_decides_it_and_it_can_be_left_out():
    y = chain(2, scans=100)
    first, second = (analyse(y, lags=0, seed=3).same_scan for _ in range(2))
    assert first.identical(second)
    untested = analyse(y, lags=0, test_change=False).same_scan
    assert np.isnan(untested["change_p"]) and not untested["changing"].any()


@pytest.fixture
def scored(monkeypatch):
    """The p of a run whose one pair scores `ratio` times as much as every surrogate's."""
    result = analyse(chain(0), lags=0, test_change=False)
    series = clean_series(result.data, result.settings)

    def p_at(ratio, all_pairs_p=1.0):
        scores = iter([ratio])
        monkeypatch.setattr(
            change_test._Scorer,
            "screened_scores",
            lambda self, new: (self.pairs[:1], np.full((2, 1), next(scores, 1.0))),
        )
        rng = np.random.default_rng(0)
        return change_test.change_test(series, np.zeros((6, 6)), all_pairs_p, rng)[0]

    return p_at


def test_the_three_views_share_the_level(scored):
    assert scored(2) == pytest.approx(2 / 400 / 0.8)
    assert scored(0.5, all_pairs_p=0.004) == pytest.approx(0.004 / 0.2)


def test_a_run_must_beat_its_surrogates_by_more_than_real_bold_does(scored):
    assert scored(1.02) == 1 and scored(1.03) < 0.01
