"""The wheel, in an environment that borrows our dependencies but cannot see the checkout."""

import json
import os
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

from tests.workflow.project import ROOT

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    return next(WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"]))


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    """Runs one of that environment's programs, without activating it."""
    home = tmp_path_factory.mktemp("environment")
    venv.create(home, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", home / "bin/python"]
    subprocess.run([*pip, "install", "--no-deps", "--no-index", wheel], check=True)
    # Python does not follow a .pth file's own .pth files, which lead to the checkout.
    (next(home.glob("lib/*/site-packages")) / "borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}

    def run(program, *args, cwd):
        command = [home / "bin" / program, *args]
        result = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return result.stdout

    return run


def test_wheel_installs_only_our_own_names(wheel):
    tops = {Path(name).parts[0] for name in zipfile.ZipFile(wheel).namelist()}
    assert {top for top in tops if not top.endswith(".dist-info")} == {"tvp_core", "tvp_tvar"}


def test_wheel_carries_the_whole_workflow(wheel):
    folders = ("envs", "profiles", "resources", "rules", "schemas", "workflow_scripts")
    files = [path for folder in folders for path in (ROOT / folder).rglob("*") if path.is_file()]
    expected = {
        f"tvp_tvar/workflow/{path.relative_to(ROOT)}"
        for path in [ROOT / "Snakefile", ROOT / "config.yaml", *files]
        if path.suffix != ".pyc"
    }
    assert expected - set(zipfile.ZipFile(wheel).namelist()) == set()


def test_the_checkout_is_out_of_reach(installed, tmp_path):
    probe = "from importlib.util import find_spec; print(find_spec('workflow_scripts'))"
    assert installed("python", "-c", probe, cwd=tmp_path) == "None\n"


def test_init_then_run(installed, tmp_path):
    installed("tvp-tvar", "init", cwd=tmp_path)
    config = tmp_path / "config.yaml"
    config.write_text(config.read_text().replace("preset: demo", "preset: paper"))
    printed = installed("tvp-tvar", "run", "estimate", "--cores", "1", cwd=tmp_path)
    assert "preset paper, from scratch; data sets: 32" in printed
    assert "Study files to download besides: 8" in printed
    assert not (tmp_path / "data").exists()


def test_fit_takes_a_table_to_the_report(installed, project):
    table = project.write_table("Bob's $run 1", seed=3).relative_to(project.folder)
    small = [
        "model={lags: 1, configs: [response], ranks: [1]}",
        "mcmc={chains: 1, iterations: 200, burn_in: 50}",
    ]
    arguments = [table, "--out", "new folder", "--cores", "1", "--config", *small]
    printed = installed("tvp-tvar", "fit", *arguments, cwd=project.folder)
    assert "Report: new folder/results/laptop/report.html" in printed
    out = project.folder / "new folder/results/laptop"
    (selected,) = out.glob("selection/*/selected.json")
    assert json.loads(selected.read_text())["config"] == "response"
    assert list(out.glob("figures/*/network*.pdf"))
    assert not (out / "simulation").exists()
