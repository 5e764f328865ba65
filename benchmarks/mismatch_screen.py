"""Do other readings of the paper give the time-varying rows of its DIC table? About four minutes.

Each reading changes one thing, and is judged on all three configurations at once. Nothing here
feeds back into the defaults.
"""

from typing import Any

import numpy as np
from scipy.signal import detrend

from benchmarks.series import REAL, fmri_series, show
from tvp_core import fit
from tvp_core.settings import CONFIGS
from workflow_scripts.publish.paper import paper_values

RANKS = (1, 3)
READINGS: dict[str, dict[str, Any]] = {
    "as stated": {},
    "plain Gibbs": {"scheme": "plain"},
    "q's shape a + T/2": {"q_shape": 0.51},
    "q's scale 100, not 0.01": {"q_scale": 100},
    "q ~ IG(2, 0.0001)": {"q_shape": 2, "q_scale": 1e-4},
    **{f"q held at {q:g}": {"q_shape": 1e6, "q_scale": 1e6 * q} for q in (1e-2, 1e-3, 1e-4, 1e-6)},
    "sigma2 0.5, as in its simulation": {"sigma2": 0.5},
    "detrended": {"detrend": True},
}


def gaps(y: np.ndarray, reading: dict[str, Any]) -> dict[str, dict[str, float]]:
    """Return our DICs less the paper's, in percent of the paper's, by kind and model."""
    options, printed = dict(reading), paper_values()["fmri"]["dic"]
    if options.pop("detrend", False):
        y = detrend(y, axis=0) / detrend(y, axis=0).std(axis=0, ddof=1)
    found: dict[str, dict[str, float]] = {}
    for config in CONFIGS[1:]:
        for rank in RANKS:
            dics = fit(y, config=config, rank=rank, iterations=3000, **options).dic
            for kind, dic in dics.items():
                gap = round(100 * (dic / printed[config][rank - 1] - 1), 1)
                found.setdefault(kind, {})[f"{config} {rank}"] = gap
    return found


if __name__ == "__main__":
    series, source = fmri_series()
    if source != REAL:
        raise SystemExit("This needs the paper's data in data/wehbe-subject1/.")
    rows: list[dict[str, object]] = [
        {"reading": name, "DIC": kind, "worst": max(map(abs, by_model.values())), **by_model}
        for name, reading in READINGS.items()
        for kind, by_model in gaps(series, reading).items()
    ]
    show("mismatch_screen", "Percent above the paper's DIC; one chain of 3,000 sweeps", rows)
