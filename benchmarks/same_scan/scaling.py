"""400 synthetic regions of 1,200 scans: CPU seconds on one core, and the process's peak memory."""

import resource

import pandas as pd

from benchmarks.measures import cpu_seconds
from benchmarks.same_scan import peers
from benchmarks.same_scan.data import bold, generator, random_weights
from tvp_tvar import analyse

CASES = [(400, 1200)]


def measure(regions: int, scans: int) -> list[dict]:
    rng = generator("scaling")
    y = bold(rng, random_weights(rng, regions, neighbours=6), scans, 0.72)
    y[scans // 2 :, 0] += 2 * y[scans // 2 :, 1]  # without change, its test would stop early
    tasks = {
        "tvp-tvar, the network": lambda: peers.ours(y),
        "tvp-tvar, with the change test": lambda: analyse(y, lags=0),
        "graphical lasso": lambda: peers.graphical_lasso(y),
    }
    peers.ours(y[:, :5]), peers.graphical_lasso(y[:, :5])  # neither is charged for its imports
    return [
        {"method": name, "cpu_seconds": cpu_seconds(task)}
        | {"peak_mb_so_far": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3}
        for name, task in tasks.items()
    ]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    table = rows.set_index("method")
    return table.assign(times_as_fast=table["cpu_seconds"].iloc[-1] / table["cpu_seconds"])
