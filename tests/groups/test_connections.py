import weakref

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from statsmodels.api import OLS

import tvp_tvar
from benchmarks.group_designs import false_rate
from tests.groups.made_up import made_up, networks, study
from tvp_core.errors import InputError
from tvp_tvar import group_test
from tvp_tvar.groups import regression
from tvp_tvar.groups.arrangements import Arrangements, arrangements_of
from tvp_tvar.groups.design import design_of
from tvp_tvar.groups.family_wise import column_tests
from tvp_tvar.groups.subjects import subject_networks

A_TO_B = {"sender": "a", "receiver": "b"}


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.slow
def test_a_connection_is_found_from_raw_tables(rng):
    def subject():
        y = rng.normal(size=(120, 3))
        y[1:, 1] += 0.6 * y[:-1, 0]
        short = {"chains": 1, "iterations": 60, "burn_in": 20, "max_iterations": 60}
        table = pd.DataFrame(y, columns=list("abc"))
        return tvp_tvar.analyse(table, lags=1, test_change=False, **short)

    found = group_test(subject() for _ in range(9))
    assert found["p"].dims == found["mean"].dims == ("receiver", "sender")
    assert np.argwhere(found["significant"].values).tolist() == [[1, 0]]
    assert found["mean"].loc[A_TO_B] == pytest.approx(0.6 / np.hypot(1, 0.6), abs=0.1)
    assert "a → b" in found.findings


def test_a_slow_connection_is_given_at_its_lag(rng, tmp_path):
    values = networks(rng, 12, -0.3, lag=2)
    found = group_test(study(values))
    assert found["lag"].loc[A_TO_B] == 2
    assert found["mean"].loc[A_TO_B] == pytest.approx(values[:, 1, 1, 0].mean())
    assert found["effects"].loc[A_TO_B].values == pytest.approx(values[:, 1, 1, 0])
    assert found["p"].loc[A_TO_B] == 2 / 2**12
    assert (found["p"].values.diagonal() == 1).all()
    found.to_netcdf(tmp_path / "group.nc", engine="h5netcdf")
    assert xr.load_dataset(tmp_path / "group.nc").format_version == 3


def test_p_is_that_of_the_largest_t_over_every_flip(rng):
    values = networks(rng, 7, 0.02)[:, :1]
    effects = values[:, 0, ~np.eye(3, dtype=bool)]
    flips = np.array(list(np.ndindex(*[2] * 7))) * 2 - 1
    t = np.abs(stats.ttest_1samp(flips[:, :, None] * effects, 0, axis=1).statistic)
    expected = (t.max(axis=1)[:, None] >= t[-1]).mean(axis=0)
    assert group_test(study(values))["p"].values[~np.eye(3, dtype=bool)] == pytest.approx(expected)


def test_a_tiny_mean_that_all_subjects_share_is_not_counted(rng):
    found = group_test(study(networks(rng, 12, 0.2) / 40))
    assert found["p"].loc[A_TO_B] < 0.001
    assert not found["significant"].any()
    assert "not counted" in found.findings


def test_runs_count_as_one_subject(rng):
    values = networks(rng, 3, 0.5)
    found = group_test({name: study([v] * 10) for name, v in zip("xyz", values, strict=True)})
    assert found["p"].min() == 0.25
    assert "cannot fall below 0.25" in found.warnings

    short, long = made_up(values[0], scans=10), made_up(values[1], scans=30)
    expected = ((values[0] + 3 * values[1]) / 4)[:, ~np.eye(3, dtype=bool)]
    assert subject_networks({"x": [short, long]}).values()[0] == pytest.approx(expected)
    for run in (short, long):
        run.data.attrs["subject"] = "x"
    assert subject_networks([short, long]).values() == pytest.approx(expected[None])


