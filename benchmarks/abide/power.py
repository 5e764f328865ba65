"""In how many random subsets of ABIDE each test finds autism, or age. All are adjusted alike."""

import pandas as pd

from benchmarks.abide.data import drawn, generator, levels, results, tested

SUBSETS = 100
CASES = [("group", 100), ("group", 200), ("age", 100)]


def measure(by: str, size: int) -> list[dict]:
    rng, rows = generator("power", by, size), []
    for number in range(SUBSETS):
        table = drawn(rng, size)
        found = levels(tested(results(), table, number, by=by))
        direct = levels(tested(results(), table, number, by=by, network="same_scan"))
        rows.append({"by": by, "people": size} | found | {"pairs of strength": direct["pairs"]})
    return rows


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    each = rows.groupby(["by", "people"], sort=False)
    return each.sum().assign(subsets=each.size())
