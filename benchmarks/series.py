"""The series that the benchmarks run on, and how their results are shown."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from tvp_core import read_table
from tvp_tvar.inputs.region_sets import PAPER_REGIONS

RESULTS = Path("results/benchmarks")
REAL = "subject 1, run 1"


def fmri_series() -> tuple[np.ndarray, str]:
    """Return 325 scans of 27 standardised regions, and what they are: real where the data is at
    hand.
    """
    file = Path(os.environ.get("TVP_TEST_DATA", "data"), "wehbe-subject1/sub-1_run-1.tsv")
    if not file.exists():
        return synthetic_series(325, 27), "synthetic series"
    return _standardised(read_table(file)[list(PAPER_REGIONS)].to_numpy()), REAL


def synthetic_series(rows: int, n_series: int, seed: int = 0) -> np.ndarray:
    """Return noisy mixtures of a few persistent sources."""
    generator = np.random.default_rng(seed)
    sources = generator.normal(size=(rows, 6))
    for row in range(1, rows):
        sources[row] += 0.8 * sources[row - 1]
    noise = generator.normal(size=(rows, n_series))
    return _standardised(sources @ generator.normal(0, 0.5, (6, n_series)) + noise)


def _standardised(y: np.ndarray) -> np.ndarray:
    return (y - y.mean(axis=0)) / y.std(axis=0, ddof=1)


def show(name: str, title: str, rows: list[dict[str, object]]) -> None:
    """Print a table and keep it as results/benchmarks/NAME.tsv."""
    table = pd.DataFrame(rows)
    RESULTS.mkdir(parents=True, exist_ok=True)
    table.to_csv(RESULTS / f"{name}.tsv", sep="\t", index=False)
    print(f"\n{title}\n{table.to_string(index=False)}", flush=True)
