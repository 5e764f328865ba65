"""How often the change test rejects, and a switch is named. Only NetSim 22's connections change."""

import numpy as np
import pandas as pd

from benchmarks.same_scan.data import OURS, PUBLIC, bursts, generator, simulation, strangers
from tvp_tvar import analyse
from tvp_tvar.shared.conventions import LEVEL

DISTURBED = ("step in one variance", "step in all variances", "motion spikes", "censored")
UNRELATED = ("different children", "different children, censored")
CASES = [(kind,) for kind in (*PUBLIC, *DISTURBED, *UNRELATED, *OURS, "NetSim 22, censored")]
_RUNS = 100


def measure(kind: str) -> list[dict]:
    rng, rows = generator("change", kind), []
    for number, y in enumerate(_runs(kind, rng), 1):
        censor = bursts(rng, len(y)) if "censored" in kind else None
        result = analyse(y, lags=0, seed=number, censor=censor)
        p, switches = float(result.same_scan["change_p"]), len(result.switches())
        rows.append({"kind": kind, "run": number, "p": p, "switches": switches})
    return rows


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    flags = pd.DataFrame(
        {"runs": 1, "rejected": rows["p"] <= LEVEL, "switch": rows["switches"] > 0}
    )
    table = flags.groupby(rows["kind"], sort=False).sum()
    table.loc["all steady"] = table.drop(["NetSim 22", "NetSim 22, censored"]).sum()
    return table.assign(share=table["rejected"] / table["runs"])


def _runs(kind: str, rng: np.random.Generator) -> list[np.ndarray]:
    if kind in UNRELATED:
        return [strangers(rng) for _ in range(_RUNS)]
    if kind not in DISTURBED:
        return simulation(kind.removesuffix(", censored"))[0]
    steady = [y for name in PUBLIC if name[-2:] not in ("22", " 4") for y in simulation(name)[0]]
    return [_disturbed(steady[n], kind, rng) for n in rng.choice(len(steady), _RUNS, False)]


def _disturbed(y: np.ndarray, kind: str, rng: np.random.Generator) -> np.ndarray:
    """Return a steady run with a step in its size, or with spikes.

    A step multiplies the size by 2 to 4. A spike moves all regions by about 4 SDs.
    """
    y, (scans, regions) = (y - y.mean(axis=0)) / y.std(axis=0), y.shape
    if kind.startswith("step"):
        columns = slice(None) if "all" in kind else rng.integers(regions)
        y[rng.integers(scans // 4, 3 * scans // 4) :, columns] *= rng.uniform(2, 4)
    elif kind == "motion spikes":
        spikes = rng.choice([-1, 1], (5, 1)) * rng.normal(4, 2, (5, regions))
        y[rng.choice(scans, 5, replace=False)] += spikes
    return y
