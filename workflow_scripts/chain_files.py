"""The file that one chain leaves, and the check that it is the chain that was asked for."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.settings import SAMPLER_VERSION, Settings, seed_from
from workflow_scripts.common.records import data_digest, read_record, require_origin, write_record

FORMAT_VERSION = 2
# What a file of format 1 leaves unsaid. It has digests of source text in place of the versions,
# and those differ between Pythons, so every one of them stands for version 1.
_IMPLIED_BY_FORMAT_1 = {"sampler_version": 1, "recording_version": 1, "first_state_scale": 1.0}
_ARRAY_GROUPS = ("traces", "draws", "connectivity")


@dataclass(frozen=True)
class Chain:
    """`draws` and `connectivity` are empty but for the replays of a selected model."""

    origin: dict[str, Any]
    cpu_seconds: float
    dic: dict[str, float]
    p_d: dict[str, float]
    trace_labels: dict[str, list[str]]
    traces: dict[str, np.ndarray]
    draws: dict[str, np.ndarray]
    connectivity: dict[str, np.ndarray]

    @property
    def settings(self) -> Settings:
        return settings_in(self.origin)


def sampling_options(settings: dict[str, Any], config: str | None = None) -> dict[str, Any]:
    """What a chain takes from the workflow's config, and nothing that only counts chains."""
    unused = ["configs", "ranks", "chains"]
    if config == "static":
        unused += ["q_shape", "q_scale", "first_state_scale"]
    return {k: v for k, v in (settings["model"] | settings["mcmc"]).items() if k not in unused}


def chain_origin(
    dataset: str, y: np.ndarray, config: str, rank: int, chain: int, options: dict[str, Any]
) -> dict[str, Any]:
    """All that decides a chain's numbers. The seed comes from its identity alone."""
    options = sampling_options({"model": options, "mcmc": {}}, config)
    seed = seed_from(options.pop("seed"), dataset, config, rank, chain)
    return asdict(Settings(config=config, rank=rank, **options)) | {
        "dataset": dataset,
        "chain": chain,
        "seed": seed,
        "data_digest": data_digest(y),
        "sampler_version": SAMPLER_VERSION,
    }


def model_in(path: Path) -> tuple[str, int, int]:
    """The configuration, rank and chain that .../response/rank-6/chain-1.npz stands for."""
    rank, chain = (int(name.split("-")[1]) for name in (path.parent.name, path.stem))
    return path.parents[1].name, rank, chain


def settings_in(origin: dict[str, Any]) -> Settings:
    return Settings(**{name: origin[name] for name in Settings.__dataclass_fields__})


def write_chain(chain: Chain, path: Path) -> None:
    record = dict(vars(chain))
    groups = {group: record.pop(group) for group in _ARRAY_GROUPS}
    write_record(path, FORMAT_VERSION, record, groups)


def read_chain(path: Path | str, expected: dict[str, Any] | None = None) -> Chain:
    """Refuses a damaged file, and one whose origin differs from `expected`."""
    version, record, groups = read_record(path, (1, FORMAT_VERSION))
    if version == 1:
        record["origin"] = _IMPLIED_BY_FORMAT_1 | record["origin"]
    require_origin(path, record["origin"], expected or {})
    record.update({group: groups.get(group, {}) for group in _ARRAY_GROUPS})
    return Chain(**record)
