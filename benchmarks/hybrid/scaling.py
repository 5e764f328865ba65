"""Synthetic series: the CPU time of a sweep beside one of the paper's model, and of a whole fit."""

import time

import pandas as pd

from benchmarks.measures import cpu_seconds, seconds_per_sweep
from benchmarks.series import synthetic_series
from tvp_core.settings import Settings
from tvp_tvar import analyse
from tvp_tvar.hybrid.lagged.chains import run_chain
from tvp_tvar.hybrid.preparation import prepare
from tvp_tvar.hybrid.settings import HybridSettings

CASES = [(325, 6), (325, 27), (1300, 27), (5200, 27), (325, 116), (100, 116)]
_SWEEPS = 120


def measure(rows: int, n_series: int) -> list[dict]:
    y, settings = synthetic_series(rows, n_series), HybridSettings(iterations=_SWEEPS, burn_in=12)
    design = prepare(y, settings).design
    run_chain(design, HybridSettings(iterations=16, burn_in=0), 1)  # loads the compiled code
    ours = cpu_seconds(lambda: run_chain(design, settings, 1)) / _SWEEPS
    row = {"scans": rows, "series": n_series, "ms": 1e3 * ours}
    if rows > n_series:
        paper = [seconds_per_sweep(y, Settings(4, "response", 6, 9, 0), n) for n in (10, _SWEEPS)]
        row["times_the_papers"] = ours / paper[-1]
    if rows == 325:
        start, result = time.process_time(), analyse(y, test_change=False, cores=1)
        row |= {
            "whole_fit_s": time.process_time() - start,
            "sweeps": result.iterations,
            "r_hat": result.r_hat,
        }
    return [row]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.set_index(["scans", "series"])
