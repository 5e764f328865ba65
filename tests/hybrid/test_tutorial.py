"""The tutorials' code runs, draws their figures, and finds what their text says."""

from functools import partial
from pathlib import Path

import numpy as np
import pytest

import tvp_tvar
from docs_site import DOCS, tutorials

pytestmark = pytest.mark.slow

TWINS = {("Visual_L", "Visual_R"), ("Motor_L", "Motor_R")}


@pytest.fixture
def follow(tmp_path, monkeypatch):
    def run(page):
        text, names = tutorials.run((DOCS / page).read_text("utf-8"))
        assert {file.name for file in Path().glob("*.png")} == set(tutorials.figures(text))
        return names

    monkeypatch.chdir(tmp_path)
    return run


def pairs(table):
    return set(table.iloc[:, :2].itertuples(index=False, name=None))


def significant(found):
    names = found["sender"].values
    return {tuple(names[pair]) for pair in np.argwhere(np.triu(found["significant"]))}


def test_one_run(follow, monkeypatch):
    shorter = {"chains": 2, "iterations": 260, "burn_in": 60, "max_iterations": 1, "surrogates": 19}
    monkeypatch.setattr(tvp_tvar, "analyse", partial(tvp_tvar.analyse, cores=1, **shorter))
    result = follow("tutorial.md")["again"]

    assert pairs(result.same_scan_connections()) == TWINS
    assert result.same_scan["change_p"] < 0.05
    changes = result.same_scan_changes()
    assert pairs(changes) == {("Motor_L", "Motor_R")}
    assert abs(changes.query("average == 'above'")["from_scan"].min() - 201) < 25
    assert pairs(result.connections()) == {("Frontal", "Parietal")}
    assert result.changed_connections().empty


def test_a_study(follow):
    names = follow("tutorial-study.md")
    assert significant(names["shared"]) == TWINS | {("Frontal", "Parietal")}
    assert significant(names["difference"]) == {("Frontal", "Parietal")}
    assert names["difference"]["mean"].sel(receiver="Frontal", sender="Parietal") < 0


def test_switches_and_states(follow):
    names = follow("tutorial-change.md")
    clear = names["first"].switches().query("evidence > 1.5")
    assert clear["scan"].to_numpy() == pytest.approx(range(51, 300, 50), abs=15)
    assert names["states"].attrs["count"] == 3 and names["found"]["whole_p"] < 0.01


def test_the_papers_model(follow, monkeypatch):
    shorter = {"chains": 1, "iterations": 600, "burn_in": 200, "cores": 1}
    monkeypatch.setattr(tvp_tvar, "select_model", partial(tvp_tvar.select_model, **shorter))
    found = follow("tutorial-economy.md")["found"]
    assert found["series"].values.tolist() == ["growth", "inflation", "jobless", "rate"]
    assert found["date"][-1] == np.datetime64("2009-07-01") and 10 < found["total"].mean() < 60
