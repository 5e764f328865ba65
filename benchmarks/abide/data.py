"""ABIDE's people, each analysed once, and studies drawn from them."""

import pickle
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from benchmarks.hybrid.data import DATA
from benchmarks.series import RESULTS
from tvp_core.settings import seed_from
from tvp_tvar import analyse, group_test
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.shared.files import atomic_path

ADJUST = ["site", "mean_fd", "age", "sex"]
PERMUTATIONS = 199


def generator(*labels: str | int) -> np.random.Generator:
    return np.random.default_rng(seed_from("abide benchmark", *labels))


@cache
def people() -> pd.DataFrame:
    return pd.read_csv(DATA / "abide/participants.tsv", sep="\t", index_col="participant_id")


@cache
def results(start: float = 0, end: float = 1) -> dict[str, Analysis]:
    """Analyse this part of each person's run, or read what an earlier process kept of that."""
    path = RESULTS / f"abide/results-{start:g}-{end:g}.pickle"
    if not path.exists():
        with np.load(DATA / "abide/series.npz") as file:
            runs = {name: pd.DataFrame(file[name]).add_prefix("R") for name in file}
        parts = {name: y[round(start * len(y)) : round(end * len(y))] for name, y in runs.items()}
        analysed = {name: analyse(y, lags=0, test_change=False) for name, y in parts.items()}
        with atomic_path(path) as partial:
            partial.write_bytes(pickle.dumps(analysed))
    return pickle.loads(path.read_bytes())


def drawn(rng: np.random.Generator, size: int) -> pd.DataFrame:
    """Return the rows of so many people, chosen at random."""
    return people().iloc[rng.permutation(len(people()))[:size]].copy()


def tested(entries: dict[str, Any], table: pd.DataFrame, seed: int, **design: Any) -> xr.Dataset:
    """Call `group_test` as a user would, on the entries of the people in the table."""
    options: dict[str, Any] = {"network": "correlation", "by": "group", "adjust": ADJUST} | design
    chosen = {name: entries[name] for name in table.index}
    return group_test(chosen, participants=table, permutations=PERMUTATIONS, seed=seed, **options)


def levels(found: xr.Dataset) -> dict[str, bool]:
    """Tell, for each level of a result, whether anything was found there."""
    names = {
        "whole": "whole_p",
        "pairs": "p",
        "q": "q",
        "NBS": "component_p",
        "systems": "system_p",
    }
    return {level: bool(found[name].min() <= LEVEL) for level, name in names.items()}
