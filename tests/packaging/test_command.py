import json
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tvp_tvar.cli import main
from tvp_tvar.command import main as command
from tvp_tvar.command.launch import WORKFLOW, with_packaged_profiles
from workflow_scripts.planning.configuration import load_config


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(command, "run_briefly", lambda *arguments: 0)


def fit_sources(*names):
    for name in names:
        Path(name).touch()
    assert main(["fit", *names, "--out", "out"]) == 0
    sources = load_config([Path("out/config.yaml")])["data"]["sources"]
    return [source["path"] for source in sources]


@pytest.mark.parametrize("preset", ["demo", "laptop", "paper"])
def test_the_config_from_init_changes_no_preset(preset):
    assert main(["init"]) == 0
    chosen = {"preset": preset}
    assert load_config([Path("config.yaml")], chosen) == load_config([], chosen)


def test_init_keeps_an_existing_config(capsys):
    Path("config.yaml").write_text("preset: mine")
    assert main(["init"]) == 1
    assert "config.yaml already exists" in capsys.readouterr().err
    assert Path("config.yaml").read_text() == "preset: mine"


@pytest.mark.parametrize(("name", "problem"), [("gone.csv", "does not exist"), (".", "a folder")])
def test_fit_names_a_bad_file_and_writes_nothing(name, problem, capsys):
    assert main(["fit", name, "--out", "out"]) == 1
    message = capsys.readouterr().err
    assert str(Path(name).absolute()) in message and problem in message
    assert not Path("out").exists()


@pytest.mark.parametrize("name", ["a: b #c.csv", "[1]*{x}.csv", "Müller's\N{NO-BREAK SPACE}\t.csv"])
def test_file_names_survive_the_config(name):
    assert fit_sources(name) == [str(Path(name).absolute())]


def test_fit_again_takes_the_new_files_once_each():
    fit_sources("a.csv")
    assert [Path(path).name for path in fit_sources("b.csv", "c.csv", "./b.csv")] == [
        "b.csv",
        "c.csv",
    ]


@pytest.mark.parametrize("edit", ["model: {lags: 2}\n", "[unclosed", "data: none\n"])
def test_fit_keeps_an_edited_config(edit, capsys):
    fit_sources("a.csv")
    config = Path("out/config.yaml")
    config.write_text(edited := config.read_text() + edit)
    assert main(["fit", "a.csv", "--out", "out"]) == 1
    assert "settings of your own" in capsys.readouterr().err
    assert config.read_text() == edited


@pytest.mark.parametrize("options", [["--profile", "profiles/slurm"], ["--profile=profiles/slurm"]])
def test_the_packaged_profile_is_found_unless_the_folder_has_its_own(options):
    assert with_packaged_profiles(options) == ["--profile", str(WORKFLOW / "profiles/slurm")]
    Path("profiles/slurm").mkdir(parents=True)
    assert with_packaged_profiles(options) == ["--profile", "profiles/slurm"]


@given(st.lists(st.text() | st.sampled_from(["profiles/slurm", "config.yaml", "--configfile"])))
def test_other_options_pass_unchanged(options):
    options = [word for word in options if not word.startswith("--profile")]
    assert with_packaged_profiles(options) == options


@pytest.mark.slow
def test_a_job_takes_more_files_than_a_command_line_holds(tmp_path):
    info = tmp_path / f"{'x' * 200}.json"
    facts = dict.fromkeys(["subject", "run", "label", "synthetic", "rows"], 1)
    info.write_text(json.dumps(facts | {"regions": []}))
    for name in ("config.yaml", "envs", "rules", "resources", "schemas", "workflow_scripts"):
        (tmp_path / name).symlink_to(WORKFLOW / name)
    (tmp_path / "Snakefile").write_text(
        "include: 'rules/common.smk'\ninclude: 'rules/run_script.smk'\n"
        "use rule run_script as many with:\n"
        "    output: table='many.tsv'\n"
        f"    params: **call('fitting.list_datasets', info=[{info.name!r}] * 12_000)\n"
    )
    command = [sys.executable, "-m", "snakemake", "many", "--cores", "1", "--quiet"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert len((tmp_path / "many.tsv").read_text().splitlines()) == 12_001
