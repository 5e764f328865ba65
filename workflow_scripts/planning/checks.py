"""What the rules of the checks share: their files, and the design and cost of their jobs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError

from workflow_scripts.planning.configuration import Config, dataset_config
from workflow_scripts.planning.cost import Cost, chain_cost
from workflow_scripts.sources.dataset import Dataset

SCENARIOS = ("independent", "connected")
OWN_LAGS = {"tensor": False, "own_lags": True}
# Filtering one draw forward costs about as much as this many sweeps.
_SWEEPS_PER_FILTER, _FILTERED_DRAWS = 20, 200


def shown_files(out: Path, check: str, dataset: str = "") -> dict[str, list[Path]]:
    """The outputs of the rule that presents a check, in reading order."""
    return {
        "summary": [out / check / dataset / "summary.json"],
        "figure": [out / "figures" / dataset / f"{check}.{kind}" for kind in ("pdf", "png")],
        "table": [out / "tables" / dataset / f"{check}.{kind}" for kind in ("tsv", "tex")],
    }


def check_files(out: Path, check: str, datasets: list[str]) -> list[Path]:
    groups = (group for name in datasets for group in shown_files(out, check, name).values())
    return [path for group in groups for path in group]


def calibration_dataset(config: Config, datasets: Mapping[str, Dataset]) -> str:
    name = config["calibration"]["dataset"] or min(datasets, key=lambda name: datasets[name].series)
    if name not in datasets:
        raise WorkflowError(
            f"calibration.dataset is {name!r}, and the data sets are {', '.join(datasets)}."
        )
    return name


def refit_design(config: Config, check: str) -> dict[str, Any]:
    """What a refit takes from the config besides the priors and the length of a chain."""
    return {key: config[check][key] for key in ("config", "rank") if key in config[check]} | {
        "chains": config[check].get("chains") or config["mcmc"]["chains"],
        "draws": config["granger"]["draws"],
        "deltas": sorted(config["granger"]["stored_deltas"]),
        "detrend": config["data"]["detrend"],
    }


def control_design(config: Config, control: str) -> dict[str, Any]:
    """One chain a file. Only the late start depends on `skip`."""
    skip = config["controls"]["skip"] if control == "late" else None
    return refit_design(config, "controls") | {"chains": 1, "skip": skip}


def control_priors(config: Config) -> dict[str, dict[str, float]]:
    """A wider first state alone is undone by a larger q, so `held` also keeps q at sigma2 / 10."""
    wide = {"first_state_scale": config["controls"]["widening"]}
    held = {"q_shape": 1e6, "q_scale": 1e5 * config["model"]["sigma2"]}
    return {"stated": {}, "wide": wide, "held": wide | held}


def granger_rules(config: Config) -> dict[str, float]:
    return {key: config["granger"][key] for key in ("delta", "threshold", "fdr")}


def refit_cost(config: Config, check: str, dataset: Dataset) -> Cost:
    """Where the model is yet to be selected, this takes the costliest."""
    design = (config["granger"]["model"] or {}) | refit_design(config, check)
    chains = _cost(config, dataset, design, design["draws"])
    static = _cost(config, dataset, design | {"config": "static"})
    return chains * design["chains"] + static


def control_cost(config: Config, dataset: Dataset) -> Cost:
    model = config["granger"]["model"] or {}
    return _cost(config, dataset, model, config["granger"]["draws"])


def training_cost(config: Config, dataset: Dataset, model: str) -> Cost:
    return _cost(config, dataset, {"config": model})


def scoring_cost(config: Config, dataset: Dataset) -> Cost:
    sweeps = _SWEEPS_PER_FILTER * _FILTERED_DRAWS * config["prediction"]["chains"]
    models = ({"config": model} for model in config["model"]["configs"])
    return sum((_cost(config, dataset, model, sweeps=sweeps) for model in models), Cost())


def _cost(
    config: Config, dataset: Dataset, model: Mapping[str, Any], draws: int = 0, sweeps: int = 0
) -> Cost:
    """Of one chain, or of so many `sweeps`."""
    sweeps = sweeps or dataset_config(config, dataset)["mcmc"]["iterations"]
    name, rank = model.get("config", "response"), model.get("rank", max(config["model"]["ranks"]))
    shape, lags = (dataset.rows, dataset.series), config["model"]["lags"]
    return chain_cost(shape, lags, name, rank, sweeps, draws, config["mcmc"]["scheme"])
