"""The settings of a run: defaults, then the preset, then the user's files, then `--config`."""

from collections.abc import Iterable, Mapping
from functools import reduce
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.hybrid.settings import HybridSettings
from workflow_scripts.group.planning import check_group
from workflow_scripts.planning.config_files import read_config_file
from workflow_scripts.planning.schema import check, config_schema, typed
from workflow_scripts.sources.dataset import Dataset

PACKAGED_CONFIG = Path(__file__).parents[2] / "config.yaml"

Config = dict[str, Any]


def load_config(
    files: Iterable[Path] = (), command_line: Mapping[str, Any] | None = None
) -> Config:
    """Return the complete, checked settings. Later files win."""
    packaged = read_config_file(PACKAGED_CONFIG)
    presets = packaged.pop("presets")
    defaults = _layer(packaged, str(PACKAGED_CONFIG), {})
    demo = merged(defaults, typed(presets["demo"], config_schema()))
    given = []
    for file in files:
        settings = read_config_file(file)
        own_presets = settings.pop("presets", None)
        settings = _layer(settings, str(file), defaults)
        if isinstance(own_presets, dict):
            # A copy of the packaged file: only what was edited outranks its presets.
            presets, settings = merged(presets, own_presets), changes_from(defaults, settings)
        given.append(settings)
    given.append(_layer(dict(command_line or {}), "--config", defaults))
    name = reduce(merged, given, defaults)["preset"]
    if name not in presets and name.lower() in presets:
        raise InputError(f"preset: {name!r} is not a preset; did you mean {name.lower()!r}?")
    preset = _layer(presets.get(name, {}), f"presets.{name}", defaults)
    config = reduce(merged, [preset, *given], defaults)
    _check_together(config)
    is_demo = (
        name == "demo"
        and config["data"]["sources"] == demo["data"]["sources"]
        and config["simulation"] == demo["simulation"]
    )
    methods = config["methods"] or ["paper", "hybrid" if is_demo else "simulation"]
    return merged(config, {"methods": methods, "hybrid": {"iterations": _hybrid_length(config)}})


def merged(base: Config, changes: Config) -> Config:
    """Return `base` with the `changes` applied.

    Groups merge key by key; lists and single values are replaced.
    """
    return base | {
        key: merged(base[key], value)
        if isinstance(value, dict) and isinstance(base.get(key), dict)
        else value
        for key, value in changes.items()
    }


def changes_from(base: Config, settings: Config) -> Config:
    """Return the part of `settings` that differs from `base`."""
    return {
        key: changes_from(base[key], value) if isinstance(value, dict) else value
        for key, value in settings.items()
        if value != base.get(key)
    }


def default_targets(config: Config) -> list[str]:
    """Return the targets that `all` stands for."""
    targets = {"paper": ["fmri", *config["default_checks"]]}
    return [target for name in config["methods"] for target in targets.get(name, [name])]


def variants_of(config: Config) -> dict[str, Config]:
    """Return the settings of the main analysis and of each entry of
    `sensitivity`, by their folder.
    """
    return {"": config} | {
        f"sensitivity/{variant['name']}/": merged(config, variant)
        for variant in config["sensitivity"]
    }


def dataset_config(config: Config, dataset: Dataset) -> Config:
    """Return the settings for one data set, whose source may lengthen its chains."""
    lengths = {
        key: config["mcmc"][key] * dataset.longer_chains for key in ("iterations", "burn_in")
    }
    return config | {"mcmc": config["mcmc"] | lengths}


def _layer(settings: Config, origin: str, defaults: Config) -> Config:
    settings = typed(settings, config_schema())
    check(merged(defaults, settings), origin)
    return settings


def _hybrid_length(config: Config) -> int:
    try:
        return HybridSettings.given(**config["hybrid"]).iterations
    except InputError as error:
        raise InputError(f"hybrid.{error}") from None


def _check_together(config: Config) -> None:
    """Refuse the faults that no key can show alone."""
    if config["preset"].lower() == "published":
        raise InputError("preset: results/published/ is kept for the publish target")
    check_group(config["group"])
    _check_length("mcmc.", config["mcmc"])
    _check_length("simulation.", config["simulation"])
    _check_length("simulation.", config["simulation"], kind="error_")
    names = [variant["name"].lower() for variant in config["sensitivity"]]
    for position, variant in enumerate(config["sensitivity"]):
        if names[position] in ("main", *names[:position]):
            raise InputError(f"sensitivity[{position}].name: {variant['name']!r} is already taken")
        _check_length(f"sensitivity[{position}].mcmc.", merged(config, variant)["mcmc"])
    granger = config["granger"]
    if granger["delta"] not in granger["stored_deltas"]:
        raise InputError(
            f"granger.delta ({granger['delta']}) must be one of granger.stored_deltas "
            f"({granger['stored_deltas']}); adding it there reruns only the selected model's chains"
        )


def _check_length(place: str, section: Config, kind: str = "") -> None:
    iterations, burn_in = section[f"{kind}iterations"], section[f"{kind}burn_in"]
    if iterations < burn_in + 2:
        raise InputError(
            f"{place}{kind}iterations ({iterations}) includes the burn-in, so it must exceed "
            f"{place}{kind}burn_in ({burn_in}) by at least 2"
        )
