import weakref

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import tvp_tvar
from tests.groups.made_up import made_up, networks, study
from tvp_core.errors import InputError
from tvp_tvar import group_test
from tvp_tvar.groups.connections import connection_test
from tvp_tvar.groups.participants import design_of
from tvp_tvar.groups.subjects import subject_networks

A_TO_B = {"sender": "a", "receiver": "b"}


@pytest.fixture
def rng():
    return np.random.default_rng(1)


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
    assert "a → b" in found.summary


def test_a_slow_connection_is_given_at_its_lag(rng, tmp_path):
    values = networks(rng, 12, -0.3, lag=2)
    found = group_test(study(values))
    assert found["lag"].loc[A_TO_B] == 2
    assert found["mean"].loc[A_TO_B] == pytest.approx(values[:, 1, 1, 0].mean())
    assert found["effects"].loc[A_TO_B].values == pytest.approx(values[:, 1, 1, 0])
    assert found["p"].loc[A_TO_B] == 2 / 2**12
    assert (found["p"].values.diagonal() == 1).all()
    found.to_netcdf(tmp_path / "group.nc", engine="h5netcdf")
    assert xr.load_dataset(tmp_path / "group.nc").format_version == 1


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
    assert "not counted" in found.warnings


def test_runs_count_as_one_subject(rng):
    values = networks(rng, 3, 0.5)
    found = group_test({name: [made_up(v)] * 10 for name, v in zip("xyz", values, strict=True)})
    assert found["p"].min() == 0.25
    assert "cannot fall below 0.25" in found.warnings

    short, long = made_up(values[0], scans=10), made_up(values[1], scans=30)
    expected = (values[0] + 3 * values[1]) / 4
    assert subject_networks({"x": [short, long]}).values[0] == pytest.approx(expected)
    for run in (short, long):
        run.data.attrs["subject"] = "x"
    assert subject_networks([short, long]).values == pytest.approx(expected[None])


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
    with pytest.raises(InputError, match="only one condition: 4"):
        group_test(task, minus=rest)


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


def test_a_confounded_null_with_unequal_spread_keeps_the_level(rng):
    template, studies, rejected = subject_networks(study(networks(rng, 40))), 150, 0
    small = np.arange(40) < 10
    table = pd.DataFrame({"small": small, "motion": small + rng.normal(size=40)})
    design = design_of(template["subject"].values.tolist(), table, "small", ["motion"])
    for _ in range(studies):
        values = networks(rng, 40).T * (1 + 2 * small) + 0.1 * table["motion"].to_numpy()
        found = connection_test(template.copy(data=values.T), design, permutations=99)
        rejected += bool(found["significant"].any())
    assert stats.binomtest(rejected, studies, 0.05, alternative="greater").pvalue > 0.001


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
    unsettled = results | {"x": made_up(np.zeros((2, 3, 3)), r_hat=1.3)}
    assert "for the subjects x." in group_test(unsettled).warnings


@pytest.mark.parametrize(
    ("results", "options", "message"),
    [
        ([], {}, "no results"),
        (made_up(np.zeros((1, 3, 3))), {}, "list or mapping"),
        ({"x": study(np.zeros((3, 1, 3, 3)))}, {}, "only subject x"),
        ({"x": []}, {}, "x has no runs"),
        ([3.0], {}, "result of `analyse`, not a float"),
        ([], {"by": "age"}, "both `participants` and `by`"),
        (study(np.zeros((3, 1, 3, 3))), {"permutations": 0}, "permutations must be"),
    ],
)
def test_bad_arguments_are_explained(results, options, message):
    with pytest.raises(InputError, match=message):
        group_test(results, **options)
