from itertools import product

import pytest

from tests.simulation.published_runs import PAPER, write_scans, write_settings, write_simulation
from tvp_core.errors import InputError
from tvp_core.selection import knee, select_model
from workflow_scripts.common.files import read_tsv, write_tsv
from workflow_scripts.publish import scorecard

FIRST = "sub-1_run-1"


@pytest.fixture
def published(tmp_path):
    write_simulation(tmp_path / "study")
    write_scans(tmp_path / "first", [(1, 1)])
    write_scans(tmp_path / "rest", [(1, 2), (1, 3), (1, 4)])
    return tmp_path


def score(folder):
    scorecard.main(folder)
    return read_tsv(folder / "scorecard.tsv", text=["paper", "ours", "monte_carlo_error"])


def claims(rows, verdict):
    return rows.loc[rows["verdict"] == verdict, "claim"].tolist()


def edit(path, where, column, change):
    table = read_tsv(path, text=())
    table[column] = table[column].mask(table.eval(where), change(table[column]))
    write_tsv(table, path)


def test_the_recorded_values_agree_with_each_other():
    fmri = PAPER["fmri"]
    curves = {config: dict(enumerate(row, start=1)) for config, row in fmri["dic"].items()}
    assert {config: knee(curve) for config, curve in curves.items()} == fmri["knees"]
    assert select_model(curves) == tuple(fmri["selected"].values())
    assert sum(fmri["selections"].values()) == fmri["datasets"]
    assert [sum(row.values()) for row in PAPER["simulation"]["confusion"].values()] == [100] * 4


def test_with_nothing_published_every_table_and_figure_is_not_run(tmp_path):
    rows = score(tmp_path)
    assert set(claims(rows, "reproduced")) == {"Prior variances of the coefficients"}
    numbered = {f"Figure {n}" for n in range(1, 12)} | {f"Table {n}" for n in range(1, 5)}
    assert numbered <= set(rows.loc[rows["verdict"] == "not run", "place"])
    assert rows["criterion"].notna().all()
    assert rows["claim"].str.contains("R = ").sum() == 10 + 30 * 3


def test_the_papers_own_numbers_are_reproduced(published):
    write_scans(published / "rest", list(product(range(1, 9), range(1, 5)))[1:])
    rows = score(published)
    assert claims(rows, "differs") == []
    assert claims(rows, "not run") == ["Voxels of a subject"]
    # Three leave-one-out values, 1 apart: sqrt(2/3 * 2).
    lowest = rows[rows["claim"].str.startswith("Lowest count")]
    assert lowest[["ours", "monte_carlo_error"]].to_numpy().tolist() == [["95", "1.2"]]


def test_four_data_sets_give_a_figure_but_no_verdict_on_all_32(published):
    rows = score(published).query("place in ['Figure 6', 'Table 3']")
    assert set(rows["verdict"]) == {"not run"}
    assert "4 (of 4 run)" in rows["ours"].tolist()


@pytest.mark.parametrize(
    ("file", "where", "column", "change", "differing"),
    [
        ("first/selection/{}/dic", "config == 'static'", "dic_c1", lambda x: x * 1.009, []),
        (
            "first/selection/{}/dic",
            "config == 'temporal' and rank == 2",
            "dic_marginal",
            lambda x: x * 0.989,
            ["TVP-TVAR(4,3), R = 2: Marginal DIC"],
        ),
        ("first/connectivity/{}/counts", "t == 101", "paper", lambda x: 90, ["Lowest count"]),
        (
            "first/tables/{}/signals",
            "t == 171 and region == 'ST.R'",
            "received",
            lambda x: 8,
            ["Most signals received at t = 171", "Signals received by ST.R at t = 171"],
        ),
        (
            "study/simulation/selections",
            "truth == 'response' and dataset > 80",
            "config",
            lambda x: "static",
            [
                "TVP-TVAR(3,1) is selected when true",
                "The configuration is selected when true",
                "Selections of TVAR, j = 1, 2, 3 for TVP-TVAR(3,1)",
                "TVAR(3) is selected when it is not true",
            ],
        ),
        ("study/simulation/errors", "scheme == 'plain'", "se_c1", lambda x: 1.1, ["Plain Gibbs"]),
    ],
)
def test_a_departure_changes_just_its_rows(published, file, where, column, change, differing):
    edit(published / f"{file.format(FIRST)}.tsv", where, column, change)
    found = claims(score(published), "differs")
    assert len(found) == len(differing), found
    assert all(map(str.startswith, found, differing))


@pytest.mark.parametrize(
    ("folder", "analysis", "change", "place"),
    [
        ("first", "fmri", {"data": {"detrend": True, "sources": []}}, "Table 2"),
        ("first", "fmri", {"model": {"sigma2": 0.2}}, "Table 2"),
        ("first", "fmri", {"granger": {"threshold": 0.9}}, "Figure 7"),
        ("study", "simulation", {"simulation": {"datasets": 4}}, "Table 1"),
    ],
)
def test_a_run_of_another_design_is_no_evidence(published, folder, analysis, change, place):
    write_settings(published / folder, analysis, **change)
    rows = score(published)
    assert set(rows.loc[rows["place"] == place, "verdict"]) == {"not run"}


def test_a_missing_table_is_named(published):
    (published / "study/simulation/errors.tsv").unlink()
    with pytest.raises(InputError, match="errors.tsv is missing"):
        score(published)
