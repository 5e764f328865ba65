"""The workflow's chain job, as a process: its memory, output, start-up and growth with size."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.series import show, synthetic_series

# What the job shows: (rows, series, rank, sweeps)
JOBS = {
    "start-up": (325, 27, 1, 3),
    "the paper's largest": (325, 27, 10, 10_000),
    "a tenth as long": (325, 27, 10, 1_000),
    "ten times T": (3_214, 27, 10, 1_000),
    "116 regions": (325, 116, 6, 200),
}


def measure_job(rows: int, n_series: int, rank: int, sweeps: int) -> dict[str, object]:
    options = {"lags": 4, "iterations": sweeps, "burn_in": sweeps // 10, "seed": 1}
    with tempfile.TemporaryDirectory() as folder:
        series = Path(folder, "synthetic.tsv")
        output = Path(folder, "chain.npz")
        header = "\t".join(f"y{column}" for column in range(n_series))
        y = synthetic_series(rows, n_series)
        np.savetxt(series, y, delimiter="\t", header=header, comments="")
        job = [sys.executable, "-m", "workflow_scripts.call", "fitting.run_chain", f"{folder}/log"]
        files = {"series": str(series), "output": str(output)}
        model = {"dataset": "synthetic", "config": "response", "rank": rank, "chain": 1}
        settings = model | {"options": options, "keep": {"parameter_draws": 0}}
        arguments = Path(folder, "arguments")
        arguments.write_text("\n".join(map(json.dumps, [settings, files, {}])))
        start = time.perf_counter()
        with arguments.open() as stdin:
            _, status, usage = os.wait4(subprocess.Popen(job, stdin=stdin).pid, 0)
        if status:
            raise subprocess.CalledProcessError(status, job)
        return {
            "T": rows - 4,
            "N": n_series,
            "rank": rank,
            "sweeps": sweeps,
            "wall s": round(time.perf_counter() - start, 1),
            "CPU s": round(usage.ru_utime + usage.ru_stime, 1),
            "peak MB": round(usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)),
            "output MB": round(output.stat().st_size / 1e6, 2),
        }


if __name__ == "__main__":
    # In a process of its own: a child's peak memory counts that of the parent it forked from.
    subprocess.run([sys.executable, "-m", "tvp_core.warm_up", "general"], check=True)
    jobs = [{"job": name} | measure_job(*size) for name, size in JOBS.items()]
    show("memory", "One `response` chain job (synthetic series)", jobs)
