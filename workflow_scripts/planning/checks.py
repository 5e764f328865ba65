"""What the rules of the checks share: the design of their jobs."""

from collections.abc import Mapping
from itertools import product
from typing import Any

from snakemake.exceptions import WorkflowError

from workflow_scripts.planning.configuration import Config
from workflow_scripts.sources.dataset import Dataset

SCENARIOS = ("independent", "connected")
OWN_LAGS = {"tensor": False, "own_lags": True}
# All but the first, recorded-stated, which is the main analysis.
_, *CONTROLS = map("-".join, product(("recorded", "reversed", "late"), ("stated", "wide", "held")))


def calibration_dataset(config: Config, datasets: Mapping[str, Dataset]) -> str:
    name = config["calibration"]["dataset"] or min(datasets, key=lambda name: datasets[name].series)
    if name not in datasets:
        raise WorkflowError(
            f"calibration.dataset is {name!r}, and the data sets are {', '.join(datasets)}."
        )
    return name


def refit_design(config: Config, check: str) -> dict[str, Any]:
    """Return what a refit takes from the config besides the priors and the length of a chain."""
    return {key: config[check][key] for key in ("config", "rank") if key in config[check]} | {
        "chains": config[check].get("chains") or config["mcmc"]["chains"],
        "draws": config["granger"]["draws"],
        "deltas": sorted(config["granger"]["stored_deltas"]),
        "detrend": config["data"]["detrend"],
    }


def control_design(config: Config, control: str) -> dict[str, Any]:
    """Return what a control takes from the config.

    A file has one chain, and only the late start depends on `skip`.
    """
    skip = config["controls"]["skip"] if control == "late" else None
    return refit_design(config, "controls") | {"chains": 1, "skip": skip}


def control_priors(config: Config) -> dict[str, dict[str, float]]:
    """Return what each control's prior changes.

    A wider first state alone is undone by a larger q, so `held` also keeps q at sigma2 / 10.
    """
    wide = {"first_state_scale": config["controls"]["widening"]}
    held = {"q_shape": 1e6, "q_scale": 1e5 * config["model"]["sigma2"]}
    return {"stated": {}, "wide": wide, "held": wide | held}


def is_cleaned(dataset: Dataset) -> bool:
    """Tell whether reading it filters the run or removes confounds, which uses every scan."""
    return "detrend" in dataset.options  # which only such a run is given
