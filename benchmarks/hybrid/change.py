"""How often the change test rejects at its 5% level, on steady runs and on switching ones."""

import numpy as np
import pandas as pd

from benchmarks.hybrid.data import LISTENERS, RUNS, real_run
from benchmarks.hybrid.synthetic import SHAPES, VARIANCES, synthetic_run
from tvp_core.settings import seed_from
from tvp_tvar.hybrid.lagged.change_test import run_change_test
from tvp_tvar.hybrid.preparation import prepare
from tvp_tvar.hybrid.settings import HybridSettings
from tvp_tvar.shared.conventions import LEVEL

_STRENGTHS = {"switching": 1.0, "switching at half strength": 0.5, "switching at a quarter": 0.25}
# The kind of run, its series, and how many such runs there are.
_CELLS = [
    *((kind, 8, 30) for kind in (*VARIANCES, "censored", "joined")),
    *((kind, 27, 10) for kind in VARIANCES),
    ("strangers", 6, 80),
    ("strangers censored", 6, 40),
    ("strangers joined", 6, 40),
    ("strangers", 27, 20),
    *((kind, 8, 10) for kind in _STRENGTHS),
    ("switching", 27, 10),
]
# The test's allowance was chosen on the runs numbered from 0, so it is judged on others.
CASES = [(kind, series, 100 + k) for kind, series, runs in _CELLS for k in range(runs)]
_SCANS = 300
# Once two of 39 surrogates reach the run's score p is above 0.05, so more cannot alter the verdict.
_DECIDED = 2


def measure(kind: str, n_series: int, number: int) -> list[dict]:
    rng = np.random.default_rng(seed_from("change", kind, n_series, number))
    if kind.startswith("strangers"):
        y = _strangers(rng, n_series)
    else:
        real = real_run(RUNS[number % 4]).sample(n_series, axis=1, random_state=rng).to_numpy()
        shape = "chain" if kind in _STRENGTHS else rng.choice(list(SHAPES))
        options = (_STRENGTHS.get(kind, 1), kind if kind in VARIANCES else "real")
        y, _ = synthetic_run(real, shape, kind in _STRENGTHS, int(rng.integers(2**32)), *options)
    censor = rng.random(len(y)) < 0.05 if kind.endswith("censored") else None
    runs = [y]
    if kind.endswith("joined"):
        runs = [part * rng.uniform(0.5, 2, n_series) for part in np.array_split(y, 3)]
    settings = HybridSettings(seed=number)
    run = prepare(runs, settings, None if censor is None else [censor])
    test = run_change_test(run, settings, cores=1, enough=_DECIDED)
    case = {"kind": kind, "series": n_series, "number": number}
    return [case | {"score": test.size, "surrogates": len(test.surrogates), "p": test.p}]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    groups = rows.assign(rejected=rows["p"] <= LEVEL).groupby(["kind", "series"], sort=False)
    return groups.agg(runs=("p", "size"), rejected=("rejected", "sum"), median_p=("p", "median"))


def _strangers(rng: np.random.Generator, n_series: int) -> np.ndarray:
    """Return one real region from each of several listeners, from different
    points of their story.
    """
    columns = []
    for listener in rng.choice(LISTENERS, n_series, replace=False):
        run = real_run(listener).to_numpy()
        columns.append(run[rng.integers(len(run) - _SCANS) :, rng.integers(run.shape[1])][:_SCANS])
    return np.column_stack(columns)
