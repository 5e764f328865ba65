from pathlib import Path

import nibabel as nib
import numpy as np
import pytest

from tvp_tvar.cli import main
from tvp_tvar.command import main as command
from workflow_scripts.planning.configuration import load_config
from workflow_scripts.sources.catalog import list_datasets


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(command, "run_briefly", lambda options, folder: 0)
    bids = "bids/sub-3/func/sub-3_task-rest_desc-preproc_bold.nii.gz"
    for name in ("sub-01_run-2_bold.nii.gz", "x/my scan.nii", "y/my scan.nii", bids, "atlas.nii"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        shape = (2, 2, 2) if name == "atlas.nii" else (2, 2, 2, 30)
        nib.Nifti1Image(np.ones(shape), np.eye(4)).to_filename(name)
    Path("s7-series.csv").write_text("a,b\n1.5,2.5\n2.5,1.5\n")
    Path("samples.csv").write_text("Subject,Path\n9,s7-series.csv\n")


def planned(monkeypatch, *words):
    assert main(["analyse", *words, "--out", "out"]) == 0
    monkeypatch.chdir("out")
    config = load_config([Path("config.yaml")])
    return config, list_datasets(config["data"], "results")


def test_each_kind_of_file_becomes_a_source(monkeypatch):
    images = ["sub-01_run-2_bold.nii.gz", "x/my scan.nii", "y/my scan.nii"]
    others = ["{subject}-series.csv", "samples.csv", "bids"]
    _, datasets = planned(monkeypatch, *others, *images, "--atlas", "atlas.nii")
    assert [(d.subject, d.run, d.kind) for d in datasets] == [
        ("s7", "1", "table"),
        ("9", "1", "table"),
        ("3", "task-rest", "nifti"),
        ("01", "2", "nifti"),
        ("x-my scan", "1", "nifti"),
        ("y-my scan", "1", "nifti"),
    ]


def test_flags_become_settings(monkeypatch):
    flags = "--lags 2 --drift-period none --no-change-test --tr 0.8 --regions b a --censor-fd 0.5"
    Path("motion.tsv").write_text("framewise_displacement\n0\n0\n")
    words = ["s7-series.csv", *flags.split(), "--confounds-file", "motion.tsv"]
    config, (dataset,) = planned(monkeypatch, *words)
    chosen = {"lags": 2, "drift_period": None, "test_change": False}
    assert config["methods"] == ["hybrid"] and chosen.items() <= config["hybrid"].items()
    options = {"tr": 0.8, "regions": ["b", "a"], "censor": {"fd": 0.5}}
    assert options.items() <= dataset.options.items()


def test_a_participants_table_asks_for_the_group_tests(monkeypatch):
    runs = []
    monkeypatch.setattr(command, "run_briefly", lambda options, folder: runs.append(options) or 0)
    config, _ = planned(monkeypatch, "s7-series.csv", "--participants", "p.tsv", "--by", "age")
    assert runs[0][:2] == ["all", "group"] and config["group"]["by"] == ["age"]
    assert Path(config["group"]["participants"]).resolve() == Path("../p.tsv").resolve()


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        (["gone.csv"], "gone.csv does not exist"),
        (["x/my scan.nii"], "name an atlas with --atlas"),
        (["bids"], "name an atlas with --atlas"),
        (["s7-series.csv", "--atlas", "atlas.nii"], "--atlas is for images"),
        (["s7-series.csv", "--events", "s7-series.csv", "samples.csv"], "samples.csv follows a"),
    ],
)
def test_a_bad_command_is_explained_and_writes_nothing(words, problem, capsys):
    assert main(["analyse", *words, "--out", "out"]) == 1
    assert problem in capsys.readouterr().err
    assert not Path("out").exists()


@pytest.mark.parametrize("name", ["config.yaml", "images.tsv"])
def test_it_replaces_its_own_files_but_no_edit(name, capsys):
    words = ["analyse", "x/my scan.nii", "--atlas", "atlas.nii", "--out", "out"]
    assert main(words) == main([*words, "--lags", "2"]) == 0
    file = Path("out") / name
    file.write_text(edited := file.read_text() + "# mine\n")
    assert main(words) == 1
    assert name in capsys.readouterr().err and file.read_text() == edited


def test_images_keep_all_that_tells_their_runs_apart(monkeypatch):
    bids = Path(__file__).parents[1] / "inputs/cases/bids"
    images = map(str, sorted(bids.glob("deriv/*/*/*.nii")))
    _, datasets = planned(monkeypatch, *images, "--atlas", "atlas.nii", "--events", f"{bids}/raw")
    assert [d.id for d in datasets] == ["sub-01_task-tap_dir-AP", "sub-01_task-tap_dir-PA"]
    assert datasets[1].files["events"].endswith("dir-PA_events.tsv")


def test_flags_for_denoising_timing_and_tables(monkeypatch):
    Path("bids/sub-3/func/sub-3_task-rest_desc-confounds_timeseries.tsv").touch()
    flags = "--denoise simple --confounds none --join-runs --lags 0 --drift-seconds 100"
    config, (dataset,) = planned(monkeypatch, "bids", "--atlas", "atlas.nii", *flags.split())
    assert {"denoise": "simple", "confounds": []}.items() <= dataset.options.items()
    assert {"lags": 0, "drift_seconds": 100}.items() <= config["hybrid"].items()
    assert config["data"]["join_runs"] is True
    flags = "--transpose --censor-keep y1 --run-lengths 1 1"
    _, (dataset,) = planned(monkeypatch, "../s7-series.csv", *flags.split())
    options = {"transpose": True, "censor": {"keep": ["y1"]}, "run_lengths": [1, 1]}
    assert options.items() <= dataset.options.items()
