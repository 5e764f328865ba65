"""Which Python a job runs in, and how it starts and ends."""

import os
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest

from tests.workflow.project import ROOT
from workflow_scripts.common.files import read_series

CLIENT = [sys.executable, "-IS", ROOT / "workflow_scripts/warm_start/client.py"]
SERVE = """
import os, sys, pathlib
from workflow_scripts.warm_start import server
server.start(pathlib.Path(sys.argv[1]))
print(os.environ["TVP_SERVER"], flush=True)
sys.stdin.read()
"""
JOB = """
import os, signal, sys, time
loaded_by = os.environ.setdefault("LOADED_BY", str(os.getpid()))
if __name__ == "__main__":
    print(os.getpid(), loaded_by, os.getcwd(), os.environ["GIVEN"], *sys.argv[2:], flush=True)
    exec(sys.argv[1])
"""
# As much of conda as Snakemake asks for. Its environment's Python only leaves a mark.
CONDA = """#!/bin/bash
case "$*" in
*--version*) echo conda 25.1.0 ;;
info*) echo '{"platform": "linux-64", "conda_prefix": "%s"}' ;;
config*) echo '{"get": {"channel_priority": "strict"}}' ;;
*create*)
    mkdir -p "${@: -1}/bin"
    printf '#!/bin/sh\\ntouch used-conda; exit 1' >"${@: -1}/bin/python"
    chmod +x "${@: -1}/bin/python" ;;
esac
"""


@pytest.fixture
def served(tmp_path):
    """A job's environment, and the stand-in for Snakemake, with one made-up script."""
    if sys.platform != "linux":
        pytest.skip("jobs are forked on Linux only")
    (tmp_path / "workflow_scripts").mkdir()
    (tmp_path / "workflow_scripts/__init__.py").touch()
    (tmp_path / "workflow_scripts/warm_start").symlink_to(ROOT / "workflow_scripts/warm_start")
    (tmp_path / "workflow_scripts/job.py").write_text(JOB)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    environment = os.environ | {"TVP_NO_SERVER": "", "OMP_NUM_THREADS": "1"}
    command = [sys.executable, "-c", SERVE, tmp_path]
    with subprocess.Popen(command, cwd=ROOT, env=environment, **pipes) as owner:
        address = owner.stdout.readline().strip()
        yield environment | {"TVP_SERVER": address, "GIVEN": "é x"}, owner


def job(folder, environment, *arguments):
    command = [*CLIENT, "-m", "workflow_scripts.job", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, cwd=folder, env=environment, **pipes)


@pytest.mark.parametrize(
    ("action", "status", "error"),
    [
        ("", 0, ""),
        ("sys.exit(1)", 1, ""),
        ("1 / 0", 1, "ZeroDivisionError"),
        ("os.kill(os.getpid(), signal.SIGKILL)", 1, "workflow_scripts.job was killed"),
    ],
)
def test_a_forked_job_is_like_any_other(served, tmp_path, action, status, error):
    running = job(tmp_path, served[0], action, "it's $a")
    printed, errors = running.communicate()
    pid, loaded_by, rest = printed.split(" ", 2)
    assert pid != loaded_by and rest == f"{tmp_path} é x it's $a\n"
    assert running.returncode == status and error in errors


def test_a_killed_job_stops_and_a_finished_run_leaves_nothing(served, tmp_path):
    environment, owner = served
    with job(tmp_path, environment, "time.sleep(600)") as running:
        pid, server = running.stdout.readline().split()[:2]
        running.kill()
        owner.communicate(timeout=60)
    assert not Path("/proc", pid).exists() and not Path("/proc", server).exists()
    assert not Path(environment["TVP_SERVER"]).parent.exists()

    pid, loaded_by = job(tmp_path, environment, "").communicate()[0].split()[:2]
    assert pid == loaded_by, "without a server, the job starts as usual"


@pytest.mark.slow
def test_jobs_use_the_conda_environment_wherever_it_lies(project, tmp_path, monkeypatch):
    tools = tmp_path / "conda/bin"
    tools.mkdir(parents=True)
    (tools / "conda").write_text(CONDA % tools.parent)
    (tools / "conda").chmod(0o755)
    (tools / "activate").write_text('export CONDA_PREFIX="$1" PATH="$1/bin:$PATH"')
    monkeypatch.setenv("PATH", f"{tools}:{os.environ['PATH']}")
    flags = ["--sdm", "conda", "--conda-prefix", tmp_path / "environments"]
    printed = project.run("results/tiny/regions/a.tsv", *flags, succeeds=False)
    assert (project.folder / "used-conda").exists(), printed


@pytest.mark.slow
def test_a_users_text_reaches_a_job_as_text(project):
    folder = project.folder / 'it\'s "q" {x} $HOME `touch ran`\nEND\né 脳'
    names = ["$(touch ran)", "{input} \\n'", 'é "脳"']
    project.write_table("a", seed=1, names=names).parent.rename(folder)
    source = {"kind": "table", "path": f"{folder.name}/a.csv", "regions": names[::-1]}
    project.configure(data={"sources": [source]})
    project.run("results/tiny/regions/a.tsv")
    assert read_series(project.out / "regions/a.tsv")[1] == names[::-1]
    assert not (project.folder / "ran").exists()


def test_no_job_imports_arviz():
    scripts = (ROOT / "workflow_scripts").rglob("*.py")
    assert not [file for file in scripts if "import arviz" in file.read_text()]


@pytest.mark.slow
def test_arviz_loads_without_a_cache_folder(tmp_path):
    (tmp_path / "file").touch()
    folders = {"XDG_CACHE_HOME": str(tmp_path / "file"), "MPLCONFIGDIR": matplotlib.get_cachedir()}
    command = [sys.executable, "-c", "import tvp_tvar.shared.quiet_arviz"]
    done = subprocess.run(command, env=os.environ | folders, cwd=ROOT, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
