"""Do three runs of 100 scans find what one of 300 does? Counts of true and false connections.

Each case is fitted once, and kept in the folder given.
"""

import argparse
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.group_graphs import true_graph
from tvp_tvar import analyse, read_table
from tvp_tvar.hybrid.settings import SAMPLER_VERSION
from tvp_tvar.shared.conventions import LEVEL

SCANS, RUNS, SEEDS = 100, 3, 20
Truth = dict[str, np.ndarray]


def synthetic(seed: int) -> tuple[np.ndarray, Truth]:
    """Return ten steady series: three pairs linked at lag 1, and two others within a scan."""
    rng = np.random.default_rng(seed)
    y, lagged = rng.normal(size=(50 + RUNS * SCANS, 10)), np.zeros((10, 10))
    lagged[[1, 3, 5], [0, 2, 4]] = 0.2, 0.3, 0.4
    y[:, [7, 9]] += y[:, [6, 8]] * [0.25, 0.4]
    for t in range(1, len(y)):
        y[t] += 0.5 * y[t - 1] + lagged @ y[t - 1]
    # A lagged link between slow series makes them move together too.
    together = lagged > 0
    together[[7, 9], [6, 8]] = True
    return y[50:], {"lagged": lagged > 0, "same-scan": together}


def cases() -> Iterator[tuple[str, int, np.ndarray, Truth]]:
    for seed in range(SEEDS):
        yield "Synthetic VAR", seed, *synthetic(seed)
    data = Path(os.environ["TVP_TEST_DATA"])
    for network in sorted(data.glob("known-graphs/feedbacks/N*")):
        for seed, path in enumerate(sorted(p for p in network.iterdir() if "truth" not in p.name)):
            y = read_table(path)
            truth = {"same-scan": true_graph(network, list(y))}
            yield f"Synthetic BOLD, {network.name}", seed, y.to_numpy()[: RUNS * SCANS], truth
    # Real runs have no known network, but a region should be linked to its twin, the next in AAL.
    twins = {"same-scan": np.kron(np.eye(45), [[0, 1], [0, 0]]) > 0}
    for run in (1, 2, 4):  # the third is too short
        y = read_table(data / f"wehbe-subject1/sub-1_run-{run}.tsv")
        yield "Subject 1, twins", run, y.to_numpy()[: RUNS * SCANS], twins


def as_runs(y: np.ndarray, seed: int) -> list[np.ndarray]:
    """Cut, put out of order so that no lag could cross, and each given a level, trend and scale."""
    rng, ramp = np.random.default_rng([seed, 1]), np.linspace(0, 1, SCANS)[:, None]
    runs = []
    for run in np.split(y / y.std(axis=0), RUNS)[::-1]:
        level, trend, log_scale = (rng.normal(0, sd, y.shape[1]) for sd in (5, 2, 0.3))
        runs.append(level + trend * ramp + np.exp(log_scale) * run)
    return runs


def counts(y: np.ndarray | list[np.ndarray], truth: Truth) -> list[dict]:
    result = analyse(y, lags=4 * ("lagged" in truth), cores=1)
    true = np.triu(truth["same-scan"] | truth["same-scan"].T, 1)
    found: dict[str, tuple] = {
        "same-scan": (np.triu(result.same_scan["connected"]), true, result.same_scan["change_p"])
    }
    if result.has_lags:
        found["lagged"] = result.lasting["connected"].values, truth["lagged"], result.change_p
    return [
        {"network": name, "cases": 1, "true": int(true.sum()), "found": int((on & true).sum())}
        | {"false": int((on & ~true).sum()), "false change": int(p <= LEVEL)}
        for name, (on, true, p) in found.items()
    ]


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rows = []
    for data, seed, y, truth in cases():
        forms: dict[str, Any] = {"1 x 300": y, "3 x 100": as_runs(y, seed), "1 x 100": y[:SCANS]}
        for form, given in forms.items():
            path = folder / f"{data} {seed} {form} sampler {SAMPLER_VERSION}.json"
            if not path.exists():
                path.write_text(json.dumps(counts(given, truth)))
            rows += [{"data": data, "runs": form} | row for row in json.loads(path.read_text())]
    print(pd.DataFrame(rows).groupby(["data", "network", "runs"]).sum().to_string())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    main(parser.parse_args().folder)
