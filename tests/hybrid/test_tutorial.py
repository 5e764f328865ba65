"""The tutorial's code runs, and finds what its text says."""

import re
from functools import partial
from pathlib import Path

import tvp_tvar

PAGE = Path(__file__).parents[2] / "docs" / "tutorial.md"


def test_the_tutorial_reaches_its_conclusion(tmp_path, monkeypatch, capsys):
    shorter = {"chains": 2, "iterations": 260, "burn_in": 60, "max_iterations": 1, "surrogates": 19}
    monkeypatch.setattr(tvp_tvar, "analyse", partial(tvp_tvar.analyse, cores=1, **shorter))
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.S)), names)

    result = names["again"]
    found = set(result.connections()[["sender", "receiver"]].itertuples(index=False, name=None))
    assert found == {("Visual", "Parietal"), ("Frontal", "Motor")}
    assert result.change_p == 1 / 20
    assert set(result.changed_connections()["receiver"]) == {"Motor"}
    assert abs(int(capsys.readouterr().out.split()[-1]) - 151) < 25
    assert (tmp_path / "network.png").exists() and (tmp_path / "connections.png").exists()
