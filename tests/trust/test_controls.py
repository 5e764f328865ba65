import numpy as np
import pytest

from tvp_core.errors import InputError
from tvp_tvar.paper.controls import control_rows, rises, verdicts

ROWS, LAGS = 202, 2


def counted(of_row, warm_up=0, chains=4):
    """Counts that belong to the rows, less `warm_up` in the first 20 steps of any fit."""
    rng, counts = np.random.default_rng(0), {}
    for name, rows in control_rows(ROWS).items():
        curve = of_row(rows[LAGS:]) - warm_up * (np.arange(len(rows) - LAGS) < 20)
        counts[name] = curve + rng.standard_normal((chains, len(curve)))
    return rises(counts, LAGS)


def hump(row):
    return 150 - np.abs(row - 120)


def test_a_hump_in_the_data_rises_in_every_fit_but_does_not_follow_the_start():
    table = counted(hump)
    assert table["rising"].all() and not table["follows_start"].any()
    notes, warnings = verdicts(table, table, table)
    assert "Neither control" in notes[-1] and not warnings


def test_a_warm_up_follows_the_start_and_is_measured():
    table = counted(lambda row: np.full(len(row), 80), warm_up=50)
    assert table["follows_start"].tolist() == [False, True, True]
    np.testing.assert_allclose(table["rise"], 50, atol=1)
    assert "in reverse and from a later start" in verdicts(table, table, table)[1][0]


@pytest.mark.parametrize(
    ("left", "cause"), [(0, "is the cause"), (20, "is part of the cause"), (50, "is not shown")]
)
def test_the_first_state_is_the_cause_as_far_as_widening_removes_the_rise(left, cause):
    assert cause in verdicts(counted(hump, 50), counted(hump, 50), counted(hump, left))[0][-1]


def test_one_chain_decides_nothing():
    table = counted(hump, 50, chains=1)
    assert not table["follows_start"].any()
    assert "decide nothing" in verdicts(table, table, table)[1][0]


@pytest.mark.parametrize("skip", [0, 51, 2.5])
def test_an_impossible_late_start_is_refused(skip):
    with pytest.raises(InputError, match="skip"):
        control_rows(100, skip)
