"""The network during a task, and connections that follow a regressor, on synthetic runs."""

import numpy as np
import pandas as pd
import pytest
from scipy import ndimage, stats

from tvp_core import InputError
from tvp_tvar import analyse, group_test
from tvp_tvar.inputs.events import read_events

SCANS, TR = 320, 2
EVENTS = pd.DataFrame(
    {"onset": np.arange(0, 640, 80), "duration": 70, "trial_type": ["memory", "rest"] * 4}
)
SECONDS = TR * np.arange(SCANS)
ON = (SECONDS % 160 < 70).astype(float)
BLOOD = np.convolve(ON, TR * stats.gamma.pdf(SECONDS[:16], 6))[:SCANS]


def subject(seed, link=0.0, level=0.0):
    """The task links `a` and `b`, and raises the levels of `c` and `d`."""
    y = np.random.default_rng(seed).normal(size=(SCANS, 5))
    y[:, 1] += link * BLOOD * y[:, 0]
    y[:, 2:4] += level * BLOOD[:, None]
    return pd.DataFrame(y, columns=list("abcde"))


def found_pairs(found):
    return np.argwhere(np.triu(found["significant"])).tolist()


@pytest.mark.slow
def test_a_task_that_links_two_regions_shows_and_one_that_raises_levels_does_not():
    results = [
        analyse(subject(n, 0.8, 3), 0, 1, None, False, tr=TR, events=EVENTS) for n in range(10)
    ]
    memory, rest = ([result.during(task) for result in results] for task in ("memory", "rest"))
    assert memory[0].correlation()[0, 1] == pytest.approx(0.6, abs=0.15)
    for network in ("correlation", "same_scan"):
        found = group_test(memory, minus=rest, network=network)
        assert found_pairs(found) == [[0, 1]] and found["mean"][0, 1] > 0.3


def test_a_connection_follows_a_continuous_regressor_and_levels_do_not():
    signal = ndimage.gaussian_filter1d(np.random.default_rng(0).normal(size=SCANS), 3)
    signal = pd.DataFrame({"pace": signal / signal.std()})
    slopes = []
    for seed in range(10):
        y = subject(seed + 1)
        y["b"] += 0.3 * signal["pace"] * y["a"]
        y[["c", "d"]] += 2 * signal.to_numpy()
        slopes.append(analyse(y, 0, test_change=False, regressors=signal).following("pace"))
    assert np.mean([each["slope"][0, 1] for each in slopes]) == pytest.approx(0.28, abs=0.06)
    assert sum(each["significant"][2, 3] for each in slopes) <= 1
    found = group_test(slopes)
    assert found_pairs(found) == [[0, 1]] and "follows pace" in found.findings


@pytest.mark.parametrize("header", ["Trial Type", "TrialType", "trial-type"])
def test_the_column_of_conditions_is_found_however_it_is_spelled(header):
    assert read_events(EVENTS.rename(columns={"trial_type": header})) == read_events(EVENTS)


def test_events_need_a_tr_and_a_condition_must_be_among_them(tmp_path):
    with pytest.raises(InputError, match="need `tr`"):
        analyse(subject(0), 0, events=EVENTS)
    EVENTS.to_csv(tmp_path / "events.tsv", sep="\t", index=False)
    result = analyse(subject(0), 0, test_change=False, tr=TR, events=tmp_path / "events.tsv")
    with pytest.raises(InputError, match="maths.*memory, rest|memory, rest.*maths"):
        result.during("maths")
