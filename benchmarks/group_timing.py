"""How often subjects with no shared stimulus seem to share a change of the same-scan network."""

import argparse
from pathlib import Path

import numpy as np

from tvp_tvar import analyse, read_table
from tvp_tvar.groups.kinds import SAME_SCAN
from tvp_tvar.groups.timing import subject_paths, timing_test
from tvp_tvar.shared.conventions import LEVEL

SUBJECTS, SHORTEST_CNI_RUN = 10, 128


def main(data: Path, studies: int) -> None:
    children = sorted((data / "cni").glob("sub-*.csv"))
    switching = np.load(data / "known-graphs/netsim/sim22.npz")["y"]
    pools = {
        "children at rest": [read_table(f, transpose=True)[:SHORTEST_CNI_RUN] for f in children],
        "NetSim 2, steady": np.load(data / "known-graphs/netsim/sim02.npz")["y"],
        "NetSim 22": switching,
        # In its first scans all five links are above their averages, a shared change.
        "NetSim 22 without its first 20 scans": switching[:, 20:],
    }
    for name, tables in pools.items():
        results = (analyse(y, lags=0, test_change=False) for y in tables)
        paths = subject_paths(results, SAME_SCAN)[0]
        rng = np.random.default_rng(1)
        drawn = (paths[rng.permutation(len(paths))[:SUBJECTS]] for _ in range(studies))
        found = sum(float(timing_test(some, 199, k)["p"]) <= LEVEL for k, some in enumerate(drawn))
        print(f"{name}: {found} of {studies} studies of {SUBJECTS} subjects", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds cni and known-graphs")
    parser.add_argument("--studies", type=int, default=200)
    main(**vars(parser.parse_args()))
