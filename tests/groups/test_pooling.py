import numpy as np
import pandas as pd
import pytest

from tests.groups.made_up import made_up, networks, study
from tvp_core.errors import InputError
from tvp_tvar import analyse, group_test, shared_change

NOTHING = np.zeros((2, 3, 3))


@pytest.mark.parametrize(
    "key", ["sub-0{}_run-{}", "sub-0{}_ses-{}_task-rest", "sub-0{}-run{}", "sub-0{}_REST{}_LR"]
)
def test_keys_that_name_runs_are_grouped_by_subject(key):
    results = {key.format(s, r): made_up(NOTHING + s + r) for s in (1, 2, 3) for r in (1, 2, 3, 4)}
    found = group_test(results)
    assert found["subject"].values.tolist() == ["sub-01", "sub-02", "sub-03"]
    assert found["effects"][:, 1, 0].values == pytest.approx([3.5, 4.5, 5.5])


@pytest.mark.parametrize("key", ["sub-run{}", "ses-1_task-a_sub-{}", "patient_rest_0{}"])
def test_a_key_is_not_cut_before_it_names_its_person(key):
    assert group_test({key.format(n): made_up(NOTHING) for n in range(3)}).sizes["subject"] == 3


def test_runs_that_cannot_be_grouped_are_not_taken_for_people_without_a_word():
    results = dict(
        zip(["sub-1_a", "sub-1_b", "sub-2_a", "sub-3"], study([NOTHING] * 4), strict=True)
    )
    assert "seem to be of one person (1)" in group_test(results).warnings
    by_tuple = dict(zip([("x", 1), ("x", 2), ("y", 1), ("z", 1)], results.values(), strict=True))
    assert "seem to be of one person (x)" in group_test(by_tuple).warnings
    table = pd.DataFrame({"subject": list("xxyy"), "group": list("aabb")})
    with pytest.raises(InputError, match="several rows for the subjects x, y"):
        group_test(list(results.values()), participants=table, by="group")


def test_people_who_share_a_number_are_not_joined():
    results = dict(zip(["a/sub-1_run-1", "b/sub-1_run-1"], study([NOTHING] * 2), strict=True))
    assert group_test(results).sizes["subject"] == 2
    for run in results.values():
        run.data.attrs |= {"subject": "1", "run": "1"}
    assert "seem to be of one person (1)" in group_test(results).warnings
    with pytest.raises(InputError, match="#1 and subject #2 are both the same run of subject 1"):
        group_test(list(results.values()))


@pytest.mark.parametrize("test", [group_test, shared_change])
def test_a_copy_is_refused_however_it_was_fitted(test):
    y = pd.DataFrame(np.random.default_rng(1).normal(size=(80, 3)), columns=list("abc"))
    first, again = (analyse(table, 0, test_change=False) for table in (y, 5 + 3 * y[list("cab")]))
    for results in ([first] * 8, [first, again]):
        with pytest.raises(InputError, match="#2 holds the same series as subject #1"):
            test(results, network="same_scan")


def test_a_run_in_both_conditions_is_refused():
    results = study([NOTHING] * 3)
    with pytest.raises(InputError, match="#1 in the second condition holds the same series"):
        group_test(results, minus=results)


def test_other_trs_are_refused_for_lags_and_warned_of_within_a_scan():
    slow, fast = study([NOTHING] * 3, tr=2.0), study([NOTHING] * 3, tr=0.72)
    with pytest.raises(InputError, match="TR of 2 s, but subject #4 has 0.72"):
        group_test([*slow, fast[0]])
    with pytest.raises(InputError, match="second condition has 0.72"):
        group_test(slow, minus=fast)
    assert "different TRs (0.72, 2 s)" in group_test(slow + fast, network="same_scan").warnings
    assert (
        "TR" not in group_test([*slow, made_up(NOTHING, tr=2.0000001), made_up(NOTHING)]).warnings
    )


def test_drift_periods_must_be_alike_in_scans_or_in_seconds():
    usual = study([NOTHING] * 2, tr=2.0)
    for other in (32.0, None):
        with pytest.raises(InputError, match=f"drift_period of 64.0 scans, but .* has {other}"):
            group_test([*usual, made_up(NOTHING, tr=2.0, drift_period=other)])
    alike = made_up(NOTHING, tr=0.72, drift_period=128 / 0.72)
    assert group_test([*usual, alike], network="same_scan").sizes["subject"] == 3


@pytest.mark.parametrize("test", [group_test, shared_change])
def test_each_runs_warnings_reach_the_group_once(test):
    results = dict(zip("vwxyz", study(networks(np.random.default_rng(1), 5)), strict=True))
    results["w"].warnings = ["Censoring costs 55% of the run."]
    results["y"].warnings = ["Censoring costs 61% of the run.", "The series were smoothed."]
    assert test(results).warnings.splitlines()[-2:] == [
        "In 2 of 5 runs (subject w, subject y): Censoring costs 55% of the run.",
        "In 1 of 5 runs (subject y): The series were smoothed.",
    ]


def test_a_shared_change_needs_one_tr_in_either_network():
    rng = np.random.default_rng(1)
    results = [analyse(rng.normal(size=(80, 3)), 0, test_change=False, tr=tr) for tr in (2, 2, 1)]
    with pytest.raises(InputError, match="TR of 2 s, but subject #3 has 1.*one stimulus"):
        shared_change(results, network="same_scan")
