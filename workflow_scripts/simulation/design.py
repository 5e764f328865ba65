"""The study's fixed design, and its division into jobs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_core.settings import CONFIGS, SCHEMES, seed_from

MonteCarloStudy = dict[str, Any]

SERIES = 3
LAGS = 3
TRUE_RANK = 3
SIGMA2 = 0.5
EXAMPLE_CONFIG = "response"
EXAMPLE_DATASET = 1
TRACE_TIME = 100
MARGINAL_DRAWS = 200
# From each of 4 configurations: 80 chains a job fill 10 vectors of 8 lanes.
BLOCK = 20


@dataclass(frozen=True)
class Batch:
    """A batch is one job: one model's chains on each pair of true configuration and data set."""

    settings: dict[str, Any]  # the arguments of tvp_core's Settings
    truths: list[str]
    datasets: list[int]
    chains: list[int]
    block: str
    seed: int
    trace_time: int | None = None


def study_of(config: dict[str, Any]) -> MonteCarloStudy:
    return config["simulation"] | {key: config["mcmc"][key] for key in ("seed", "scheme")}


def by_part(study: MonteCarloStudy) -> list[MonteCarloStudy]:
    """Return the settings that the model grid uses, and those that the error chains use."""
    grid = "datasets ranks chains iterations burn_in seed scheme"
    errors = "datasets rows error_chains error_iterations error_burn_in seed"
    return [{key: study[key] for key in keys.split()} for keys in (grid, errors)]


def data_seed(seed: int, truth: str, dataset: int) -> int:
    return seed_from(seed, "simulated data", truth, dataset)


def chain_seed(seed: int, truth: str, dataset: int, chain: int, config: str, rank: int) -> int:
    return seed_from(seed, "simulated chain", truth, dataset, chain, config, rank)


def blocks(study: MonteCarloStudy) -> dict[str, list[int]]:
    """Return the data set numbers by block name. More data sets change no block but the last."""
    numbers = list(range(1, study["datasets"] + 1))
    groups = (numbers[start : start + BLOCK] for start in range(0, len(numbers), BLOCK))
    return {f"datasets-{group[0]}-{group[-1]}": group for group in groups}


def grid_batches(study: MonteCarloStudy) -> dict[str, Batch]:
    """Return the batches that fit every model to every data set.

    A batch runs one chain number, so more chains only add jobs.
    """
    return {
        f"grid/{config}/rank-{rank}/chain-{chain}_{block}": Batch(
            model_settings(config, rank, study["scheme"], study["iterations"], study["burn_in"]),
            list(CONFIGS),
            datasets,
            [chain],
            block,
            study["seed"],
        )
        for block, datasets in blocks(study).items()
        for config in CONFIGS
        for rank in sorted(study["ranks"])
        for chain in range(1, study["chains"] + 1)
    }


def error_batches(study: MonteCarloStudy) -> dict[str, Batch]:
    """Return the batches that repeat chains of the true model, under both samplers."""
    length = study["error_iterations"], study["error_burn_in"]
    chains, seed = list(range(1, study["error_chains"] + 1)), study["seed"]
    models = {s: model_settings(EXAMPLE_CONFIG, TRUE_RANK, s, *length) for s in SCHEMES}
    return {
        f"errors/{scheme}_{block}": Batch(model, [EXAMPLE_CONFIG], datasets, chains, block, seed)
        for scheme, model in models.items()
        for block, datasets in blocks(study).items()
    }


def example_batches(study: MonteCarloStudy) -> dict[str, Batch]:
    """Return the batches that replay one data set's error chains, keeping every draw."""
    example = {"datasets": [EXAMPLE_DATASET], "trace_time": min(TRACE_TIME, study["rows"] - LAGS)}
    return {
        f"example/{batch.settings['scheme']}": replace(batch, **example)
        for batch in error_batches(study).values()
        if EXAMPLE_DATASET in batch.datasets
    }


def all_batches(study: MonteCarloStudy) -> dict[str, Batch]:
    return grid_batches(study) | error_batches(study) | example_batches(study)


def files(folder: Path, batches: dict[str, Batch], data: Iterable[str] = ()) -> Callable[..., list]:
    """Return an input function for the batches, their data, and any further blocks of `data`."""

    def paths(wildcards: object) -> list[str]:
        if not (needed := dict.fromkeys([*data, *(batch.block for batch in batches.values())])):
            raise InputError(
                "simulation.datasets is 0: set it, or choose the preset demo, laptop or paper"
            )
        stems = [*(f"batches/{name}" for name in batches), *(f"data/{name}" for name in needed)]
        return [f"{folder}/{stem}.npz" for stem in stems]

    return paths


def model_settings(
    config: str, rank: int, scheme: str, iterations: int, burn_in: int
) -> dict[str, Any]:
    return {
        "lags": LAGS,
        "config": config,
        "rank": rank,
        "iterations": iterations,
        "burn_in": burn_in,
        "sigma2": SIGMA2,
        "scheme": scheme,
        "marginal_draws": MARGINAL_DRAWS,
    }
