"""Kills, damaged files and bad input."""

import os
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

from tests.workflow.project import COUNTS, ROOT
from workflow_scripts.common.files import read_series, read_tsv

pytestmark = pytest.mark.slow

SELECTED = "results/tiny/selection/a/selected.json"
CHAIN = "results/tiny/chains/a/response/rank-1/chain-1.npz"


def dics(project):
    return read_tsv(project.out / "selection/a/chains.tsv").drop(columns="cpu_seconds")


def test_the_same_command_finishes_a_killed_run_with_the_same_numbers(project, first_run):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    command = project.command(COUNTS[0])
    with subprocess.Popen(command, cwd=project.folder, start_new_session=True, **quiet) as run:
        # A job opens its log as it starts, so the second chain is then under way.
        while len(list(project.out.glob("logs/chains/**/*.log"))) < 2:
            assert run.poll() is None
            time.sleep(0.01)
        os.killpg(run.pid, signal.SIGKILL)
    assert list(project.folder.glob(".snakemake/locks/*"))
    assert not (project.folder / SELECTED).exists()

    project.run(COUNTS[0])
    pd.testing.assert_frame_equal(dics(project), dics(first_run), check_exact=True)
    assert (project.folder / COUNTS[0]).read_text() == (first_run.folder / COUNTS[0]).read_text()


def test_the_lock_of_a_live_run_is_respected(project):
    script = (
        "from workflow_scripts.planning.locks import clear_stale_locks;"
        "clear_stale_locks(); print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, cwd=project.folder, env=environment, **pipes) as live:
        live.stdout.readline()
        lock = project.folder / ".snakemake/locks/0.output.lock"
        lock.parent.mkdir()
        lock.write_text("results/tiny/series/a.tsv\n")
        output = project.run("results/tiny/series/a.tsv", succeeds=False)
        live.communicate(b"\n")
    assert "cannot be locked" in output


def test_a_truncated_chain_is_named_and_deleting_it_is_the_cure(finished, first_run):
    os.truncate(finished.folder / CHAIN, 1000)
    assert f"{CHAIN} is truncated" in finished.run(SELECTED, succeeds=False)
    (finished.folder / CHAIN).unlink()
    finished.run(SELECTED)
    pd.testing.assert_frame_equal(dics(finished), dics(first_run), check_exact=True)


def test_a_chain_made_with_other_settings_is_named_and_refused(finished, project):
    project.run(CHAIN, "--config", "model={sigma2: 0.3}")
    (finished.folder / CHAIN).write_bytes((project.folder / CHAIN).read_bytes())
    output = finished.run(SELECTED, succeeds=False)
    assert f"{CHAIN} was made with other settings: sigma2 is 0.3, not 0.1" in output


def test_a_job_that_fails_does_not_leave_its_old_file_to_pass_for_new(finished):
    control = "results/tiny/controls/a/late-stated/chain-1.npz"
    finished.run(control)
    finished.configure(controls={"skip": 50})
    for _ in range(2):
        assert "may skip at most half" in finished.run(control, succeeds=False)


def test_one_bad_table_stops_all_sampling(project):
    table = project.write_table("z", seed=3)
    pd.read_csv(table).assign(y=1.0).to_csv(table, index=False)
    output = project.run("fmri", "--keep-going", "--omit-from", "quality_figure", succeeds=False)
    assert "data set z" in output
    assert "'y' is constant" in output.rsplit("Error in rule", 1)[1], "the cause comes last"
    assert (project.out / "series/a.tsv").exists()
    assert not list(project.out.glob("logs/chains/**/*.log"))


def test_a_prior_that_does_not_fit_the_series_stops_all_sampling(project):
    project.configure(model={"nu": 2})
    assert "model.nu must exceed 2" in project.run(CHAIN, succeeds=False)
    assert not list(project.out.glob("flags/ready/**/*.ok"))


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("mcmc={iteratons: 5}", "unknown key 'mcmc.iteratons'; did you mean 'iterations'?"),
        ("data={sources: []}", "data.sources is empty"),
    ],
)
def test_a_bad_config_stops_with_a_plain_message(project, setting, message):
    output = project.run("--dry-run", "--config", setting, succeeds=False)
    assert message in output
    assert "Traceback (most recent call last)" not in output


def test_awkward_names_stay_text(project):
    names = ["=1+1", 'it\'s "$(touch ran)"', "a_b & <c>", "{rank}"]
    subject = "=o'Neil $HOME & <b> {dataset}"
    project.write_table(subject, seed=4, names=[*names, "unused"])
    source = {"kind": "table", "path": "my data/=*.csv", "regions": names}
    project.configure(data={"sources": [source]})
    project.run("results/tiny/datasets.tsv", "results/tiny/flags/checked")

    (series,) = project.out.glob("series/*.tsv")
    assert read_series(series)[1] == names
    assert series.read_text().startswith("'=1+1\t")
    assert read_tsv(project.out / "datasets.tsv")["subject"].tolist() == [subject]
    assert not (project.folder / "ran").exists()
