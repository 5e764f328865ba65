"""Synthetic BOLD, single runs: the pairs that each method finds, ignoring direction."""

import numpy as np
import pandas as pd

from benchmarks.same_scan import peers
from benchmarks.same_scan.data import OURS, PUBLIC, simulation

CASES = [(name, method) for name in (*PUBLIC, *OURS) for method in ("tvp-tvar", "peers")]
CASES.remove(("ours, TR 0.72 s, band-passed", "peers"))  # too slow on such smooth series


def measure(name: str, method: str) -> list[dict]:
    (runs, truth), rows = simulation(name), []
    for subject, y in enumerate(runs[:10] if name in OURS else runs, 1):
        if method == "tvp-tvar":
            found = {method: peers.ours(y)}
        else:
            found = dict(zip(("PCMCI+", "PCMCI+ with lags"), peers.pcmci_plus(y), strict=True))
            found["graphical lasso"] = peers.graphical_lasso(y)
        for label, pairs in found.items():
            case = {"data": name, "method": label, "subject": subject}
            rows.append(case | counted(pairs, truth))
    return rows


def counted(found: np.ndarray, truth: np.ndarray) -> dict[str, int]:
    found = np.triu(found, 1)
    return {"links": truth.sum() // 2, "found": found.sum(), "right": (found & truth).sum()}


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    """Tabulate each method's scores on each kind of data.

    F1 is the mean over subjects; the last rows are means over the public simulations.
    """
    rows = rows.assign(f1=2 * rows["right"] / (rows["links"] + rows["found"]))
    each = rows.groupby(["data", "method"], sort=False)
    sums = each[["links", "found", "right"]].sum()
    table = each["f1"].agg(runs="size", f1="mean", f1_error="sem")
    table = table.assign(
        recall=sums["right"] / sums["links"], precision=sums["right"] / sums["found"]
    )
    public = table.loc[list(PUBLIC)].groupby("method", sort=False)
    mean = public.mean().assign(
        runs=public["runs"].sum(),
        f1_error=public["f1_error"].agg(np.linalg.norm) / len(PUBLIC),
    )
    return pd.concat([table, pd.concat({"mean of the public": mean}, names=["data"])])
