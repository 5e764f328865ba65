"""What a run will cost, from its settings alone."""

from collections.abc import Iterable, Mapping
from itertools import product

from workflow_scripts.planning.configuration import Config, dataset_config, default_targets
from workflow_scripts.planning.cost import (
    START_SECONDS,
    Cost,
    chain_cost,
    connectivity_file,
    replayed_model,
)
from workflow_scripts.sources.dataset import Dataset

# Reading one data set, pooling, diagnostics, tables and figures.
_AFTER_SAMPLING = Cost(seconds=25, disk_mb=10)


def analysis_costs(config: Config, dataset: Dataset) -> list[Cost]:
    """Each chain of one data set, and the replays that record its networks."""
    model, mcmc = config["model"], dataset_config(config, dataset)["mcmc"]
    shape = (dataset.rows, dataset.series)

    def chain(name: str, rank: int, draws: int = 0) -> Cost:
        return chain_cost(
            shape, model["lags"], name, rank, mcmc["iterations"], draws, mcmc["scheme"]
        )

    grid = [chain(name, rank) for name, rank in product(model["configs"], model["ranks"])]
    replayed = replayed_model(config)
    replay = chain(replayed["config"], replayed["rank"], config["granger"]["draws"])
    stored = connectivity_file(shape, model["lags"])
    # The pooled file is as large as one replay's.
    return [*grid * mcmc["chains"], *[replay + stored] * (mcmc["chains"] - 1), replay + stored * 2]


def estimate_text(
    config: Config, jobs: Mapping[str, list[Cost]], datasets: int, downloads: int
) -> str:
    """A table with a row for each target in `jobs`, which holds the cost of each sampling job."""
    default = [name for name in default_targets(config) if jobs.get(name)]
    totals = {name: _total(costs) for name, costs in jobs.items()}
    totals["fmri"] += _AFTER_SAMPLING * datasets
    lines = [
        f"Expected cost of the preset {config['preset']}, from scratch; data sets: {datasets}",
        f"{'target':<12}{'sampling jobs':>15}{'CPU hours':>12}{'disk, GB':>11}{'GB a job':>11}",
        *(_row(name, len(jobs[name]), totals[name]) for name in jobs if jobs[name]),
        _row(
            "all",
            sum(len(jobs[name]) for name in default),
            sum((totals[name] for name in default), Cost()),
        ),
        f"all, the default target, is {' + '.join(default) or 'empty: no data.sources'}.",
    ]
    if downloads:
        lines.append(f"Study files to download besides: {downloads}, up to about 0.4 GB each.")
    return "\n".join(lines)


def _total(costs: Iterable[Cost]) -> Cost:
    return sum((cost + Cost(START_SECONDS) for cost in costs), Cost())


def _row(name: str, jobs: int, cost: Cost) -> str:
    return (
        f"{name:<12}{jobs:>15,}{cost.seconds / 3600:>12,.2f}"
        f"{cost.disk_mb / 1000:>11,.2f}{cost.memory_mb / 1000:>11,.1f}"
    )
