"""The real runs of the benchmark, and where its finished cases are kept."""

import os
from pathlib import Path

import pandas as pd

from benchmarks.series import RESULTS
from tvp_tvar import read_table
from tvp_tvar.hybrid.settings import SAMPLER_VERSION
from tvp_tvar.inputs.region_sets import PAPER_REGIONS

CACHE = RESULTS / f"hybrid-{SAMPLER_VERSION}"
DATA = Path(os.environ.get("TVP_TEST_DATA", "data"))
RUNS = ("run-1", "run-2", "run-3", "run-4")


def real_run(name: str) -> pd.DataFrame:
    """`nitime`, a run of subject 1, or with `-other` 27 regions of it that the paper leaves out."""
    if name == "nitime":
        return read_table("resources/nitime/fmri_timeseries.csv").iloc[:, 3:]
    table = read_table(DATA / f"wehbe-subject1/sub-1_{name.removesuffix('-other')}.tsv")
    if name.endswith("-other"):
        return table.drop(columns=list(PAPER_REGIONS)).iloc[:, :54:2]
    return table[list(PAPER_REGIONS)]
