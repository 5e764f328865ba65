"""The hybrid's jobs for a subject's runs together, and without lags, on synthetic series."""

import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import tvp_tvar
from tests.workflow.project import Project
from tests.workflow.test_hybrid import SHORT
from tvp_core.errors import InputError
from tvp_tvar.inputs.checked import runs_in
from workflow_scripts.common.files import read_json, read_tsv, write_json, write_tsv
from workflow_scripts.hybrid import chain, change_test, draw, export, finish, join_runs, show
from workflow_scripts.hybrid.fits import fits_of, matrix_stems
from workflow_scripts.sources.dataset import Dataset, identity
from workflow_scripts.sources.region_files import read_regions


def datasets(*labels):
    runs = [identity(dict(part.split("-") for part in label.split("_"))) for label in labels]
    sizes = {"kind": "table", "files": {}, "options": {}, "rows": 50, "series": 3}
    return {who["id"]: Dataset(**who, **sizes) for who in runs}


def regions(folder, name, y, **about):
    files = folder / f"{name}.tsv", folder / f"{name}.json"
    write_tsv(y, files[0])
    facts = {"label": name, "synthetic": True, "first_scan": 1, "tr": 2.0, "regions": []}
    write_json(facts | {"events": [], "rows": len(y)} | about, files[1])
    return files


def noise(seed=0):
    return pd.DataFrame(np.random.default_rng(seed).normal(size=(50, 3)), columns=list("xyz"))


@pytest.mark.slow
def test_a_subjects_runs_are_fitted_together_with_no_job_for_lags(tmp_path):
    project = Project(tmp_path)
    (tmp_path / "config.yaml").write_text('{"preset": "tiny"}')
    files = [
        project.write_table(f"sub-01_run-{run}", run, names)
        for run, names in ((1, "xyz"), (2, "zxy"))
    ]
    source = {"kind": "table", "path": "my data/*.csv", "tr": 2}
    project.configure(
        data={"sources": [source], "join_runs": True},
        hybrid={"lags": 0, "drift_seconds": 100},
        methods=["hybrid"],
    )
    printed = project.run()
    assert not any(rule in printed for rule in ("compile", "hybrid_chain", "change_test"))

    stored = tvp_tvar.load(project.out / "hybrid/sub-01_runs-all/analysis.nc")
    direct = tvp_tvar.analyse(list(map(tvp_tvar.read_table, files)), 0, tr=2, drift_seconds=100)
    xr.testing.assert_allclose(stored.same_scan, direct.same_scan)
    assert (stored.summary(), stored.tr) == (direct.summary(), 2)
    summary = read_json(project.out / "hybrid/sub-01_runs-all/summary.json")
    assert summary["findings"] == direct.findings_by_network() and not summary["has_lags"]
    assert len(list(project.out.glob("matrices/sub-01/func/sub-01_meas-samescan_*.tsv"))) == 4
    assert "2 runs together" in (project.out / "report.html").read_text()


@pytest.mark.slow
def test_series_that_allow_no_lags_pass_through_the_jobs_for_lags(tmp_path):
    files = regions(tmp_path, "a", noise().eval("z = x + y"))
    stored = [tmp_path / f"{name}.npz" for name in ("chain", "test", "run-on")]
    analysis, earlier = tmp_path / "analysis.nc", tmp_path / "sub-a_meas-lag1_relmat.json"
    chain.main(*files, SHORT, 1, stored[0])
    change_test.main(*files, SHORT, 1, stored[1])
    finish.main(*files, SHORT, stored[:1], stored[1:2], 1, stored[2], analysis)
    show.main(analysis, "tiny", SHORT["lags"])
    draw.main(analysis, "tiny", tmp_path, SHORT["lags"])
    earlier.touch()
    export.main(analysis, tmp_path, "sub-a")

    summary = read_json(tmp_path / "summary.json")
    assert summary["warnings"][0] == summary["lags_left_out"] != ""
    assert read_tsv(tmp_path / "connections.tsv")["left_out"][0] == summary["lags_left_out"]
    assert all(path.exists() for path in [*stored, tmp_path / "hybrid_lasting.png"])
    assert summary["same_scan"]["connections"] >= 2 and not earlier.exists()


def test_joined_runs_keep_their_censoring_regressors_and_events(tmp_path):
    event = {"name": "tone", "onset": 3.0, "duration": 2.0}
    runs = [
        regions(tmp_path, "a", noise(), joins=[20], regressors={"p": np.arange(50)}),
        regions(tmp_path, "b", noise(1).iloc[:, ::-1], censored=[4], events=[event]),
    ]
    joined = tmp_path / "both.tsv", tmp_path / "both.json"
    join_runs.main({}, *zip(*runs, strict=True), *joined)
    *whole, events = read_regions(*joined)
    (first, *_), (*_, second, _), (y, censor, regressors, _) = runs_in(*whole)
    assert (len(first), second["p"].iloc[0], events) == (20, 20, [event | {"onset": 53.0}])
    assert np.flatnonzero(censor).tolist() == [4] and not regressors["p"].any()
    pd.testing.assert_frame_equal(y.reset_index(drop=True), noise(1))

    for y, tr, fault in ((noise(), 0.72, "b has 0.72"), (noise()[["x", "y"]], 2, "b lacks z")):
        regions(tmp_path, "b", y, tr=tr)
        with pytest.raises(InputError, match=fault):
            join_runs.main({}, *zip(*runs, strict=True), *joined)


def test_runs_are_joined_within_a_subject_session_and_task_unless_asked():
    repeats = ["sub-1_ses-1_task-a_dir-AP_run-1", "sub-1_ses-1_task-a_dir-PA_run-1"]
    others = ["sub-1_ses-2_task-a", "sub-1_ses-1_task-b", "sub-2_ses-1_task-a"]
    found = datasets(*repeats, *others)
    assert fits_of(found, False) == found
    joined, *rest = fits_of(found, True).values()
    assert (joined.options["joined"], joined.run, joined.rows) == (repeats, "ses-1_task-a", 100)
    assert [fit.id for fit in rest] == others
    assert list(fits_of(found, ["run", "dir", "ses"])) == ["sub-1_task-a_runs-all", *others[1:]]


@given(st.lists(st.tuples(*[st.text("aA1_-. /é", max_size=3)] * 2), unique=True, max_size=8))
def test_every_fit_has_matrices_of_its_own_under_a_bids_name(labels):
    fits = [
        Dataset(str(number), subject, run, "", "table", {}, {}, 50, 3)
        for number, (subject, run) in enumerate(labels)
    ]
    stems = matrix_stems(fits)
    assert len({stem.lower() for stem in stems}) == len(fits)
    assert len({stem.split("/")[0].lower() for stem in stems}) == len({s for s, _ in labels})
    pair = "[A-Za-z0-9]+-[A-Za-z0-9]+"
    assert all(re.fullmatch(rf"({pair}/)+func/{pair}(_{pair})*", stem) for stem in stems)
