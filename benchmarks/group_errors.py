"""The group tests' error rates and power, on studies drawn from pools of synthetic subjects.

Each subject is fitted once, with one short chain, and kept in the folder given.
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from benchmarks.group_subjects import NETWORK, PLANTED, SERIES, SWITCHING, WEAK, synthetic_subject
from tvp_tvar import analyse
from tvp_tvar.groups.arrangements import arrangements_of
from tvp_tvar.groups.design import GroupDesign, design_of
from tvp_tvar.groups.family_wise import column_tests
from tvp_tvar.groups.kinds import LAGGED
from tvp_tvar.groups.subjects import as_matrices, subject_networks
from tvp_tvar.groups.timing import subject_paths, timing_test
from tvp_tvar.hybrid.settings import SAMPLER_VERSION
from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.shared.storage import write_tree

POOL_SIZES = {"unconnected": 160, "connected": 160, "planted": 60}
SHORT: dict[str, Any] = {"chains": 1, "iterations": 240, "burn_in": 80, "max_iterations": 240}
PERMUTATIONS = 199


def fitted_pool(name: str, folder: Path) -> xr.Dataset:
    path = folder / f"{name}-pairs-sampler-{SAMPLER_VERSION}.nc"
    if not path.exists():
        results = [
            analyse(synthetic_subject(name, k), seed=k, test_change=False, cores=1, **SHORT)
            for k in range(POOL_SIZES[name])
        ]
        networks = ("subject", "lag", "pair"), subject_networks(results).values()
        pool = xr.Dataset({"networks": networks, "paths": subject_paths(results, LAGGED)[0]})
        write_tree(xr.DataTree(pool.drop_attrs()), path)
    pool = xr.load_dataset(path)
    for values in pool.values():
        values.attrs.update(network="lagged", runs=[])
    return pool


class Studies:
    """Each method draws a study, without replacement, and returns what its test finds."""

    def __init__(self, folder: Path, by_p_alone: bool) -> None:
        self.by_p_alone = by_p_alone
        self.pools = {name: fitted_pool(name, folder) for name in POOL_SIZES}
        self.rng = np.random.default_rng(1)

    def mean(self, pool: str, size: int) -> np.ndarray:
        return self._found(self._drawn(pool, size)["networks"])

    def groups(self, size: int) -> np.ndarray:
        return self._found(self._two(size, size, True), np.arange(2 * size) >= size)

    def paired(self, size: int, planted: bool = False) -> np.ndarray:
        networks = self._two(size, size, planted)
        return self._found(
            networks[size:].copy(data=networks.values[size:] - networks.values[:size])
        )

    def timing(self, pool: str, size: int) -> xr.Dataset:
        return timing_test(self._drawn(pool, size)["paths"], PERMUTATIONS, self._seed())

    def _drawn(self, pool: str, size: int) -> xr.Dataset:
        return self.pools[pool].isel(subject=self.rng.permutation(POOL_SIZES[pool])[:size])

    def _two(self, first: int, second: int, planted: bool) -> xr.DataArray:
        if not planted:
            return self._drawn("connected", first + second)["networks"]
        parts = [self._drawn("connected", first), self._drawn("planted", second)]
        return _numbered(xr.concat([part["networks"] for part in parts], "subject"))

    def _found(self, networks: xr.DataArray, x: np.ndarray | None = None) -> np.ndarray:
        subjects = networks["subject"].values.tolist()
        design = GroupDesign.of_mean(subjects)
        if x is not None:
            design = design_of(subjects, pd.DataFrame({"x": x}, subjects), "x")
        arrangements = arrangements_of(design, PERMUTATIONS, self._seed())
        found = column_tests(networks.values, design, arrangements, sparse=True).at_leading()
        passed = found["p"] <= LEVEL
        if not self.by_p_alone:
            passed &= np.abs(found["mean"]) >= LAGGED.floor(found["mean"])
        return as_matrices(passed, LAGGED, SERIES, False)

    def _seed(self) -> int:
        return int(self.rng.integers(2**31))


def _numbered(networks: xr.DataArray) -> xr.DataArray:
    return networks.assign_coords(subject=np.arange(len(networks)).astype(str))


def main(folder: Path, repeats: int) -> None:
    draw, counted = Studies(folder, by_p_alone=True), Studies(folder, by_p_alone=False)
    absent = np.ones((SERIES, SERIES), bool)
    for _, receiver, sender in (*NETWORK, SWITCHING):
        absent[receiver, sender] = False
    errors: dict[str, Callable[[], object]] = {
        "no connections, 10 subjects": lambda: draw.mean("unconnected", 10).any(),
        "no connections, 20 subjects": lambda: draw.mean("unconnected", 20).any(),
        "absent beside true ones, 20 subjects": lambda: draw.mean("connected", 20)[absent].any(),
        "absent beside true ones, 60 subjects": lambda: draw.mean("connected", 60)[absent].any(),
        "paired, 20 subjects": lambda: draw.paired(20).any(),
        "shared change, none at all": lambda: draw.timing("unconnected", 20)["p"] <= LEVEL,
        "shared change, each at its own time": lambda: draw.timing("connected", 20)["p"] <= LEVEL,
    }
    power: dict[str, Callable[[], object]] = {
        "the weak connection, 20 subjects": lambda: draw.mean("connected", 20)[WEAK[1:]],
        "planted, 10 and 10": lambda: draw.groups(10)[PLANTED[1:]],
        "planted, 20 and 20": lambda: draw.groups(20)[PLANTED[1:]],
        "planted, 30 and 30": lambda: draw.groups(30)[PLANTED[1:]],
        "planted, paired, 20 subjects": lambda: draw.paired(20, planted=True)[PLANTED[1:]],
        "shared change, 10 subjects": lambda: draw.timing("planted", 10)["p"] <= LEVEL,
        "shared change, 20 subjects": lambda: draw.timing("planted", 20)["p"] <= LEVEL,
    }
    with_size: dict[str, Callable[[], object]] = {
        "absent beside true ones, 20 subjects": lambda: counted.mean("connected", 20)[absent].any(),
        "absent beside true ones, 60 subjects": lambda: counted.mean("connected", 60)[absent].any(),
        "the weak connection, 20 subjects": lambda: counted.mean("connected", 20)[WEAK[1:]],
    }
    sections = {
        "Any false finding by p": (errors, repeats),
        "Power by p": (power, 200),
        "By `significant`, which also asks for a size": (with_size, 200),
    }
    for title, (cases, count) in sections.items():
        print(f"{title}, in {count} synthetic studies each")
        for name, study in cases.items():
            print(f"  {name:40}{np.mean([bool(study()) for _ in range(count)]):7.1%}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=Path("results/benchmarks/groups"))
    parser.add_argument("--repeats", type=int, default=500)
    main(**vars(parser.parse_args()))
