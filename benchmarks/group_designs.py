"""How often a comparison with nothing to find gives any p <= 0.05, for each kind of design.

Subjects are drawn at random from a pool and given the rows of a made-up participants table, so no
group truly differs. What the sites, the ages and the spreads do to their networks is synthetic.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.group_errors import fitted_pool
from tvp_tvar import analyse, read_table
from tvp_tvar.groups.arrangements import arrangements_of
from tvp_tvar.groups.design import design_of
from tvp_tvar.groups.family_wise import column_tests
from tvp_tvar.groups.subjects import subject_networks
from tvp_tvar.shared.conventions import LEVEL

PERMUTATIONS, REAL_REGIONS = 99, 30
# The column that is tested, those adjusted for, and the one whose subjects vary twice as much.
DESIGNS = {
    "Equal groups": ("group", [], None),
    "Equal groups, matched on 4 sites": ("group", ["site"], None),
    "The same, and one site varies twice as much": ("group", ["site"], "first_site"),
    "Equal groups, confounded with 3 sites": ("group", ["centre"], None),
    "Equal groups, confounded with age and sites": ("group", ["age", "centre"], None),
    "The same, and one group varies twice as much": ("group", ["age", "centre"], "group"),
    "A quarter against the rest": ("few", [], None),
    "The same, and the quarter varies twice as much": ("few", [], "few"),
    "A skewed covariate, given group and sites": ("age", ["group", "site"], None),
    "The same, and the older half varies twice as much": ("age", ["group", "site"], "old"),
}


def participants(rng: np.random.Generator, size: int) -> pd.DataFrame:
    number = np.arange(size)
    group = number >= size // 2
    age = group + rng.gamma(2, 0.7, size)
    # Half of each group comes from a centre of its own, and the others from all three.
    centre = np.where(number % 2, number % 3, 2 * group)
    columns = {"group": group, "few": number < size // 4, "age": age, "old": age > np.median(age)}
    columns |= {"site": number % 4, "first_site": number % 4 == 0, "centre": centre}
    return pd.DataFrame(columns, number.astype(str))


def false_rate(pool: np.ndarray, design: str, size: int, studies: int) -> float:
    """Return the share of null studies with a finding, drawn from a (subject, lag, pair) pool."""
    by, adjust, varied = DESIGNS[design]
    rng, pool, found = np.random.default_rng(1), pool - pool.mean(axis=0), 0
    for study in range(studies):
        if study % 50 == 0:
            table = participants(rng, size)
            tested = design_of(list(table.index), table, by, adjust, ["site", "centre"])
            spread = 1 + (table[varied].to_numpy()[:, None, None] if varied else 0)
        effects = spread * pool[rng.permutation(len(pool))[:size]]
        for name in adjust:
            terms = table[[name]] if name == "age" else pd.get_dummies(table[name])
            shifts = rng.normal(size=(terms.shape[1], *pool.shape[1:])) * pool.std(axis=0)
            effects += np.tensordot(terms.to_numpy(float), shifts, 1)
        arrangements = arrangements_of(tested, PERMUTATIONS, study)
        tests = column_tests(effects, tested, arrangements, sparse=True)
        found += tests.at_leading()["p"].min() <= LEVEL
    return found / studies


def main(cni: Path, folder: Path, studies: int) -> None:
    lagged = fitted_pool("connected", folder)["networks"].values
    children = (
        analyse(read_table(path, transpose=True).iloc[:, :REAL_REGIONS], 0, test_change=False)
        for path in sorted(cni.glob("sub-*.csv"))
    )
    real = subject_networks(children, "same_scan").values()
    pools = {
        "lagged, synthetic": (lagged, (12, 24, 60)),
        "same-scan, real": (real, (12, 24, 40)),
    }
    rates = {
        (name, size): {design: 100 * false_rate(pool, design, size, studies) for design in DESIGNS}
        for name, (pool, sizes) in pools.items()
        for size in sizes
    }
    print(f"Per cent of {studies} studies each\n{pd.DataFrame(rates).round(1).to_string()}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cni", type=Path, help="the folder that holds sub-044_aal.csv and so on")
    parser.add_argument("--folder", type=Path, default=Path("results/benchmarks/groups"))
    parser.add_argument("--studies", type=int, default=1000)
    main(**vars(parser.parse_args()))
