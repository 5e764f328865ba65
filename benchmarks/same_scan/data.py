"""Runs with a known same-scan network: other people's simulations, ours, and unrelated people."""

from functools import cache

import numpy as np
from scipy import signal, stats

from benchmarks.group_graphs import true_graph
from benchmarks.hybrid.data import DATA
from tvp_core.settings import seed_from
from tvp_tvar import read_table

NETSIM = tuple(f"NetSim {number}" for number in (1, 2, 4, 8, 15, 22, 23))
PUBLIC = (*NETSIM, "feedbacks 1", "feedbacks 4")
# Our own: regions, scans, seconds between scans, and whether they are band-passed.
OURS = {
    "ours, TR 2 s": (20, 300, 2.0, False),
    "ours, TR 2 s, band-passed": (20, 300, 2.0, True),
    "ours, TR 0.72 s": (20, 1200, 0.72, False),
    "ours, TR 0.72 s, band-passed": (20, 1200, 0.72, True),
}
_STEPS_PER_SCAN, _NOISE, _SUBJECTS = 4, 0.4, 20


def generator(*labels: str | int) -> np.random.Generator:
    return np.random.default_rng(seed_from("same-scan benchmark", *labels))


@cache
def simulation(name: str) -> tuple[list[np.ndarray], np.ndarray]:
    """Return each subject's run, and which pairs are linked in either direction."""
    source, number = name.rsplit(" ", 1)
    if source == "NetSim":
        with np.load(DATA / f"known-graphs/netsim/sim{int(number):02}.npz") as file:
            runs, truth = list(file["y"]), file["truth"] != 0
    elif source == "feedbacks":
        folder = next(DATA.glob(f"known-graphs/feedbacks/Network{number}_*"))
        tables = [read_table(path) for path in sorted(folder.glob("sim-*"))]
        runs, truth = [table.to_numpy() for table in tables], true_graph(folder, list(tables[0]))
    else:
        rng, (regions, scans, tr, filtered) = generator(name), OURS[name]
        weights = random_weights(rng, regions)
        runs = [bold(rng, weights, scans, tr, filtered) for _ in range(_SUBJECTS)]
        truth = weights != 0
    return runs, (truth | truth.T) & ~np.eye(len(truth), dtype=bool)


def random_weights(rng: np.random.Generator, regions: int, neighbours: float = 3) -> np.ndarray:
    """Return [receiver, sender] weights without cycles, of which one in five is negative."""
    linked = np.tril(rng.random((regions, regions)) < neighbours / (regions - 1), -1)
    signs = rng.choice([1, -1], linked.shape, p=[0.8, 0.2])
    return linked * signs * rng.uniform(0.3, 0.6, linked.shape)


def bold(
    rng: np.random.Generator, weights: np.ndarray, scans: int, tr: float, filtered: bool = False
) -> np.ndarray:
    """Return synthetic BOLD: activity spreads at once, and each region's blood
    has its own delay.
    """
    regions, step = len(weights), tr / _STEPS_PER_SCAN
    responses = stats.gamma.pdf(np.arange(0, 24, step), rng.normal(6, 0.5, (regions, 1)))
    inputs = rng.normal(size=(regions, scans * _STEPS_PER_SCAN + responses.shape[1]))
    activity = np.linalg.solve(np.eye(regions) - weights, inputs)
    y = signal.fftconvolve(activity, responses, "valid", axes=1)[:, ::_STEPS_PER_SCAN].T[:scans]
    y = y / y.std(axis=0) + _NOISE * rng.normal(size=y.shape)
    band = signal.butter(4, (0.01, 0.1), "band", fs=1 / tr, output="sos")
    return signal.sosfiltfilt(band, y, axis=0) if filtered else y


@cache
def children() -> list[np.ndarray]:
    """Return the 90 cerebral regions of each child of `cni`."""
    return [np.loadtxt(path, delimiter=",").T[:, :90] for path in sorted(DATA.glob("cni/sub-*"))]


def strangers(rng: np.random.Generator, regions: int = 30) -> np.ndarray:
    """Return real series that cannot be connected: one region from each of so many children."""
    chosen = [children()[child] for child in rng.choice(len(children()), regions, replace=False)]
    return np.column_stack([run[: min(map(len, chosen)), rng.integers(90)] for run in chosen])


def bursts(rng: np.random.Generator, scans: int) -> np.ndarray:
    """Return the scans to censor: about a sixth, three at a time."""
    return np.convolve(rng.random(scans) < 0.06, np.ones(3), "same") > 0
