import json

import numpy as np
import pytest

from tvp_core.errors import InputError
from tvp_tvar import analyse
from workflow_scripts.group import run_tests
from workflow_scripts.group.planning import group_files, matrix_files, questions
from workflow_scripts.group.study import read_study
from workflow_scripts.planning.configuration import load_config


def study(folder, runs, **options):
    """`runs` holds (subject, run), and may add what else differs from the usual run."""
    paths = []
    for subject, run, *changes in runs:
        regions = [{"name": name, "x": None} for name in "ab"]
        info = {
            "subject": subject,
            "run": run,
            "rows": 50,
            "tr": 2,
            "synthetic": False,
            "regions": regions,
        }
        paths.append(folder / f"sub-{subject}_{run}.json")
        paths[-1].write_text(json.dumps(info | dict(*changes)))
    return read_study(paths, load_config()["group"] | options, 4, None)


def test_subjects_named_after_their_runs_are_grouped_as_in_the_library(tmp_path):
    found = study(tmp_path, [("x_run1", "1"), ("x_run2", "1"), ("y_run1", "1")])
    assert found.designs[False, None].subjects == ["x", "y"]


def test_conditions_are_parts_of_labels_and_lone_runs_are_named(tmp_path):
    labels = ["task-a_run-01", "task-a_run-02", "task-ab_run-01"]
    runs = [(subject, label) for subject in "xy" for label in labels] + [("z", "task-a")]
    found = study(tmp_path, runs, conditions=["task-a", "task-ab"], shared_stimulus=True)
    assert [len(condition["x"]) for condition in found.conditions] == [2, 1]
    assert found.designs[False, None].subjects == ["x", "y", "z"]
    assert found.designs[True, None].subjects == ["x", "y"]
    assert list(found.stimuli) == labels
    assert [warning.split(": ")[1] for warning in found.warnings] == ["z.", "sub-z_task-a."]
    assert len(study(tmp_path, runs, conditions=["run-1", "2"]).conditions[0]["x"]) == 2


@pytest.mark.parametrize(
    ("third", "options", "message"),
    [
        (("z", "1", {"regions": [{"name": "a", "x": None}]}), {}, "sub-z_1 lacks b"),
        (("z", "1", {"tr": 0.72}), {}, "TR of 2 s, but sub-z_1 has 0.72"),
        (("z", "1", {"rows": 49}), {"shared_stimulus": True}, "sub-z_1 has 49"),
        (("x", "2"), {"conditions": ["1", "2"]}, "the labels are 1, 2"),
        (("x", "ses-1_run-2"), {"conditions": ["ses-1", "run-2"]}, "in both: sub-x_ses-1"),
    ],
)
def test_a_study_that_cannot_be_tested_is_refused(tmp_path, third, options, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, [("x", "1"), ("y", "1"), third], **options)


@pytest.mark.parametrize("group", [{"conditions": ["a"]}, {"by": ["age"]}, {"adjust": ["age"]}])
def test_settings_that_need_another_are_refused(group):
    with pytest.raises(InputError, match=r"group\.\w+ .*(two|need)"):
        load_config(command_line={"group": group})


@pytest.mark.slow
def test_runs_whose_lags_were_left_out_still_give_every_planned_file(tmp_path):
    rng, analyses = np.random.default_rng(1), []
    study(tmp_path, [(subject, "1") for subject in "xyz"])
    for info in (infos := sorted(tmp_path.glob("*.json"))):
        analyses.append(tmp_path / info.stem / "analysis.nc")
        analyse(rng.normal(size=(60, 2)), 0, test_change=False).save(analyses[-1])
    options, out = load_config()["group"], tmp_path / "group"
    earlier = tmp_path / "group_meas-lagged_desc-Network_stat-mean_relmat.dense.tsv"
    earlier.touch()
    run_tests.main(analyses, infos, options, 4, None, "study", tmp_path, out / "summary.json")
    asked = questions(options, 4)
    assert all(path.exists() for path in group_files(out, asked) + matrix_files(tmp_path, asked))
    *_, same_scan, lagged = json.loads((out / "summary.json").read_text())["tests"]
    assert "1 same-scan connections" in same_scan["notes"][0] and not same_scan["left_out"]
    assert "3 of 3 runs have no lags" in lagged["left_out"] and not earlier.exists()
    assert [question.stem for question in questions(options, 0)] == ["correlation", "same_scan"]
