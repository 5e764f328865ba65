"""States that recur across a synthetic study."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from sklearn.metrics import adjusted_rand_score

from tests.change.made_up import DWELL, run_through
from tvp_core import InputError
from tvp_tvar import analyse, find_states, group_test

pytestmark = pytest.mark.slow

# The last six subjects spend twice as long in state 0.
ORDERS = [np.roll([0, 1, 2, 0, 1, 2], n) for n in range(6)]
ORDERS += [np.roll([0, 0, 1, 0, 0, 2], n) for n in range(6)]


def study(orders, **options):
    return {
        f"sub-{number:02}": analyse(run_through(order, number), 0, test_change=False, **options)
        for number, order in enumerate(orders)
    }


@pytest.fixture(scope="module")
def states():
    return find_states(study(ORDERS, censor=np.arange(6 * DWELL) == 100))


def test_the_number_and_the_times_of_the_states_are_found(states, tmp_path):
    assert states.attrs["count"] == 3 and states["state"].dims == ("run", "scan")
    assert adjusted_rand_score(np.repeat(ORDERS, DWELL), states["state"].values.ravel()) > 0.8
    assert (states["state"].sel(scan=101) == 0).all()
    assert states["half_agreement"] > 0.8 and not states.warnings
    states.to_netcdf(tmp_path / "states.nc", engine="h5netcdf")
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "states.nc"), states)


def test_each_state_has_its_network_and_each_subject_its_measures(states):
    commonest = states.sel(state_number=1)
    np.testing.assert_allclose(commonest["network"], run_through([0] * 50, 99).corr(), atol=0.15)
    assert commonest["share"].values == pytest.approx([1 / 3] * 6 + [2 / 3] * 6, abs=0.08)
    assert states["dwell"][:6].median() == pytest.approx(DWELL, rel=0.15)


def test_the_subjects_measures_are_compared_with_any_design(states):
    people = pd.DataFrame({"group": list("a" * 6 + "b" * 6), "age": np.arange(12) % 5 * 7.5})
    people.index = states["subject"].values
    found = group_test(states, participants=people, by="group", adjust="age")
    assert found["whole_p"] <= 0.05 and found["significant"].any()
    assert group_test(states, participants=people, by="age", adjust="group")["whole_p"] > 0.05


@pytest.mark.parametrize("subjects", [4, 6, 12])
def test_a_state_is_not_split_among_the_subjects(subjects):
    assert find_states(study([[0, 1, 0, 1]] * subjects)).attrs["count"] == 2


def test_a_steady_study_has_no_states_and_a_forced_count_is_warned_of():
    steady = study([[0] * 4] * 8)
    found = find_states(steady)
    assert found.attrs["count"] == 1 and "There are no states" in found.findings
    assert "cannot be shown to hold" in find_states(steady, count=3).warnings


@pytest.mark.parametrize(
    ("runs", "count", "message"),
    [(1, None, "two results or more"), (2, 50, "too short for 50"), (2, 0, "count must be")],
)
def test_what_cannot_have_states_is_explained(runs, count, message):
    with pytest.raises(InputError, match=message):
        find_states(study([[0]] * runs), count)
