"""In how many steady studies of 12 runs `find_states` rightly finds no states."""

import pandas as pd

from benchmarks.same_scan.data import OURS, bursts, generator, simulation, strangers
from tvp_tvar import analyse, find_states

_SIMULATED = ("NetSim 2", "NetSim 4", "NetSim 23", "feedbacks 4", *list(OURS)[:2])
CASES = [(kind,) for kind in (*_SIMULATED, "different children", "different children, censored")]
_STUDIES, _RUNS = 15, 12


def measure(kind: str) -> list[dict]:
    rng, rows = generator("steady states", kind), []
    for study in range(_STUDIES):
        if kind in _SIMULATED:
            pool = simulation(kind)[0]
            runs = [pool[place] for place in rng.permutation(len(pool))[:_RUNS]]
        else:
            runs = [strangers(rng) for _ in range(_RUNS)]
        results = [
            analyse(
                y, 0, test_change=False, censor=bursts(rng, len(y)) if "censored" in kind else None
            )
            for y in runs
        ]
        rows.append({"kind": kind, "states": find_states(results, seed=study).attrs["count"]})
    return rows


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    flags = pd.DataFrame({"studies": 1, "without states": rows["states"] == 1})
    table = flags.groupby(rows["kind"], sort=False).sum()
    table.loc["all"] = table.sum()
    return table
