"""Synthetic runs: false connections of 702 at an average scan, and the share of true ones found."""

import numpy as np
import pandas as pd

from benchmarks.hybrid import rivals
from benchmarks.hybrid.data import RUNS, real_run
from benchmarks.hybrid.synthetic import synthetic_run
from tvp_core.settings import seed_from
from tvp_tvar import analyse
from tvp_tvar.hybrid.preparation import prepare
from tvp_tvar.hybrid.settings import HybridSettings
from tvp_tvar.paper.calibration import tally

_SHAPES = ("hubs", "chain", "loops")
_NETWORKS = [
    ("none", "lasting", 1.0),
    *((shape, kind, 1.0) for kind in ("lasting", "switching") for shape in _SHAPES),
    ("chain", "switching", 0.5),
]
# Successive cases imitate successive runs.
CASES = [(*network, RUNS[number % 4]) for number, network in enumerate(_NETWORKS)]


def measure(shape: str, kind: str, strength: float, run: str) -> list[dict]:
    seed = seed_from("networks", shape, kind, str(strength), run)
    y, truth = synthetic_run(real_run(run).to_numpy(), shape, kind == "switching", seed, strength)
    result, series = analyse(y, test_change=False, cores=1), prepare(y, HybridSettings()).series
    found = {
        "hybrid": result.network["connected"].values,
        "paper": rivals.paper_method(y).probability() > 0.999,
        "least squares": rivals.significant(rivals.least_squares(series)),
        "sliding window": rivals.significant(rivals.sliding_window(series)),
    }
    case = {"kind": kind, "shape": shape, "strength": strength, "imitates": run}
    return [
        case
        | {"method": method, "r_hat": result.r_hat if method == "hybrid" else None}
        | tally(np.broadcast_to(connections, truth.shape), truth)
        for method, connections in found.items()
    ]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    groups = rows.assign(recall=rows["correct"] / rows["actual"]).groupby(
        ["kind", "shape", "strength", "method"], sort=False
    )
    return groups.agg(runs=("false", "size"), false=("false", "mean"), recall=("recall", "mean"))
