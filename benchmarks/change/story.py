"""Whether the network of the paper's subject 1 switches, or has states, while a story is read."""

import pandas as pd

from benchmarks.hybrid.data import DATA
from tvp_tvar import analyse, find_states, read_table
from tvp_tvar.inputs.region_sets import PAPER_REGIONS

CASES = [(27,), (90,)]


def measure(regions: int) -> list[dict]:
    tables = [read_table(path) for path in sorted(DATA.glob("wehbe-subject1/sub-1_run-*.tsv"))]
    if regions == len(PAPER_REGIONS):
        tables = [table[list(PAPER_REGIONS)] for table in tables]
    results = [analyse(table, lags=0, tr=2) for table in tables]
    states = find_states({f"sub-1_run-{run}": each for run, each in enumerate(results, 1)})
    return [
        {
            "regions": regions,
            "run": run,
            "change_p": float(result.same_scan["change_p"]),
            "switch_p": float(result.same_scan["switch_p"]),
            "switches": " ".join(map(str, result.switches()["scan"])),
            "least_visible_switch": float(result.same_scan["least_visible_switch"]),
            "states": states.attrs["count"],
            "holding_p": float(states["holding_p"].min()),
        }
        for run, result in enumerate(results, 1)
    ]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.set_index(["regions", "run"])
