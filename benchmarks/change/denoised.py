"""False findings in steady synthetic runs from which real people's head motion was regressed out.

The motion is that of the listeners in data/alice, expanded to 24 terms, with 8 of noise besides.
The confounds are given to `analyse`, filtered as the series are or not at all, or else they are
removed beforehand and never seen by it.
"""

from itertools import product

import numpy as np
import pandas as pd
from scipy import signal

from benchmarks.change.activated import BAND_PASS
from benchmarks.denoising import slow_series
from benchmarks.hybrid.data import DATA
from benchmarks.same_scan.data import generator
from tvp_tvar import analyse
from tvp_tvar.shared.conventions import LEVEL

CASES = list(product(("given", "removed beforehand"), ("band-passed", "unfiltered"), (150, 360)))
CASES += [("given unfiltered", "band-passed", scans) for scans in (150, 360)]
_RUNS, _REGIONS, _SHARED = 56, 100, 6


def measure(confounds: str, band: str, scans: int) -> list[dict]:
    rng, rows = generator("real motion", confounds, band, str(scans)), []
    motions = [np.loadtxt(path)[-scans:] for path in sorted(DATA.glob("alice/*-motion.txt"))]
    for number in range(_RUNS):
        motion = motions[number % len(motions)]
        motion = np.hstack([motion, np.diff(motion, axis=0, prepend=motion[:1])])
        terms = np.hstack([motion, motion**2, slow_series(rng, scans, 8)])
        terms = (terms - terms.mean(axis=0)) / terms.std(axis=0)
        shared = slow_series(rng, scans, _SHARED) @ rng.normal(0, 0.5, (_SHARED, _REGIONS))
        y = shared + slow_series(rng, scans, _REGIONS)
        if band == "band-passed":
            y = signal.sosfiltfilt(BAND_PASS, y, axis=0)
            if confounds != "given unfiltered":
                terms = signal.sosfiltfilt(BAND_PASS, terms, axis=0)
        if confounds.startswith("given"):
            result = analyse(y, lags=0, seed=number, confounds=terms)
        else:
            result = analyse(y - terms @ np.linalg.lstsq(terms, y)[0], lags=0, seed=number)
        rows.append(
            {"confounds": confounds, "band": band, "scans": scans, "runs": 1}
            | {"change": float(result.same_scan["change_p"]) <= LEVEL}
            | {"switch": len(result.switches()) > 0}
        )
    return rows


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.groupby(["confounds", "band", "scans"], sort=False).sum()