@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.permutations(range(3)), st.floats(0.01, 100))
def test_neither_the_order_of_regions_nor_the_scale_matters(order, scale):
    values = networks(np.random.default_rng(2), 6, 0.05)
    moved = study(scale * values)
    moved[3] = made_up(scale * values[3][:, order][:, :, order], ["abc"[i] for i in order])
    xr.testing.assert_allclose(group_test(moved)["p"], group_test(study(values))["p"])


def test_saved_results_and_generators_are_held_one_at_a_time(rng, tmp_path):
    values, held = networks(rng, 6, 0.3), weakref.WeakSet()

    def results():
        for network in values:
            assert len(held) <= 2
            held.add(result := made_up(network))
            yield result

    mixed = study(values)
    mixed[0].save(tmp_path / "first.nc")
    mixed[0] = tmp_path / "first.nc"
    xr.testing.assert_allclose(group_test(results()), group_test(mixed))


def test_paired_conditions_cancel_what_a_subject_has_in_both(rng):
    own = rng.normal(0, 1, (10, 2, 3, 3))
    extra = networks(rng, 10, 0.1)
    task, rest = dict(enumerate(study(own + extra))), dict(enumerate(study(own)))
    found = group_test(task, minus=dict(reversed(rest.items())))
    alone = group_test(dict(enumerate(study(extra))))
    xr.testing.assert_allclose(found[["mean", "p"]], alone[["mean", "p"]])
    assert found["significant"].loc[A_TO_B]
    del rest[4]
    found = group_test(task, minus=rest)
    assert found.sizes["subject"] == 9 and "for lack of a condition: 4." in found.warnings
    with pytest.raises(InputError, match="only one condition"):
        group_test(list(task.values()), minus=list(rest.values()))


def test_two_groups_and_a_covariate(rng):
    table = pd.DataFrame(
        {"group": ["control"] * 8 + ["patient"] * 12, "age": rng.uniform(20, 80, 20)}
    )
    values = networks(rng, 20, 0.2 * (table["group"] == "patient"))
    values[:, 0, 2, 1] += 0.01 * table["age"]
    results = study(values)
    found = group_test(results, participants=table, by="group")
    assert np.argwhere(found["significant"].values).tolist() == [[1, 0]]
    assert found["mean"].loc[A_TO_B] == pytest.approx(
        values[8:, 0, 1, 0].mean() - values[:8, 0, 1, 0].mean()
    )
    assert found.contrast == "group patient minus control (12 and 8 subjects)"

    found = group_test(results, participants=table, by="age", adjust="group")
    columns = np.column_stack([table["age"], np.ones(20), table["group"] == "patient"])
    assert np.argwhere(found["significant"].values).tolist() == [[2, 1]]
    assert found["mean"][2, 1] == pytest.approx(np.linalg.lstsq(columns, values[:, 0, 2, 1])[0][0])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("design", "size"),
    [
        ("Equal groups, matched on 4 sites", 24),
        ("The same, and one group varies twice as much", 12),
        ("The same, and the quarter varies twice as much", 24),
    ],
)
def test_a_comparison_with_nothing_to_find_keeps_its_level(rng, design, size):
    rejected = round(300 * false_rate(rng.normal(size=(200, 1, 100)), design, size, 300))
    assert stats.binomtest(rejected, 300, 0.05, alternative="greater").pvalue > 0.01


@pytest.mark.parametrize("shuffles", [False, True])
def test_the_statistic_of_an_arrangement_is_that_of_fitting_it_again(rng, shuffles):
    table = pd.DataFrame({"x": rng.normal(size=9), "z": rng.normal(size=9)}, list("abcdefghi"))
    design, y = design_of(list(table.index), table, "x", ["z"]), rng.normal(size=(9, 4))
    row = rng.permutation(9) if shuffles else rng.choice([-1, 1], 9)
    fit = regression.Regression(y[:, None], design, weighted=False, floored=False)
    arranged = fit.arranged(Arrangements(row[None], shuffles), slice(None))[:, 0]
    ((*_, statistic, t_squared),) = fit.statistics(arranged)

    x = design.x[row] if shuffles else design.x * row
    columns = np.column_stack([x, np.ones(9), table["z"]])
    fits = [OLS(pair, columns).fit() for pair in y.T]
    student = np.array([each.tvalues[0] for each in fits])
    robust = np.array([each.params[0] / each.HC2_se[0] for each in fits])
    t = np.sign(student) * np.minimum(abs(student), abs(robust))
    assert t_squared[0] == pytest.approx(student**2, rel=1e-3)
    assert statistic[0] == pytest.approx(t * np.sqrt(9 / (6 + t**2)), rel=1e-3)


