"""What each sampling job of the paper's method costs, from the config and its data set's size."""

from typing import Any

from workflow_scripts.planning.checks import refit_design
from workflow_scripts.planning.configuration import Config, dataset_config
from workflow_scripts.planning.cost import Cost, chain_cost, lanes_cost
from workflow_scripts.simulation.design import SERIES, Batch
from workflow_scripts.sources.dataset import Dataset

# Filtering one draw forward costs about as much as this many sweeps.
_SWEEPS_PER_FILTER, _FILTERED_DRAWS = 20, 200


def chain(config: Config, dataset: Dataset, model: Any, draws: int = 0, sweeps: int = 0) -> Cost:
    """Return the cost of one chain, or of so many `sweeps`.

    What `model` leaves open is taken at its costliest.
    """
    grid, mcmc = config["model"], dataset_config(config, dataset)["mcmc"]
    by_cost = (c for c in ("response", "predictor", "temporal", "static") if c in grid["configs"])
    name, rank = model.get("config") or next(by_cost), int(model.get("rank", max(grid["ranks"])))
    shape, sweeps = (dataset.rows, dataset.series), sweeps or mcmc["iterations"]
    return chain_cost(shape, grid["lags"], name, rank, sweeps, draws, mcmc["scheme"])


def replay(config: Config, dataset: Dataset) -> Cost:
    return chain(config, dataset, config["granger"]["model"] or {}, config["granger"]["draws"])


def refit(config: Config, dataset: Dataset, check: str) -> Cost:
    design = (config["granger"]["model"] or {}) | refit_design(config, check)
    static = chain(config, dataset, design | {"config": "static"})
    return chain(config, dataset, design, design["draws"]) * design["chains"] + static


def scoring(config: Config, dataset: Dataset) -> Cost:
    sweeps = _SWEEPS_PER_FILTER * _FILTERED_DRAWS * config["prediction"]["chains"]
    models = ({"config": model} for model in config["model"]["configs"])
    return sum((chain(config, dataset, model, sweeps=sweeps) for model in models), Cost())


def batch(config: Config, job: Batch) -> Cost:
    lags, model, rank, sweeps = (job.settings[k] for k in ("lags", "config", "rank", "iterations"))
    chains = len(job.truths) * len(job.datasets) * len(job.chains)
    return lanes_cost((config["simulation"]["rows"], SERIES), lags, model, rank, sweeps, chains)
