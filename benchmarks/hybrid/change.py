"""Synthetic runs: how often the change test rejects at its 5% level."""

import pandas as pd

from benchmarks.hybrid.data import RUNS, real_run
from benchmarks.hybrid.synthetic import SHAPES, VARIANCES, synthetic_run
from tvp_core.settings import seed_from
from tvp_tvar.hybrid.findings import LEVEL
from tvp_tvar.hybrid.lagged.change_test import run_change_test
from tvp_tvar.hybrid.preparation import prepare
from tvp_tvar.hybrid.settings import HybridSettings

CASES = [
    *(("lasting", list(SHAPES)[k // 4 % 4], VARIANCES[k % 3], k) for k in range(27)),
    *(("switching", list(SHAPES)[k % 3], "real", k) for k in range(6)),
]


def measure(kind: str, shape: str, variance: str, number: int) -> list[dict]:
    seed, run = seed_from("change", kind, number), RUNS[number % 4]
    y, _ = synthetic_run(real_run(run).to_numpy(), shape, kind == "switching", seed, 1, variance)
    settings = HybridSettings(seed=number)
    test = run_change_test(prepare(y, settings), settings, cores=1)
    case = {"kind": kind, "shape": shape, "variance": variance, "imitates": run}
    return [case | {"score": test.size, "surrogates": len(test.surrogates), "p": test.p}]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    groups = rows.assign(rejected=rows["p"] <= LEVEL).groupby(["kind", "variance"], sort=False)
    return groups.agg(runs=("p", "size"), rejected=("rejected", "sum"), median_p=("p", "median"))
