"""The file that one chain leaves, and the check that it is the chain that was asked for."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.connectivity import Connectivity
from tvp_core.settings import SAMPLER_VERSION, Settings, seed_from
from workflow_scripts.common.records import Format, data_digest

# Format 1 has digests of source text in place of the versions. Those differ between Pythons, so
# every one of them stands for version 1.
CHAIN_FILES = Format(2, {1: {"sampler_version": 1, "recording_version": 1, "first_state_scale": 1}})
_ARRAY_GROUPS = ("traces", "draws", "connectivity")


@dataclass(frozen=True)
class Chain:
    """A stored chain has `draws` and `connectivity` only if it replays the selected model."""

    origin: dict[str, Any]
    cpu_seconds: float
    dic: dict[str, float]
    p_d: dict[str, float] = field(default_factory=dict)
    trace_labels: dict[str, list[str]] = field(default_factory=dict)
    traces: dict[str, np.ndarray] = field(default_factory=dict)
    draws: dict[str, np.ndarray] = field(default_factory=dict)
    connectivity: dict[str, Any] = field(default_factory=dict)

    @property
    def recorded_connectivity(self) -> Connectivity:
        return Connectivity(**{k: array for k, array in self.connectivity.items() if k != "truth"})

    @property
    def settings(self) -> Settings:
        return settings_in(self.origin)


def sampling_options(settings: dict[str, Any], config: str | None = None) -> dict[str, Any]:
    """Return what a chain takes from the workflow's config, and nothing that only counts chains."""
    unused = ["configs", "ranks", "chains"]
    if config == "static":
        unused += ["q_shape", "q_scale", "first_state_scale"]
    return {k: v for k, v in (settings["model"] | settings["mcmc"]).items() if k not in unused}


def chain_origin(
    dataset: str, y: np.ndarray, config: str, rank: int, chain: int, options: dict[str, Any]
) -> dict[str, Any]:
    """Return all that decides a chain's numbers. The seed comes from its identity alone."""
    options = sampling_options({"model": options, "mcmc": {}}, config)
    seed = seed_from(options.pop("seed"), dataset, config, rank, chain)
    return asdict(Settings(config=config, rank=rank, **options)) | {
        "dataset": dataset,
        "chain": chain,
        "seed": seed,
        "data_digest": data_digest(y),
        "sampler_version": SAMPLER_VERSION,
    }


def settings_in(origin: dict[str, Any]) -> Settings:
    return Settings(**{name: origin[name] for name in Settings.__dataclass_fields__})


def write_chain(chain: Chain, path: Path) -> None:
    record = dict(vars(chain))
    groups = {group: record.pop(group) for group in _ARRAY_GROUPS}
    CHAIN_FILES.write(path, record, groups)


def read_chain(path: Path | str, expected: dict[str, Any] | None = None) -> Chain:
    """Read a chain's file. Refuse one that is damaged, or whose origin differs from `expected`."""
    record, groups = CHAIN_FILES.read(path, expected)
    record.update(groups)
    return Chain(**record)
