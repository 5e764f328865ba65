import re
from dataclasses import asdict
from itertools import product

import pytest

from tests.simulation.published_runs import PAPER, write_scans, write_settings, write_simulation
from tvp_core.connectivity import Connectivity
from tvp_core.errors import InputError
from tvp_core.selection import knee, select_model
from workflow_scripts.chain_files import Chain, write_chain
from workflow_scripts.common.files import read_json, read_tsv, write_json, write_tsv
from workflow_scripts.planning.configuration import load_config
from workflow_scripts.publish import scorecard, verdict
from workflow_scripts.publish.contents import scored

pytestmark = pytest.mark.slow

FIRST = "sub-1_run-1"
OWN_TABLE = {"kind": "table", "path": "mine.csv"}


@pytest.fixture
def published(tmp_path):
    write_simulation(tmp_path / "study")
    write_scans(tmp_path / "first", [(1, 1)])
    write_scans(tmp_path / "rest", [(1, 2), (1, 3), (1, 4)])
    return tmp_path


def score(folder):
    scorecard.main(folder)
    return read_tsv(folder / "scorecard.tsv", text=["paper", "ours", "monte_carlo_error"])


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


def headlines(folder):
    lines = (folder / "scorecard.md").read_text("utf-8").splitlines()
    cells = [line.split(" | ") for line in lines if re.match(r"\| \d+ \|", line)]
    return dict(zip(PAPER["main_claims"], (row[2] for row in cells), strict=True))


def test_with_nothing_published_nothing_is_judged(tmp_path):
    rows = score(tmp_path)
    assert set(rows["verdict"]) == set(headlines(tmp_path).values()) == {"not run"}
    assert set(rows["main_claim"].dropna()) == set(PAPER["main_claims"])


def test_the_papers_own_numbers_are_reproduced(published):
    write_scans(published / "rest", list(product(range(1, 9), range(1, 5)))[1:])
    rows = score(published)
    assert set(rows["verdict"]) == set(headlines(published).values()) == {"reproduced"}
    # Three leave-one-out values, 1 apart: sqrt(2/3 * 2). Two chains, 2 apart: 1.
    lowest = rows.loc[rows["claim"].str.startswith("Lowest count"), ["ours", "monte_carlo_error"]]
    assert lowest.to_numpy().tolist() == [["95", "1.2"], ["95 (94 to 96)", "1.0"]]


def test_four_data_sets_give_a_figure_but_no_verdict_on_all_32(published):
    rows = score(published).query("place in ['Figure 6', 'Table 3']")
    assert set(rows["verdict"]) == {"not run"}
    assert "4 (of 4 run)" in rows["ours"].tolist()


def test_no_row_of_the_dic_table_passes_for_another(published):
    static = PAPER["fmri"]["dic"]["static"]
    path = published / f"first/selection/{FIRST}/dic.tsv"
    edit(path, "rank > 0", "dic_c1", lambda _: static * 4)
    rows = score(published)
    assert set(rows.loc[rows["main_claim"] == "varying_dics", "verdict"]) == {"differs"}
    assert headlines(published)["static_dics"] == "reproduced"


DICS, COUNTS = "first/selection/{}/dic", "first/connectivity/{}/counts"
RESAMPLED, CHOICES = "first/convergence/{}/resampling", "study/simulation/selections"
SIGNALS, CONTROLS = "first/tables/{}/signals", "first/tables/{}/controls"


@pytest.mark.parametrize(
    ("file", "where", "column", "value", "changed"),
    [
        # The paper has 7290.7, with a tolerance of 4.9; the error is 2.
        (DICS, "config == 'static' and rank == 1", "dic_c1", 7294, {"TVAR(4), r": "inconclusive"}),
        (DICS, "config == 'static' and rank == 1", "dic_c1", 7300, {"TVAR(4), r": "differs"}),
        (DICS, "rank > 0", "dic_marginal", 0, {}),
        (RESAMPLED, "config == 'temporal'", "knee_share", 0.5, {"Knee": "inconclusive"}),
        (RESAMPLED, "config == 'temporal'", "knee_share", 0.05, {"Knee": "differs"}),
        (COUNTS, "t == 101", "paper", 91, {"Lowest count": "inconclusive"}),
        (COUNTS, "t == 101", "paper", 80, {"Lowest count": "differs"}),
        (COUNTS, "t == 101", "paper_chain_1", 80, {"one chain": "inconclusive"}),
        (CONTROLS, "control == 'late'", "rise", 12, {"reversed": "inconclusive"}),
        (CONTROLS, "control == 'late'", "follows_start", True, {"reversed": "differs"}),
        (
            SIGNALS,
            "t == 171 and region == 'ST.R'",
            "received",
            8,
            {"Most signals received": "inconclusive", "received by ST.R": "differs"},
        ),
        (
            CHOICES,
            "truth == 'response' and dataset > 70",
            "config",
            "static",
            {"Configuration": "differs", "(3,1) selected": "differs", "not true": "differs"},
        ),
        (
            CHOICES,
            "truth == 'static' and dataset <= 67",
            "lowest_dic_rank",
            3,
            {"TVAR(3) data sets": "inconclusive"},
        ),
    ],
)
def test_a_departure_changes_just_its_rows(published, file, where, column, value, changed):
    edit(published / f"{file.format(FIRST)}.tsv", where, column, lambda _: value)
    found = score(published).query("verdict in ['differs', 'inconclusive']")
    assert found["verdict"].tolist() == list(changed.values()), found["claim"].tolist()
    assert all(words in claim for words, claim in zip(changed, found["claim"], strict=True))


