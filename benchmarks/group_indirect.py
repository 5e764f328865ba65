"""True and indirect same-scan links that groups find, in synthetic BOLD with measurement noise."""

import argparse
from itertools import product

import numpy as np
import pandas as pd
from scipy import signal, stats

from tvp_core.settings import seed_from
from tvp_tvar import analyse, group_test
from tvp_tvar.shared.conventions import LEVEL

REGIONS, SCANS, TR = 15, 250, 2.0
SIZES = (20, 100)


def subject(rng: np.random.Generator, weights: np.ndarray, noise: float) -> np.ndarray:
    """Return one synthetic subject's series.

    Activity spreads along `weights` within a scan, and each region's blood has its own delay.
    """
    own = weights * rng.normal(1, 0.2, weights.shape)
    activity = np.linalg.solve(np.eye(REGIONS) - own, rng.normal(size=(REGIONS, SCANS + 20)))
    responses = stats.gamma.pdf(np.arange(0, 24, TR), rng.normal(6, 0.5, (REGIONS, 1)))
    responses /= np.linalg.norm(responses, axis=1, keepdims=True)
    bold = signal.fftconvolve(activity, responses, axes=1)[:, 20 : SCANS + 20].T
    return bold + noise * rng.normal(size=bold.shape)


def main(graphs: int) -> None:
    rows = []
    for noise, neighbours, graph in product((0.3, 0.6, 1.0), (2, 4), range(graphs)):
        rng = np.random.default_rng(seed_from("indirect", str(noise), neighbours, graph))
        truth = np.tril(rng.random((REGIONS, REGIONS)) < neighbours / (REGIONS - 1), -1)
        signs = rng.choice([1, -1], truth.shape, p=[0.8, 0.2])
        weights = truth * signs * rng.uniform(0.2, 0.5, truth.shape)
        tables = (subject(rng, weights, noise) for _ in range(max(SIZES)))
        results = [analyse(y, lags=0, test_change=False) for y in tables]
        for size in SIZES:
            test = group_test(results[:size], network="same_scan")
            row = {"subjects": size, "noise": noise, "links": truth.sum()}
            for rule, found in {"p": test["p"] <= LEVEL, "rule": test["significant"]}.items():
                row[f"true by {rule}"] = (np.tril(found) & truth).sum()
                row[f"false by {rule}"] = (np.tril(found) & ~truth).sum()
            rows.append(row)
    print(pd.DataFrame(rows).groupby(["subjects", "noise"]).sum().to_string())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphs", type=int, default=3, help="for each noise and density")
    main(**vars(parser.parse_args()))
