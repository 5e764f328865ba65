"""A planted link switches on or off once. Is its pair named, and is the time right?"""

import numpy as np
import pandas as pd

from benchmarks.same_scan.data import bold, generator, random_weights, simulation, strangers
from tvp_tvar import analyse
from tvp_tvar.shared.conventions import LEVEL

BACKGROUNDS = ("NetSim 2", "feedbacks 4", "ours, TR 2 s", "different children")
# While it is on, the link alone would give this correlation.
CASES = [(background, correlation) for background in BACKGROUNDS for correlation in (0.4, 0.6, 0.8)]
_RUNS = 20


def measure(background: str, correlation: float) -> list[dict]:
    rng, rows = generator("switch", background), []
    for number in range(_RUNS):
        y = _background(background, number, rng)
        y = (y - y.mean(axis=0)) / y.std(axis=0)
        apart = np.argwhere(np.triu(np.abs(np.corrcoef(y.T)), 1) + np.tri(y.shape[1]) < 0.3)
        if not len(apart):
            continue
        sender, receiver = rng.choice(apart)
        time = rng.integers(len(y) // 3, 2 * len(y) // 3)
        on = (np.arange(len(y)) >= time) == number % 2
        y[on, receiver] = (
            np.sqrt(1 - correlation**2) * y[on, receiver] + correlation * y[on, sender]
        )
        found = analyse(y, lags=0, seed=number).same_scan
        named, error = bool(found["changing"][sender, receiver]), np.nan
        if named:
            pair = (found["first"] == f"y{sender + 1}") & (found["second"] == f"y{receiver + 1}")
            edges = np.flatnonzero(np.diff(found["direction"][pair].values[0])) + 1
            error = np.abs(edges - time).max() if len(edges) else np.inf
        case = {"background": background, "correlation": correlation, "scans": len(y)}
        others = int(found["changing"].sum()) // 2 - named
        answer = {"rejected": float(found["change_p"]) <= LEVEL, "named": named, "others": others}
        least = float(found["least_visible_switch"])
        rows.append(case | answer | {"error": error, "least_visible": least})
    return rows


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    """Count the runs in which the pair was named and timed.

    The error is in scans, and is that of the farthest edge that is reported.
    """
    each = rows.assign(within_15=rows["error"] <= 15).groupby(["background", "correlation"])
    sums = each[["rejected", "named", "within_15", "others"]].sum()
    return sums.assign(
        runs=each.size(),
        median_error=each["error"].median(),
        said_visible=each["least_visible"].median(),
    )


def _background(name: str, number: int, rng: np.random.Generator) -> np.ndarray:
    if name == "different children":
        return strangers(rng, 10)
    if name.startswith("ours"):
        return bold(rng, random_weights(rng, 30), 600, 2.0)
    return simulation(name)[0][number].copy()