@pytest.mark.parametrize(
    ("folder", "analysis", "change", "place"),
    [
        ("first", "fmri", {"data": {"detrend": True, "sources": []}}, "Table 2"),
        ("first", "fmri", {"model": {"sigma2": 0.2}}, "Table 2"),
        ("first", "fmri", {"granger": {"threshold": 0.9}}, "Figure 7"),
        ("first", "fmri", {"granger": {"model": {"config": "response", "rank": 5}}}, "Figure 7"),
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


def verdict_on(folder, analyses, replays=(), **changes):
    """The limits that a run states, and its main claims by name."""
    settings = load_config(command_line={"preset": "paper"} | changes)
    verdict.main(folder, settings, analyses, list(replays), folder / "summary.json")
    summary = read_json(folder / "summary.json")
    assert headlines(folder) == {
        name: claim["verdict"]
        for name, claim in zip(PAPER["main_claims"], summary["claims"], strict=True)
    }
    return " ".join(summary["notes"]), dict(
        zip(PAPER["main_claims"], summary["claims"], strict=True)
    )


@pytest.fixture
def whole_study(tmp_path):
    write_simulation(tmp_path)
    write_scans(tmp_path, list(product(range(1, 9), range(1, 5))))
    return tmp_path


def test_a_whole_run_is_scored_as_it_would_be_once_published(whole_study):
    limits, claims = verdict_on(whole_study, ["fmri", "controls", "simulation"])
    assert limits == "" and {claim["verdict"] for claim in claims.values()} == {"reproduced"}
    shown = claims["accurate"]["shown"]
    assert (shown["paper"], shown["ours"]) == ("375 of 400", "375 of 400")


def test_a_smaller_run_says_so_and_short_chains_decide_nothing(whole_study):
    laptop = {"mcmc": {"chains": 3, "iterations": 4000}, "simulation": {"chains": 1}}
    limits, claims = verdict_on(whole_study, ["fmri", "simulation"], **laptop)
    assert "smaller than the paper's" in limits and "had 3 chains of 4,000" in limits
    assert (claims["level"]["verdict"], claims["story"]["verdict"]) == ("reproduced", "not run")
    limits, claims = verdict_on(whole_study, ["fmri"], mcmc={"iterations": 2000})
    assert "under 4,000 sweeps" in limits and "leaves out the Monte Carlo study" in limits
    assert {claim["verdict"] for claim in claims.values()} == {"inconclusive", "not run"}


def test_other_data_under_the_papers_names_is_not_judged(whole_study):
    edit(whole_study / f"selection/{FIRST}/dic.tsv", "rank > 0", "dic_c1", lambda dics: 2 * dics)
    limits, claims = verdict_on(whole_study, ["fmri"])
    assert "the data are not the paper's" in limits
    assert {claim["verdict"] for claim in claims.values()} == {"not run"}


def test_connections_are_judged_on_the_papers_model_whichever_is_selected(whole_study):
    path = whole_study / f"selection/{FIRST}/selected.json"
    write_json(read_json(path) | {"rank": 5}, path)
    assert verdict_on(whole_study, ["fmri"])[1]["level"]["verdict"] == "not run"
    replays = [whole_study / f"paper-model/connectivity/{FIRST}/chain-{n}.npz" for n in (1, 2)]
    for replay in replays:
        recorded = Connectivity.empty((0.01,), 27, 1, 321, True)
        recorded.draws = 10
        recorded.any_lag[0, 1:8, 0] = 10
        write_chain(Chain({}, 0.0, {}, {}, {}, {}, {}, asdict(recorded)), replay)
    level = verdict_on(whole_study, ["fmri"], replays)[1]["level"]
    assert (level["verdict"], level["shown"]["ours"]) == ("differs", "7")


@pytest.mark.parametrize(
    ("preset", "sources", "sections", "expected"),
    [
        ("paper", None, ["figures", "quality", "simulation"], ["fmri", "simulation"]),
        ("laptop", None, ["figures"], ["fmri"]),
        ("laptop", [OWN_TABLE], ["figures", "simulation"], ["fmri", "simulation"]),
        ("laptop", [OWN_TABLE], ["figures"], []),
        ("paper", None, ["analyse"], []),
        ("demo", None, ["figures", "simulation"], []),
    ],
)
def test_only_a_run_of_the_study_is_scored(preset, sources, sections, expected):
    data = {"sources": sources or [{"kind": "study", "regions": "paper"}], "regions": "all"}
    assert scored({"preset": preset, "data": data}, sections) == expected
