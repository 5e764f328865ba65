"""In how many studies with nothing to find each level of the test finds something.

A study is 80 people of ABIDE, whose tested column is shuffled within each site.
"""

import numpy as np
import pandas as pd
import xarray as xr

from benchmarks.abide.data import ADJUST, drawn, generator, levels, people, results, tested

STUDIES, PEOPLE, _BATCH = 500, 80, 100
DESIGNS = (
    *("group", "covariate", "three groups", "interaction", "families"),
    *("visits and dropouts", "one group cut to 60%"),
)
CASES = [(design, batch) for batch in range(STUDIES // _BATCH) for design in DESIGNS]


def measure(design: str, batch: int) -> list[dict]:
    rng = generator("errors", design, batch)
    return [{"design": design} | levels(_study(design, rng, seed)) for seed in range(_BATCH)]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    each = rows.groupby("design", sort=False)
    return each.sum().assign(studies=each.size())


def _study(design: str, rng: np.random.Generator, seed: int) -> xr.Dataset:
    table = drawn(rng, PEOPLE // 2 if design == "families" else PEOPLE)
    by = "age" if design == "covariate" else "group"
    if design == "three groups":
        table["group"] = rng.choice(list("abc"), len(table), p=[0.5, 0.3, 0.2])
    table[by] = table.groupby("site")[by].transform(rng.permutation)
    if design == "interaction":
        return tested(results(), table, seed, by="group*age")
    if design == "families":
        # The halves of one person's run stand in for identical twins.
        table = pd.concat([table.assign(family=table.index)] * 2)
        entries = {f"{n}{half}": _half(half)[n] for half in "ab" for n in people().index}
        table.index += np.repeat(["a", "b"], len(table) // 2)
        return tested(entries, table, seed, families="family")
    if design == "visits and dropouts":
        later = {name: _half("b")[name] for name in table.index[PEOPLE // 10 :]}
        rows = pd.concat([table.assign(visit=1), table.assign(visit=2, age=table["age"] + 1)])
        return tested(_half("a"), rows, seed, minus=later)
    entries = results()
    if design == "one group cut to 60%":
        entries = entries | {n: results(0, 0.6)[n] for n in table.index[table["group"] == "autism"]}
    return tested(entries, table, seed, by=by, adjust=ADJUST)


def _half(which: str) -> dict:
    return results(0, 0.5) if which == "a" else results(0.5, 1)
