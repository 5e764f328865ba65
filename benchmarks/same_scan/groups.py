"""Synthetic BOLD, separate groups of 20 subjects: the pairs that `group_test` finds."""

import pandas as pd

from benchmarks.same_scan.data import OURS, PUBLIC, simulation
from benchmarks.same_scan.networks import counted
from tvp_tvar import analyse, group_test

CASES = [(name,) for name in (*PUBLIC, *OURS)]
SIZE = 20


def measure(name: str) -> list[dict]:
    (runs, truth), rows = simulation(name), []
    for start in range(0, len(runs) - SIZE + 1, SIZE):
        results = [analyse(y, lags=0, test_change=False) for y in runs[start : start + SIZE]]
        found = group_test(results, network="same_scan")["significant"].values
        rows.append({"data": name, "groups": 1} | counted(found, truth))
    return rows


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    table = rows.groupby("data", sort=False).sum()
    table.loc["all the public"] = table.loc[list(PUBLIC)].sum()
    return table
