import json
import re

import pytest
import xarray as xr

import tvp_tvar
from tests.workflow.project import Project
from workflow_scripts.common.files import read_tsv

pytestmark = pytest.mark.slow

SHORT = {"lags": 1, "chains": 1, "iterations": 40, "burn_in": 10, "max_iterations": 40}


def test_a_study_gives_the_librarys_numbers_and_a_new_subject_adds_only_its_own_fits(tmp_path):
    project = Project.create(tmp_path / "it's a $folder")
    for name in "ab":
        (project.folder / f"my data/{name}.csv").unlink()
    for number in range(1, 4):
        project.write_table(f"sub-{number}_task-a", seed=number)
        project.write_table(f"sub-{number}_task-b", seed=10 + number)
    table = project.folder / "who {they} are.csv"
    table.write_text("participant_id,<b>age\nsub-1,20\nsub-2,35\nsub-3,31\nsub-4,50\n")
    group = {"participants": table.name, "by": ["<b>age"], "conditions": ["task-a", "task-b"]}
    project.configure(
        hybrid=SHORT | {"test_change": False}, group=group | {"shared_stimulus": True}
    )
    project.run("group")

    first, second = (sorted(project.out.glob(f"hybrid/*task-{c}/analysis.nc")) for c in "ab")
    for stem, found in {
        "network": tvp_tvar.group_test(first + second),
        "conditions": tvp_tvar.group_test(first, minus=second),
        "same_scan": tvp_tvar.group_test(first + second, network="same_scan"),
    }.items():
        xr.testing.assert_allclose(xr.load_dataset(project.out / f"group/{stem}.nc"), found)
        label = {"network": "lagged_desc-Network", "conditions": "lagged_desc-Conditions"}
        name = f"group_meas-{label.get(stem, 'samescan_desc-Network')}_stat-mean_relmat.dense.tsv"
        matrix = read_tsv(project.out / "matrices/group" / name).iloc[:, 1:]
        assert matrix.to_numpy() == pytest.approx(found["mean"].values)
    assert read_tsv(project.out / "group/network.tsv").iloc[0].tolist()[:2] == ["x", "y"]
    stored = xr.load_dataset(project.out / "group/shared_change.nc", group="stimulus_2")
    xr.testing.assert_allclose(stored, tvp_tvar.shared_change(second))
    summary = json.loads((project.out / "group/summary.json").read_text())
    assert summary["warnings"][0].startswith("With 3 subjects")
    assert "task-a minus task-b; the slope on <b>age" in " ".join(summary["notes"])
    kinds = ["correlation"] * 4 + ["same_scan"] * 5 + ["lagged"] * 5
    assert [test["network"] for test in summary["tests"]] == kinds
    assert summary["run_warnings"][0].startswith("In 6 of 6 runs")
    assert not (project.out / "chains").exists()

    project.write_table("sub-4_task-a", seed=4)
    plan = project.run("group", "report", "--dry-run")
    assert re.findall(r"output: \S+/hybrid/([^/]+)/chains/chain", plan) == ["sub-4_task-a"]
    assert re.search(r"rule html_report:\n +input: .*group/summary.json", plan)
