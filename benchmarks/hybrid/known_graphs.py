"""Khanna and Tan's synthetic systems: AUROC, the chance that a true connection ranks higher."""

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.hybrid import rivals
from benchmarks.hybrid.data import DATA
from tvp_tvar import analyse

CASES = [(system, number) for number in range(1, 6) for system in ("var_S_30", "lorenz96_F_10")]


def measure(system: str, number: int) -> list[dict]:
    with np.load(DATA / f"known-graphs/esru/{system}_T_500_dataset_{number}.npz") as file:
        y, truth = file["X_np"].T.astype(float), file["Gref"] != 0
    scores = {
        name: analyse(y, drift_period=period, test_change=False, cores=1)
        .network["probability"]
        .values.mean(axis=0)
        for name, period in (("hybrid, drift_period=None", None), ("hybrid", 64))
    }
    scores |= {
        "paper": rivals.paper_method(stats.zscore(y, ddof=1)).probability().mean(axis=0),
        "least squares": -rivals.least_squares(y),
        "sliding window": -np.log(rivals.sliding_window(y) + 1e-300).mean(axis=0),
    }
    return [
        {"system": system, "number": number, "method": name, "auroc": rivals.auroc(values, truth)}
        for name, values in scores.items()
    ]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.pivot_table("auroc", "method", "system", sort=False)
