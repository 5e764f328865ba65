"""The CPU time and memory of an adjusted test in a large synthetic study, beside nilearn's.

Each side runs in a process of its own, from the same matrices of correlations.
"""

import argparse
import resource
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from tvp_tvar import group_test

_SCANS, _SITES = 200, 10


def study(subjects: int, regions: int) -> tuple[pd.DataFrame, Iterator[np.ndarray]]:
    """Return a participants table, and a generator of the subjects' matrices."""
    rng = np.random.default_rng(1)
    columns = {"group": rng.integers(2, size=subjects), "sex": rng.choice(["f", "m"], subjects)}
    columns |= {"age": rng.uniform(20, 80, subjects), "mean_fd": rng.gamma(2, 0.1, subjects)}
    columns["site"] = np.char.add("site", rng.integers(_SITES, size=subjects).astype(str))
    series = (rng.standard_normal((regions, _SCANS), np.float32) for _ in range(subjects))
    return pd.DataFrame(columns), (np.asarray(np.corrcoef(y, dtype=np.float32)) for y in series)


def measured(side: str, subjects: int, regions: int, permutations: int) -> tuple[float, float]:
    """Return one side's CPU seconds and its peak memory in MB."""
    table, matrices = study(subjects, regions)
    adjust, start = ["site", "mean_fd", "age", "sex"], time.process_time()
    if side == "group_test":
        group_test(
            matrices, participants=table, by="group", adjust=adjust, permutations=permutations
        )
    else:
        from nilearn.mass_univariate import permuted_ols

        z = np.array([np.arctanh(matrix[np.tril_indices(regions, -1)]) for matrix in matrices])
        others = pd.get_dummies(table[adjust], drop_first=True).to_numpy(float)
        permuted_ols(table[["group"]].to_numpy(float), z, others, n_perm=permutations)
    return time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main(subjects: int, regions: int, permutations: int, peer_permutations: int | None) -> None:
    sides = {"group_test": permutations, "permuted_ols": peer_permutations or permutations}
    for side, count in sides.items():
        with ProcessPoolExecutor(1) as pool:
            seconds, memory = pool.submit(measured, side, subjects, regions, count).result()
        print(f"{side}, {count:,} permutations: {seconds:.0f} CPU s, {memory:.0f} MB", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in {"subjects": 1000, "regions": 400, "permutations": 9999}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--peer-permutations", type=int, help="fewer for nilearn, to save time")
    main(**vars(parser.parse_args()))
