"""Real runs: do the chains agree, and do the seeds?"""

from itertools import combinations

import pandas as pd

from benchmarks.hybrid.data import RUNS, real_run
from tvp_tvar import analyse

# The last three played no part in shaping the sampler or its priors.
CASES = [(name,) for name in ("nitime", *RUNS, "run-2-other", "alice-s18", "rhyme-sub001")]
_SEEDS = range(1, 6)


def measure(name: str) -> list[dict]:
    results = [analyse(real_run(name), seed=seed, test_change=False, cores=1) for seed in _SEEDS]
    found = [result.network["connected"].values for result in results]
    overlaps = [
        (a & b).sum() / (a | b).sum() if (a | b).any() else 1 for a, b in combinations(found, 2)
    ]
    measures: dict[str, list] = {
        "R-hat": [result.r_hat for result in results],
        "sweeps a chain": [result.iterations for result in results],
        "connections at an average scan": [each.sum() / len(each) for each in found],
        "Jaccard index of two seeds": overlaps,
    }
    return [
        {"data": name, "measure": key, "value": float(value)}
        for key, values in measures.items()
        for value in values
    ]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.groupby(["measure", "data"], sort=False)["value"].agg(["min", "mean", "max"])
