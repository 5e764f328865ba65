"""CPU time and peak memory on synthetic runs of 400 regions, each case in a process of its own.

The peer is the plainest first step of a sliding window: one correlation matrix for each scan.
"""

import resource
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measures import cpu_seconds
from tvp_tvar import analyse, find_states

CASES = [*(("switches", 1, scans) for scans in (1200, 4800, 19200)), ("states", 100, 1200)]
_REGIONS, _STATES, _DWELL, _WINDOW = 400, 4, 150, 30


def measure(task: str, runs: int, scans: int) -> list[dict]:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return [pool.submit(_measured, task, runs, scans).result()]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(ratio=rows["CPU s"] / rows["windows' CPU s"]).set_index("task")


def _run(number: int, scans: int) -> np.ndarray:
    patterns = np.random.default_rng(0).normal(0, 0.3, (_STATES, 5, _REGIONS))
    rng = np.random.default_rng(1 + number)
    states = (rng.integers(1, _STATES, scans // _DWELL).cumsum() % _STATES).repeat(_DWELL)
    shared = np.einsum("tk,tkn->tn", rng.normal(size=(scans, 5)), patterns[states])
    return shared + rng.normal(size=shared.shape)


def _measured(task: str, runs: int, scans: int) -> dict:
    y, found = _run(0, scans), []
    windows = cpu_seconds(lambda: sum(np.corrcoef(y[t : t + _WINDOW].T) for t in range(scans - 1)))
    with tempfile.TemporaryDirectory() as folder:
        if task == "switches":
            result = analyse(y, lags=0, test_change=False)
            seconds = cpu_seconds(lambda: found.append(len(result.switches())))
        else:
            paths = [Path(folder, f"sub-{number}.nc") for number in range(runs)]
            for number, path in enumerate(paths):
                analyse(_run(number, scans), lags=0, test_change=False).save(path)
            seconds = cpu_seconds(lambda: found.append(find_states(paths).attrs["count"]))
    return {"task": task, "runs": runs, "scans": scans, "found": found[0]} | {
        "true": scans // _DWELL - 1 if task == "switches" else _STATES,
        "CPU s": seconds,
        "windows' CPU s": runs * windows,
        "peak MB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    }
