"""False findings in steady synthetic runs of independent regions, half of which a task activates.

Each region answers at its own delay, by one to three standard deviations, and with another shape
of response than the analysis assumes. The task is given as events, or as a regressor of 0 and 1.
"""

from itertools import product

import numpy as np
import pandas as pd
from nilearn.glm.first_level import compute_regressor
from scipy import signal

from benchmarks.denoising import TR, slow_series
from benchmarks.same_scan.data import generator
from tvp_tvar import analyse, find_states
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.shared.conventions import LEVEL

CASES = list(product(("events", "regressor"), ("band-passed", "unfiltered"), (6, 20, 50, 100)))
_RUNS, _SCANS, _REGIONS = 20, 400, 20
BAND_PASS = signal.butter(5, [0.01, 0.1], "band", fs=1 / TR, output="sos")


def measure(given: str, band: str, seconds: int) -> list[dict]:
    rng = generator("activated", given, band, str(seconds))
    results = [activated_run(rng, given, band, seconds) for _ in range(_RUNS)]
    return [
        {
            "given": given,
            "band": band,
            "seconds": seconds,
            "runs": _RUNS,
            "connection": sum(bool(each.same_scan["connected"].any()) for each in results),
            "change": sum(float(each.same_scan["change_p"]) <= LEVEL for each in results),
            "switch": sum(len(each.switches()) > 0 for each in results),
            "studies": 1,
            "states": int(find_states(results).attrs["count"] > 1),
        }
    ]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.drop(columns="seconds").groupby(["given", "band"], sort=False).sum()


def activated_run(rng: np.random.Generator, given: str, band: str, seconds: int) -> Analysis:
    """Analyse a run in whose second half a task comes and goes, in blocks of so many seconds."""
    times = TR * np.arange(_SCANS)
    onsets = np.arange(times[_SCANS // 2] + 20, times[-10], max(2 * seconds, 24))
    y = slow_series(rng, _SCANS, _REGIONS)
    y /= y.std(axis=0)
    for region in range(_REGIONS // 2):
        blocks = np.broadcast_arrays(onsets + rng.uniform(-1.5, 2.5), seconds, 1)
        response = compute_regressor(np.array(blocks), "glover", times)[0][:, 0]
        y[:, region] += rng.uniform(1, 3) * response
    if band == "band-passed":
        y = signal.sosfiltfilt(BAND_PASS, y, axis=0)
    if given == "events":
        events = pd.DataFrame({"onset": onsets, "duration": seconds, "trial_type": "task"})
        return analyse(y, lags=0, tr=TR, events=events)
    since_onsets = times[:, None] - onsets
    is_on = ((since_onsets >= 0) & (since_onsets < seconds)).any(axis=1)
    return analyse(y, lags=0, tr=TR, regressors=is_on.astype(float))
