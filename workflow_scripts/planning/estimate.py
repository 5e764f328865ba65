"""What a run will cost, from its settings alone."""

from collections.abc import Iterable, Mapping
from itertools import product

from workflow_scripts.hybrid.fits import fits_of
from workflow_scripts.hybrid.planning import analyse_costs
from workflow_scripts.planning import checks, job_costs
from workflow_scripts.planning.configuration import Config, default_targets, variants_of
from workflow_scripts.planning.cost import START_SECONDS, Cost, connectivity_file
from workflow_scripts.simulation.design import all_batches, study_of
from workflow_scripts.sources.catalog import missing_downloads
from workflow_scripts.sources.dataset import Dataset

# Reading one data set, pooling, diagnostics, tables and figures.
_AFTER_SAMPLING = Cost(seconds=25, disk_mb=10)


def sampling_jobs(config: Config, datasets: Mapping[str, Dataset]) -> dict[str, list[Cost]]:
    """Return the cost of each sampling job of each target."""
    names = "fmri analyse simulation prediction null_band controls calibration sensitivity"
    jobs: dict[str, list[Cost]] = {name: [] for name in names.split()}
    jobs["simulation"] = [
        job_costs.batch(config, b) for b in all_batches(study_of(config)).values()
    ]
    for dataset in datasets.values():
        for variant, settings in variants_of(config).items():
            jobs["sensitivity" if variant else "fmri"] += _analysis(settings, dataset)
        training = [
            job_costs.chain(config, dataset, {"config": c}) for c in config["model"]["configs"]
        ]
        jobs["prediction"] += training * config["prediction"]["chains"]
        jobs["prediction"].append(job_costs.scoring(config, dataset))
        surrogate = job_costs.refit(config, dataset, "null_band")
        jobs["null_band"] += [surrogate] * config["null_band"]["surrogates"]
        controls = len(checks.CONTROLS) * config["mcmc"]["chains"]
        jobs["controls"] += [job_costs.replay(config, dataset)] * controls
    for fit in fits_of(datasets, config["data"]["join_runs"]).values():
        jobs["analyse"] += analyse_costs(config["hybrid"], fit)
    if datasets:
        imitated = datasets[checks.calibration_dataset(config, datasets)]
        fits = len(checks.SCENARIOS) * len(checks.OWN_LAGS) * config["calibration"]["replicates"]
        jobs["calibration"] = [job_costs.refit(config, imitated, "calibration")] * fits
    return jobs


def _analysis(config: Config, dataset: Dataset) -> list[Cost]:
    """Return the cost of each chain of one data set, and of the replays that
    record its networks.
    """
    model, chains = config["model"], config["mcmc"]["chains"]
    models = product(model["configs"], model["ranks"])
    grid = [job_costs.chain(config, dataset, {"config": c, "rank": rank}) for c, rank in models]
    stored = connectivity_file((dataset.rows, dataset.series), model["lags"])
    replay = job_costs.replay(config, dataset) + stored
    # The pooled file is as large as one replay's.
    return [*grid * chains, *[replay] * (chains - 1), replay + stored]


def estimate_text(config: Config, datasets: Mapping[str, Dataset]) -> str:
    """Return a table with a row for each target that samples."""
    jobs = sampling_jobs(config, datasets)
    targets = ["analyse" if name == "hybrid" else name for name in default_targets(config)]
    default = [name for name in targets if jobs.get(name)]
    totals = {name: _total(costs) for name, costs in jobs.items()}
    totals["fmri"] += _AFTER_SAMPLING * len(datasets)
    lines = [
        f"Expected cost of the preset {config['preset']}, from scratch; data sets: {len(datasets)}",
        f"{'target':<12}{'sampling jobs':>15}{'CPU hours':>12}{'disk, GB':>11}{'GB a job':>11}",
        *(_row(name, len(jobs[name]), totals[name]) for name in jobs if jobs[name]),
        _row(
            "all",
            sum(len(jobs[name]) for name in default),
            sum((totals[name] for name in default), Cost()),
        ),
        f"all, the default target, is {' + '.join(default) or 'empty: no data.sources'}.",
    ]
    if downloads := len(missing_downloads(config["data"])):
        lines.append(f"Study files to download besides: {downloads}, up to about 0.4 GB each.")
    return "\n".join(lines)


def _total(costs: Iterable[Cost]) -> Cost:
    return sum((cost + Cost(START_SECONDS) for cost in costs), Cost())


def _row(name: str, jobs: int, cost: Cost) -> str:
    return (
        f"{name:<12}{jobs:>15,}{cost.seconds / 3600:>12,.2f}"
        f"{cost.disk_mb / 1000:>11,.2f}{cost.memory_mb / 1000:>11,.1f}"
    )
