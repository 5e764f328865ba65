"""Plain correlations, the whole network and the designs of real studies, on synthetic people."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats
from scipy.sparse.csgraph import connected_components
from statsmodels.formula.api import ols

from tvp_core import InputError
from tvp_tvar import analyse, group_test, plot_group
from tvp_tvar.groups.design import design_of
from tvp_tvar.groups.estimates import estimates

NAMES = [f"7Networks_LH_{system}_{n}" for system in ("Vis", "Default") for n in range(1, 5)]
PAIRS = np.triu_indices(8, 1)


def series(rng, shared=0.6, scans=150):
    """The last four regions share a signal of this size, and the first four one of 0.6."""
    signals = rng.normal(size=(scans, 2)) * [0.6, shared]
    return pd.DataFrame(rng.normal(size=(scans, 8)) + signals.repeat(4, axis=1), columns=NAMES)


def matrices(sizes, seed=0):
    rng = np.random.default_rng(seed)
    return {f"sub-{n:02}": series(rng, size).corr() for n, size in enumerate(sizes)}


def people(count, **columns):
    return pd.DataFrame({"participant_id": [f"sub-{n:02}" for n in range(count)], **columns})


def run_test(entries, table, by="group", **options):
    return group_test(entries, participants=table, by=by, permutations=399, **options)


def fisher_z(entries):
    return np.arctanh([matrix.to_numpy()[PAIRS] for matrix in entries.values()])


TWO = people(30, group=["patient"] * 15 + ["control"] * 15, age=np.arange(30) * 7 % 23 + 20.5)
DIFFERENT = matrices([1.0] * 15 + [0.6] * 15)


@pytest.mark.slow
def test_a_difference_shows_at_every_level_and_the_whole_answer_comes_first():
    found = run_test(DIFFERENT, TWO)
    assert found["whole_p"] <= 0.01 and "as a whole" in found.findings.splitlines()[0]
    inside = np.kron([[0, 0], [0, 1]], 1 - np.eye(4)).astype(bool)
    np.testing.assert_array_equal(found["significant"], inside)
    assert (found["component_p"].values[inside] <= 0.05).all()
    assert found["system_p"].to_series().idxmin() == ("Default", "Default")
    assert (found["system_p"] <= 0.05).sum() == 1
    assert plot_group(found).get_size_inches().tolist() <= [7.5, 9.5]


@pytest.mark.slow
def test_each_pairs_numbers_are_those_of_least_squares():
    found = run_test(DIFFERENT, TWO, adjust="age")
    fits = [ols("z ~ group + age", TWO.assign(z=z)).fit() for z in fisher_z(DIFFERENT).T]
    effect = "group[T.patient]"
    expected = {
        "mean": [fit.params[effect] for fit in fits],
        "t": [fit.tvalues[effect] for fit in fits],
        "lower": [fit.conf_int()[0][effect] for fit in fits],
        "upper": [fit.conf_int()[1][effect] for fit in fits],
    }
    for name, values in expected.items():
        assert found[name].values[PAIRS] == pytest.approx(values, rel=0.03, abs=0.003)
    q = stats.false_discovery_control(found["p_uncorrected"].values[PAIRS])
    assert found["q"].values[PAIRS] == pytest.approx(q)
    turned = run_test(DIFFERENT, TWO, adjust="age", reference="patient")
    xr.testing.assert_allclose(turned["mean"], -found["mean"], atol=1e-6)


def test_components_are_those_of_the_pairs_beyond_the_threshold():
    found, z = run_test(DIFFERENT, TWO), fisher_z(DIFFERENT)
    beyond = np.zeros((8, 8), bool)
    beyond[PAIRS] = abs(stats.ttest_ind(z[:15], z[15:]).statistic) > 3.1
    labels = connected_components(beyond, directed=False)[1]
    largest = labels == np.bincount(labels).argmax()
    np.testing.assert_array_equal(np.triu(found["component"] == 1), beyond & largest[:, None])


@pytest.mark.slow
def test_results_matrices_and_their_files_give_one_answer(tmp_path):
    rng = np.random.default_rng(1)
    results = {n: analyse(series(rng), 0, test_change=False) for n in TWO["participant_id"]}
    files = [tmp_path / f"{name}_stat-pearsoncorrelation_relmat.tsv" for name in results]
    for file, result in zip(files, results.values(), strict=True):
        result.correlation().to_pandas().to_csv(file, sep="\t", index_label="Node")
    of_results, of_files = run_test(results, TWO, network="correlation"), run_test(files, TWO)
    np.testing.assert_allclose(of_files["t"], of_results["t"], atol=1e-3)
    assert of_files["whole_p"] > 0.05 and "rules out" in of_files.findings


def test_three_groups_get_one_test_and_then_corrected_comparisons():
    found = run_test(
        matrices([0.6] * 20 + [1.1] * 10), people(30, group=np.repeat(list("abc"), 10))
    )
    differs = (found["comparison_whole_p"] <= 0.05).to_series().to_dict()
    assert differs == {"b minus a": False, "c minus a": True, "c minus b": True}


def test_an_interaction_is_told_from_its_main_effects():
    table = people(48, group=list("ab") * 24, age=np.linspace(20, 60, 48))
    in_b, rise = table["group"] == "b", (table["age"] - 20) / 50
    assert run_test(matrices(0.4 + rise * in_b), table, "group*age")["whole_p"] <= 0.01
    assert run_test(matrices(0.4 + rise / 2 + 0.2 * in_b), table, "group*age")["whole_p"] > 0.05


@pytest.mark.slow
def test_relatives_are_rearranged_whole_or_warned_of():
    table = people(24, group=np.repeat(list("ab"), 12), family_id=np.arange(24) // 3)
    false = np.zeros(2)
    for seed in range(15):
        entries = matrices(np.random.default_rng(seed).uniform(0.2, 1.4, 8).repeat(3), seed)
        found = [run_test(entries, table, families=column) for column in (None, "family_id")]
        false += [each["whole_p"] <= 0.05 for each in found]
    assert false[0] > 3 >= false[1] and "family_id" in found[0].warnings


@pytest.mark.slow
def test_a_region_that_some_subjects_lack_is_tested_on_the_others():
    rng = np.random.default_rng(2)
    tables = {name: series(rng) for name in TWO["participant_id"]}
    tables["sub-03"][NAMES[0]], tables["sub-20"][NAMES[0]] = 0.0, np.nan
    results = {name: analyse(y, 0, test_change=False) for name, y in tables.items()}
    found = run_test(results, TWO, network="correlation")
    assert (found["n"][0, 1], found["n"][1, 2]) == (28, 30) and "sub-03" in found.summary.replace(
        "subject ", "sub-"
    )
    z = [
        np.arctanh(results[name].correlation()[0, 1])
        for name in results
        if name not in ("sub-03", "sub-20")
    ]
    assert found["t"][0, 1] == pytest.approx(stats.ttest_ind(z[:14], z[14:]).statistic, rel=0.03)


@pytest.mark.slow
def test_longer_runs_are_cut_where_length_goes_with_the_contrast():
    rng = np.random.default_rng(3)

    def subject(scans):
        y = rng.normal(size=(scans, 24)) + rng.normal(size=(scans, 2)).repeat(12, axis=1)
        return analyse(y, 0, test_change=False)

    short, long = ([subject(scans) for _ in range(25)] for scans in (80, 500))
    uneven = group_test(short, minus=long, network="same_scan", even_scans=False)
    assert uneven["whole_p"] <= 0.05 and "even_scans" in uneven.warnings
    evened = group_test(short, minus=long, network="same_scan")
    assert evened["whole_p"] > 0.05 and evened["scans"].max() < 90


def test_a_row_for_each_visit_is_read_as_one_person():
    visits = pd.concat([TWO.assign(session=1), TWO.assign(session=2)])
    xr.testing.assert_allclose(run_test(DIFFERENT, visits), run_test(DIFFERENT, TWO))


@pytest.mark.parametrize("code", [-9999, 999])
def test_a_code_for_a_missing_value_is_no_age(code):
    coded, missing = (TWO.assign(age=TWO["age"].mask(TWO.index == 4, v)) for v in (code, np.nan))
    found = run_test(DIFFERENT, coded, "age")
    xr.testing.assert_allclose(found, run_test(DIFFERENT, missing, "age"))
    assert str(code) in found.warnings


def test_long_group_codes_stay_two_groups_and_columns_may_be_an_index():
    table = TWO.assign(group=np.repeat([20190101, 20190102], 15))
    found = run_test(DIFFERENT, table, adjust=table.columns[2:])
    assert "20190102 minus 20190101" in found.contrast and found["whole_p"] <= 0.01


def test_people_are_merged_only_on_a_subjects_label_and_that_is_said():
    entries = list(DIFFERENT.values())[:6]
    apart = {f"ctrl_run1_sub{n:02}": matrix for n, matrix in enumerate(entries)}
    assert group_test(apart).sizes["subject"] == 6
    merged = group_test({f"sub-{n // 2}_run-{n % 2}": matrix for n, matrix in enumerate(entries)})
    assert merged.sizes["subject"] == 3 and "sub-0_run-1" in merged.summary
    visits = {f"F0{n // 3}_{('1st', '2nd', '3rd')[n % 3]}": m for n, m in enumerate(entries)}
    assert "of one person (F00, F01)" in group_test(visits).warnings


def test_a_design_that_cannot_be_tested_is_refused():
    with pytest.raises(InputError, match="cannot tell 'group' from site"):
        run_test(DIFFERENT, TWO.assign(site=TWO["group"]), adjust="site")


def test_a_strong_effect_in_one_pair_counts_for_the_whole_network():
    rng, entries = np.random.default_rng(4), {}
    for name, group in zip(TWO["participant_id"], TWO["group"], strict=True):
        y = rng.normal(size=(150, 60))
        y[:, 1] += 0.4 * (group == "patient") * y[:, 0]
        entries[name] = pd.DataFrame(y).add_prefix("R").corr()
    assert run_test(entries, TWO)["whole_p"] <= 0.05


def test_the_uncorrected_p_holds_among_twins_with_many_columns_to_allow_for():
    rng = np.random.default_rng(1)
    columns = {"group": rng.choice(list("ab"), 30), "site": rng.choice(list("stuvwxyz"), 30)}
    columns |= {"age": rng.normal(size=30), "family": np.arange(30)}
    table = people(60, **{name: np.repeat(each, 2) for name, each in columns.items()})
    names = table["participant_id"].tolist()
    design = design_of(names, table, "group", ["site", "age"], [], [], "family", ())
    values = rng.normal(size=(30, 20_000)).repeat(2, axis=0) + 0.3 * rng.normal(size=(60, 20_000))
    p = estimates(values, design)["p_uncorrected"]
    assert 0.03 < (p <= 0.05).mean() < 0.055 and (p <= 0.001).mean() < 0.0015
