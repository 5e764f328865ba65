"""The real runs of the benchmark, and where its finished cases are kept."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.series import RESULTS
from tvp_tvar import read_table
from tvp_tvar.hybrid.preparation import prepare
from tvp_tvar.hybrid.settings import SAMPLER_VERSION, HybridSettings
from tvp_tvar.inputs.region_sets import PAPER_REGIONS

CACHE = RESULTS / f"hybrid-{SAMPLER_VERSION}"
DATA = Path(os.environ.get("TVP_TEST_DATA", "data"))
RUNS = ("run-1", "run-2", "run-3", "run-4")
# Listener 33's series are constant.
LISTENERS = [
    f"alice-{path.name[:3]}"
    for path in sorted(DATA.glob("alice/*-timecourses.txt"))
    if path.name[:3] != "s33"
]
READERS = [f"rhyme-{path.name[:6]}" for path in sorted(DATA.glob("rhyme/sub*.txt"))]


def real_run(name: str) -> pd.DataFrame:
    """Return a real run: `nitime`, a listener, a reader, or a run of subject 1.

    With `-other`, that run has 27 regions which the paper leaves out.
    """
    if name in LISTENERS:
        return pd.DataFrame(
            np.loadtxt(DATA / f"{name.replace('-', '/')}-timecourses.txt")
        ).add_prefix("region")
    if name in READERS:
        return read_table(next(DATA.glob(f"{name.replace('-', '/')}.*"))).drop(columns="I")
    if name == "nitime":
        return read_table("resources/nitime/fmri_timeseries.csv").iloc[:, 3:]
    table = read_table(DATA / f"wehbe-subject1/sub-1_{name.removesuffix('-other')}.tsv")
    if name.endswith("-other"):
        return table.drop(columns=list(PAPER_REGIONS)).iloc[:, :54:2]
    return table[list(PAPER_REGIONS)]


def without_drift(raw: np.ndarray | pd.DataFrame) -> np.ndarray:
    """Return the z-scores that the hybrid fits, which every rival is given too."""
    return prepare(raw, HybridSettings()).series
