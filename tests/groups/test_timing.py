import numpy as np
import pytest

from tests.groups.made_up import made_up
from tvp_core.errors import InputError
from tvp_tvar import shared_change
from tvp_tvar.groups.kinds import LAGGED
from tvp_tvar.groups.timing import departures, folded


def listener(rng, start, size=3, entry=(1, 0)):
    """Noise about a lasting network, and one coefficient raised for 20 of 100 scans."""
    path = 0.3 + rng.normal(0, 0.1, (100, 1, size, size))
    path[start : start + 20, 0, *entry] += 0.3
    return made_up(path, [f"r{n}" for n in range(size)], scans=100)


def test_a_shared_change_is_found_where_it_is():
    rng = np.random.default_rng(1)
    found = shared_change([listener(rng, 40) for _ in range(12)])
    assert found["p"] == 2 / 2**12
    assert sorted(found["agreement"].argsort()[-2:].values) == [4, 5]
    assert found["significant"][4:6].all()
    assert found["from_scan"][4] == 42
    raised = found["departure"].sel(window=5, lag=1, receiver="r1", sender="r0")
    assert raised == pytest.approx(0.24, abs=0.03)


def test_changes_at_times_of_their_own_or_in_own_lags_are_not_shared():
    rng = np.random.default_rng(2)
    for subjects in (
        [listener(rng, start) for start in range(0, 90, 10)],
        [listener(rng, 40, entry=(1, 1)) for _ in range(9)],
    ):
        found = shared_change(subjects)
        assert "no clear evidence" in found.summary
        assert not found["significant"].any()


def test_the_correlation_is_that_of_two_subjects_changes_also_when_folded():
    rng = np.random.default_rng(3)
    runs = [listener(rng, 40) for _ in range(4)]
    pairs = np.corrcoef([departures(run, LAGGED).values.ravel() for run in runs])[
        np.triu_indices(4, 1)
    ]
    assert shared_change(runs)["correlation"] == pytest.approx(pairs.mean())

    first, second = (departures(listener(rng, 40, size=40), LAGGED) for _ in range(2))
    both = [folded(first).values.ravel(), folded(first + second).values.ravel()]
    assert len(both[0]) == 10 * 512
    assert np.corrcoef(both)[0, 1] == pytest.approx(0.5**0.5, abs=0.05)


def test_runs_of_another_length_are_named():
    runs = {name: made_up(np.zeros((1, 3, 3)), scans=40 + (name == "y")) for name in "xyz"}
    with pytest.raises(InputError, match="41 scans, but subject y has 42"):
        shared_change(runs)
