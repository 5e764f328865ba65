"""The 12 people of data/multitask, who change task seven times at known scans."""

from functools import cache

import numpy as np
import pandas as pd

from benchmarks.hybrid.data import DATA
from tvp_tvar import analyse
from tvp_tvar.hybrid.result import Analysis

TR = 1.5


@cache
def runs() -> dict[str, np.ndarray]:
    with np.load(DATA / "multitask/series.npz") as file:
        return {name: file[name].astype(float) for name in file}


def events() -> pd.DataFrame:
    return pd.read_csv(DATA / "multitask/events.tsv", sep="\t")


@cache
def blind_results() -> dict[str, Analysis]:
    """Analyse each run without telling the analysis of any task."""
    return {name: analyse(y, lags=0, tr=TR) for name, y in runs().items()}


def task_of_scans(scans: int) -> np.ndarray:
    """Return each scan's task, or "" during the instructions between two."""
    tasks, seconds = np.full(scans, "", object), TR * np.arange(scans)
    for onset, duration, name in events().to_numpy():
        tasks[(seconds >= onset) & (seconds < onset + duration)] = name
    return tasks
