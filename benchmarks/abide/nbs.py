"""Our components beside those of bctpy's `nbs_bct`, which takes two groups and no covariates.

The subsets are of people who have every region.
"""

from contextlib import redirect_stdout

import bct
import numpy as np
import pandas as pd

from benchmarks.abide.data import drawn, generator, people, results
from tvp_tvar import group_test
from tvp_tvar.groups.family_wise import COMPONENT_T

REGIONS, PERMUTATIONS = 40, 500  # bctpy tests each pair in a Python loop
CASES = [(subset,) for subset in range(6)]


def measure(subset: int) -> list[dict]:
    table = drawn(generator("nbs", subset), len(people()))
    whole = [name for name in table.index if "all_regions" not in results()[name].data.attrs]
    table = table.loc[whole[:200]]
    matrices = {name: results()[name].correlation()[-REGIONS:, -REGIONS:] for name in table.index}
    ours = group_test(matrices, participants=table, by="group")
    first, second = (ours["effects"][ours["group"] == g].values.T for g in ("autism", "control"))
    try:
        with redirect_stdout(None):
            p, theirs, _ = bct.nbs_bct(first, second, COMPONENT_T, PERMUTATIONS, seed=subset)
    except bct.BCTParamError:  # which is its answer when no pair passes the threshold
        p, theirs = np.ones(1), np.zeros((REGIONS, REGIONS))
    numbers = ours["component"].values
    matched = len(set(zip(numbers.ravel(), theirs.ravel(), strict=True))) == len(np.unique(numbers))
    return [
        {
            "subset": subset,
            "same components": matched and np.array_equal(numbers > 0, theirs > 0),
            "pairs in the largest": int((numbers == 1).sum()) // 2,
            "our p": float(ours["component_p"].min()),
            "bctpy's p": p.min(),
        }
    ]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.set_index("subset")
