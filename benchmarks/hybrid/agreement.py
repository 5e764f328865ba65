"""Real runs: do chains agree, do two seeds, and do the runs of one subject?"""

import numpy as np
import pandas as pd

from benchmarks.hybrid import rivals
from benchmarks.hybrid.data import CACHE, RUNS, real_run
from tvp_tvar import analyse, load
from tvp_tvar.hybrid.preparation import prepare
from tvp_tvar.hybrid.settings import HybridSettings
from tvp_tvar.shared.result import Result

CASES = [*((name,) for name in (*RUNS, "nitime")), ("between-runs",)]


def measure(name: str) -> list[dict]:
    if name == "between-runs":
        return _between_runs()
    results = [_analysed(name, seed) for seed in (1, 2)]
    first, second = (result.network["connected"].values for result in results)
    measures = {
        "worst R-hat": max(result.r_hat for result in results),
        "connections at an average scan": first.sum() / len(first),
        "Jaccard index of two seeds": (first & second).sum() / (first | second).sum(),
    }
    return [{"data": name, "measure": key, "value": value} for key, value in measures.items()]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.pivot_table("value", "measure", "data", sort=False)


def _analysed(name: str, seed: int) -> Result:
    path = CACHE / "agreement" / f"{name}_seed-{seed}.nc"
    if not path.exists():
        analyse(real_run(name), seed=seed, test_change=False, cores=1).save(path)
    return load(path)


def _between_runs() -> list[dict]:
    """The mean correlation, over the six pairs of runs, of the average coefficients at lag 1."""
    networks: dict[str, list[np.ndarray]] = {"hybrid": [], "paper": [], "least squares": []}
    for name in RUNS:
        raw = real_run(name).to_numpy()
        design = prepare(raw, HybridSettings()).design
        networks["hybrid"].append(_analysed(name, 1).network["mean"].values[:, 0].mean(axis=0))
        networks["paper"].append(rivals.paper_method(raw).mean[:, 0].mean(axis=0))
        networks["least squares"].append(np.linalg.lstsq(design.x.T, design.y.T)[0][:27].T)
    between, pairs = ~np.eye(27, dtype=bool), np.triu_indices(len(RUNS), 1)
    return [
        {
            "data": "between-runs",
            "measure": f"correlation, {method}",
            "value": np.corrcoef([network[between] for network in found])[pairs].mean(),
        }
        for method, found in networks.items()
    ]