def family_wise_p(effects, table):
    design = design_of(list(table.index), table, table.columns[0])
    tests = column_tests(effects, design, arrangements_of(design, 199, 1), sparse=True)
    return tests.at_leading()["p"]


def test_a_large_effect_in_a_small_group_is_found_among_many_pairs(rng):
    table = pd.DataFrame({"few": np.arange(24) < 6}, np.arange(24).astype(str))
    effects = rng.normal(size=(24, 1, 5000))
    effects[:6, 0, 0] += 8
    assert family_wise_p(effects, table)[0] <= 0.05


def test_a_tiny_offset_in_a_pair_that_hardly_varies_is_no_finding(rng):
    table = pd.DataFrame({"group": np.arange(12) < 6}, np.arange(12).astype(str))
    effects = rng.normal(size=(12, 1, 20))
    effects[:, 0, 0] = 0.1 * table["group"]
    assert family_wise_p(effects, table)[0] > 0.5


def test_three_against_three_cannot_show_a_difference(rng):
    table = pd.DataFrame({"group": list("aaabbb")})
    results = study(networks(rng, 6, np.repeat([0, 1], 3)))
    found = group_test(results, participants=table, by="group")
    assert found["p"].min() >= 0.1 and "cannot fall below 0.1" in found.warnings


def test_split_half_tells_a_shared_network_from_noise(rng):
    noise = rng.normal(0, 0.02, (20, 2, 8, 8))
    shared, names = rng.normal(0, 0.02, (2, 8, 8)), list("abcdefgh")
    medians = [
        float(
            group_test([made_up(v, names) for v in values], permutations=9)["split_half"].median()
        )
        for values in (noise, noise + shared)
    ]
    # Ten subjects in a half leave a tenth of the noise's variance.
    assert medians == pytest.approx([0, 1 / 1.1], abs=0.15)


def test_runs_that_do_not_fit_together_are_named(rng):
    results = dict(zip("vwxyz", study(networks(rng, 5)), strict=True))
    other = {
        "v": made_up(np.zeros((2, 3, 3)), list("abd")),
        "z": [results["z"], made_up(np.zeros((2, 2, 2)), list("ab"))],
    }
    with pytest.raises(InputError, match="v lacks c and also has d; subject z, run 2 lacks c"):
        group_test(results | other)
    with pytest.raises(InputError, match="2 lags, but subject x has 1"):
        group_test(results | {"x": made_up(np.zeros((1, 3, 3)))})


@pytest.mark.parametrize(
    ("results", "options", "message"),
    [
        ([], {}, "no results"),
        (made_up(np.zeros((1, 3, 3))), {}, "list or mapping"),
        ({"x": study(np.zeros((3, 1, 3, 3)))}, {}, "only subject x"),
        ({"x": []}, {}, "x has no runs"),
        ([3.0], {}, "result of `analyse`, not a float"),
        ([], {"network": "both"}, "network must be"),
        ([], {"by": "age"}, "both `participants` and `by`"),
        (study(np.zeros((3, 1, 3, 3))), {"permutations": 0}, "permutations must be"),
    ],
)
def test_bad_arguments_are_explained(results, options, message):
    with pytest.raises(InputError, match=message):
        group_test(results, **options)
