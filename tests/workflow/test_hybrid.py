import json
import subprocess
import sys
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import tvp_tvar
from tests.workflow.project import Project
from tvp_core.errors import InputError
from tvp_tvar.hybrid.settings import HybridSettings
from workflow_scripts.common.files import read_json, read_tsv
from workflow_scripts.hybrid import chain
from workflow_scripts.planning.code_hashes import modules_of
from workflow_scripts.planning.configuration import load_config

pytestmark = pytest.mark.slow

# Chains this short disagree, so they are run on.
SHORT = {
    "lags": 1,
    "chains": 2,
    "iterations": 30,
    "burn_in": 10,
    "max_iterations": 50,
    "surrogates": 2,
}


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    """One table with more series than scans, which the paper's method refuses."""
    project = Project.create(tmp_path_factory.mktemp("hybrid") / "it's a $folder")
    (project.folder / "my data/b.csv").unlink()
    project.write_table("a", seed=1, names=[f"s{n}" for n in range(26)], rows=24)
    project.configure(hybrid=SHORT, methods=["hybrid"])
    project.printed = briefly(project).stdout
    return project


def briefly(project):
    command = [sys.executable, "-c", "import sys, tvp_tvar.cli as c; sys.exit(c.main())"]
    return subprocess.run(
        [*command, "run", "--brief", "--cores", "1"],
        cwd=project.folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )


def test_a_brief_run_shows_its_time_progress_and_findings(analysed):
    lines = analysed.printed.splitlines()
    assert lines[0].startswith("Expected time: about") and len(lines) < 35, analysed.printed
    assert any(line.startswith("100%") for line in lines)
    assert "of the 650 possible connections" in analysed.printed
    assert lines[-1] == "Report: results/tiny/report.html"
    assert "rule hybrid_chain:" in (analysed.folder / "results/snakemake.log").read_text()


def test_a_brief_run_that_fails_ends_on_the_cause(analysed, tmp_path):
    project = analysed.copy(tmp_path / "moved")
    project.configure(hybrid={"lags": 4})
    result = briefly(project)
    assert result.returncode == 1 and len(result.stdout.splitlines()) < 15
    assert result.stdout.count("data set a: too few rows") == 1


@pytest.mark.filterwarnings("ignore:.*only 24 rows")
def test_the_workflow_gives_the_librarys_numbers(analysed):
    stored = tvp_tvar.load(analysed.out / "hybrid/a/analysis.nc")
    direct = tvp_tvar.analyse(
        tvp_tvar.read_table(analysed.folder / "my data/a.csv"), cores=1, **SHORT
    )
    assert stored.iterations == direct.iterations == 50
    for name in ("same_scan", "network", "lasting", "changes", "posterior", "traces"):
        xr.testing.assert_equal(getattr(stored, name), getattr(direct, name))
    assert stored.change_test == direct.change_test
    assert stored.summary() == direct.summary()
    assert len(read_tsv(analysed.out / "hybrid/a/connections.tsv")) == len(direct.connections())
    assert not (analysed.out / "chains").exists()


def test_other_tools_get_labelled_square_tables_that_say_which_axis_sends(analysed):
    stored, folder = tvp_tvar.load(analysed.out / "hybrid/a/analysis.nc"), analysed.out / "matrices"
    assert read_json(folder / "dataset_description.json")["DatasetType"] == "derivative"
    expected = {
        "samescan_stat-strength": stored.same_scan["strength"],
        "lag1_stat-mean": stored.lasting["mean"].sel(lag=1),
        "lagged_stat-connected": stored.lasting["connected"].astype(int),
    }
    for name, matrix in expected.items():
        stem = f"{folder}/sub-a/func/sub-a_run-1_meas-{name}_relmat"
        table = pd.read_csv(f"{stem}.dense.tsv", sep="\t", index_col=0)
        pd.testing.assert_frame_equal(
            table, matrix.to_pandas(), check_names=False, check_dtype=False
        )
        sidecar = read_json(f"{stem}.json")
        assert sidecar["Directed"] == ("columns send" in sidecar["Axes"]) == name.startswith("lag")


def test_only_the_job_that_draws_depends_on_a_plots_code():
    def plots(script):
        return {name for name in modules_of(f"hybrid.{script}") if ".plots" in name}

    assert plots("finish") == plots("export") == plots("show") == set()
    assert {"tvp_tvar.plots.hybrid", "tvp_tvar.plots.same_scan"} <= plots("draw")


def test_moved_code_a_threshold_and_a_subject_sample_nothing_again(analysed, tmp_path):
    project = analysed.copy(tmp_path / "moved")
    project.write_table("b", seed=2)
    planned = project.planned("analyse")
    assert "hybrid/b/chains/chain-2.npz" in planned
    assert not [file for file in planned if "/a/" in file]

    project.configure(hybrid={"threshold": 0.6})
    project.run("results/tiny/hybrid/a/analysis.nc", "--forcerun", "regions")
    assert tvp_tvar.load(project.out / "hybrid/a/analysis.nc").settings["threshold"] == 0.6
    for name in ("chain-1", "chain-2", "change-test", "finish"):
        assert "Sampled" in (analysed.out / f"logs/hybrid/a/{name}.log").read_text()
        assert "Sampled" not in (project.out / f"logs/hybrid/a/{name}.log").read_text()


@pytest.mark.parametrize(
    ("options", "about", "sampled"),
    [
        ({"threshold": 0.5, "surrogates": 9, "chains": 3, "max_iterations": 90}, {}, False),
        ({"seed": 2}, {}, True),
        ({"drift_period": None}, {}, True),
        ({"drift_seconds": 128}, {"tr": 4}, True),
        ({}, {"tr": 2}, False),
        ({}, {"joins": [12]}, True),
        ({}, {"censored": [23]}, True),
        ({}, {"regressors": {"task": np.sin(np.arange(24)).tolist()}}, True),
    ],
)
def test_a_chain_is_sampled_again_only_if_its_numbers_would_differ(
    analysed, tmp_path, capsys, options, about, sampled
):
    output, info = tmp_path / "chain-1.npz", tmp_path / "a.json"
    output.write_bytes((analysed.out / "hybrid/a/chains/chain-1.npz").read_bytes())
    info.write_text(json.dumps(about))
    chain.main(analysed.out / "regions/a.tsv", info, SHORT | options, 1, output)
    assert ("Sampled" in capsys.readouterr().out) == sampled


def test_the_configs_defaults_are_the_librarys():
    config = load_config(command_line={"preset": "mine"})
    assert config["hybrid"] == asdict(HybridSettings())
    with pytest.raises(InputError, match=r"hybrid\.iterations"):
        load_config(command_line={"hybrid": {"iterations": "5"}})


def test_only_the_demo_itself_runs_the_hybrid_unasked():
    assert load_config()["methods"] == ["paper", "hybrid"]
    own_data = {"data": {"sources": [{"kind": "nitime"}]}}
    for given in ({"preset": "laptop"}, {"simulation": {"datasets": 1}}, own_data):
        assert load_config(command_line=given)["methods"] == ["paper", "simulation"]
