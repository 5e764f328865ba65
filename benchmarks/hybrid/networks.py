"""Synthetic runs: false connections of 702 at an average scan, and the share of true ones found."""

import numpy as np
import pandas as pd

from benchmarks.hybrid import rivals
from benchmarks.hybrid.data import RUNS, real_run, without_drift
from benchmarks.hybrid.synthetic import synthetic_run
from tvp_core.settings import seed_from
from tvp_tvar import analyse
from tvp_tvar.paper.calibration import tally

_KINDS = ("lasting", "switching")
_NETWORKS = [
    ("none", "lasting", 1.0),
    *((shape, kind, 1.0) for kind in _KINDS for shape in ("hubs", "chain", "loops")),
    *(("chain", kind, strength) for kind in _KINDS for strength in (0.5, 0.25)),
]
CASES = [
    (method, *network, number)
    for number in range(10)
    for network in _NETWORKS
    for method in ("hybrid", "paper", "least squares", "sliding window")
]


def measure(method: str, shape: str, kind: str, strength: float, number: int) -> list[dict]:
    run, seed = RUNS[number % 4], seed_from("networks", shape, kind, str(strength), number)
    y, truth = synthetic_run(real_run(run).to_numpy(), shape, kind == "switching", seed, strength)
    row = {"kind": kind, "shape": shape, "strength": strength, "imitates": run, "method": method}
    if method == "hybrid":
        result = analyse(y, test_change=False, cores=1)
        found, row["r_hat"] = result.network["connected"].values, result.r_hat
    elif method == "paper":
        found = rivals.paper_method(without_drift(y)).probability() > 0.999
    else:
        test = rivals.least_squares if method == "least squares" else rivals.sliding_window
        found = rivals.significant(test(without_drift(y)))
    return [row | tally(np.broadcast_to(found, truth.shape), truth)]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    groups = rows.assign(recall=rows["correct"] / rows["actual"]).groupby(
        ["kind", "shape", "strength", "method"], sort=False
    )
    return groups.agg(
        runs=("false", "size"),
        false=("false", "mean"),
        false_se=("false", "sem"),
        recall=("recall", "mean"),
        recall_se=("recall", "sem"),
    )
