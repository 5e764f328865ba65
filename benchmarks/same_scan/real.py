"""Real runs: twins in the two hemispheres should be linked, and different people should not."""

import numpy as np
import pandas as pd

from benchmarks.hybrid.data import DATA, RUNS, real_run
from benchmarks.same_scan.data import bursts, children, generator, strangers
from benchmarks.same_scan.peers import ours
from tvp_tvar import read_table

CASES = [
    ("subject 1, 27 regions",),
    ("subject 1, 90 regions",),
    ("children",),
    ("strangers",),
    ("censored",),
]
_DRAWS = 200


def measure(name: str) -> list[dict]:
    if name in ("strangers", "censored"):
        rng, censored = generator("strangers"), name == "censored"
        runs = [strangers(rng) for _ in range(_DRAWS)]
        label = "30 regions of different children" + (", censored" if censored else "")
        return [_row(label, y, [], bursts(rng, len(y)) & censored) for y in runs]
    if name == "children":  # in AAL's order a left region is followed by its right twin
        return [
            _row("cni, 90 regions", y, [(n, n + 1) for n in range(0, 90, 2)]) for y in children()
        ]
    rows = []
    for run in RUNS:
        table = (
            real_run(run) if "27" in name else read_table(DATA / f"wehbe-subject1/sub-1_{run}.tsv")
        )
        place = table.columns.get_loc
        twins = [(place(left), place(left[:-1] + "R")) for left in table if left.endswith("_L")]
        rows.append(_row(name, table.to_numpy(), twins))
    return rows


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    each = rows.groupby("data", sort=False)
    return (
        each[["twins", "twins_linked"]].sum().assign(runs=each.size(), links=each["links"].mean())
    )


def _row(
    name: str, y: np.ndarray, twins: list[tuple[int, int]], censor: np.ndarray | None = None
) -> dict:
    found = ours(y, censor)
    linked = sum(int(found[pair]) for pair in twins)
    return {"data": name, "links": found.sum() // 2, "twins": len(twins), "twins_linked": linked}
