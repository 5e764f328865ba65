import os
import subprocess
import sys

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from tvp_core import InputError
from tvp_tvar.shared.parallel import run_tasks

UNGUARDED = """
import os, numpy, threadpoolctl
from tvp_tvar.shared.parallel import run_tasks

print("started")
def task(n):
    return n, os.getpid(), max(pool["num_threads"] for pool in threadpoolctl.threadpool_info())
numbers, pids, threads = zip(*run_tasks(task, [(n,) for n in range(5)], cores=2))
print(numbers, os.getpid() in pids, set(threads))
"""


@pytest.mark.slow
def test_a_script_without_a_main_guard_runs_once_and_quietly(tmp_path):
    (tmp_path / "script.py").write_text(UNGUARDED)
    done = subprocess.run(
        [sys.executable, tmp_path / "script.py"],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "2"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert (done.stdout, done.stderr) == ("started\n(0, 1, 2, 3, 4) False {1}\n", "")


def test_one_core_stays_in_this_process_on_one_thread(capsys):
    def task():
        return os.getpid(), {pool["num_threads"] for pool in threadpool_info()}

    with threadpool_limits(2):
        assert run_tasks(task, [(), ()], 1, "chains", progress=True) == [(os.getpid(), {1})] * 2
    assert "chains" in capsys.readouterr().err


def test_no_cores_is_refused():
    with pytest.raises(InputError, match="cores must be a whole number"):
        run_tasks(abs, [(1,)], cores=0)
