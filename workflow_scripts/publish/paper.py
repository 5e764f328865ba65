"""The values that the paper prints, and whether a run's settings are the paper's."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

from tvp_core.settings import CONFIGS


@cache
def paper_values() -> dict[str, Any]:
    return yaml.safe_load((Path(__file__).parents[2] / "resources/paper_values.yaml").read_bytes())


def has_priors(settings: dict[str, Any], fmri: dict[str, Any]) -> bool:
    model = settings["model"] | {"nu": settings["model"]["nu"] or fmri["model"]["nu"]}
    departs = model["own_lags"] or settings["data"]["detrend"]
    return fmri["model"].items() <= model.items() and not departs


def has_all_models(settings: dict[str, Any], fmri: dict[str, Any]) -> bool:
    model = settings["model"]
    return sorted(model["ranks"]) == fmri["ranks"] and set(model["configs"]) == set(CONFIGS)
