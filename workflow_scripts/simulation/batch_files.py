"""The study's stored data and batches. A batch is read only if it is the one the study asks for."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_core.settings import SAMPLER_VERSION
from workflow_scripts.common.files import write_npz
from workflow_scripts.common.records import REMEDY, require_origin
from workflow_scripts.simulation.design import Batch

# Raise "recording_version" when `sample_batch` seeds or records its chains otherwise.
VERSIONS = {"format": 2, "sampler_version": SAMPLER_VERSION, "recording_version": 1}
# Format 1 differs only in that it has a digest of source text in place of the versions.
_FORMAT_1_AS_2 = {"format": 2, "sampler_version": 1, "recording_version": 1}

Arrays = dict[str, np.ndarray]
Series = dict[tuple[str, int], np.ndarray]


@dataclass(frozen=True)
class Data:
    """A block of synthetic data sets."""

    truths: np.ndarray
    datasets: np.ndarray
    y: np.ndarray  # (truth, data set, rows, N)
    attempts: np.ndarray  # (truth, data set)

    def series(self, batch: Batch) -> Series:
        """The batch's data, by true configuration and data set number."""
        truths, datasets = self.truths.tolist(), self.datasets.tolist()
        return {
            (truth, dataset): self.y[truths.index(truth), datasets.index(dataset)]
            for truth in batch.truths
            for dataset in batch.datasets
        }


def read_data(path: Path) -> Data:
    return Data(**_load(path))


def write_batch(
    path: Path, batch: Batch, series: Series, arrays: Arrays, cpu_seconds: float
) -> None:
    """`arrays` have one row a chain."""
    origin = json.dumps(_origin(batch, series))
    write_npz({"origin": origin, "cpu_seconds": cpu_seconds, **arrays}, path)


def read_batch(path: Path, batch: Batch, series: Series) -> tuple[Arrays, float]:
    """The arrays and CPU seconds, if the file is this batch, made from this data and sampler."""
    arrays = _load(path)
    stored = json.loads(str(arrays.pop("origin", "{}")))
    if stored.get("format") == 1:
        stored |= _FORMAT_1_AS_2
    require_origin(path, stored, _origin(batch, series))
    cpu_seconds = float(arrays.pop("cpu_seconds"))
    return arrays, cpu_seconds


def read_batches(folder: Path, batches: dict[str, Batch]) -> Iterator[tuple[Batch, Arrays, float]]:
    blocks = {batch.block for batch in batches.values()}
    data = {block: read_data(folder / "data" / f"{block}.npz") for block in blocks}
    for name, batch in batches.items():
        path = folder / "batches" / f"{name}.npz"
        yield batch, *read_batch(path, batch, data[batch.block].series(batch))


def _origin(batch: Batch, series: Series) -> dict[str, Any]:
    request = asdict(batch)
    del request["block"]
    data = hashlib.sha256(np.array(list(series.values())).tobytes()).hexdigest()[:16]
    settings = request.pop("settings")
    return {**VERSIONS, **settings, **request, "data": data}


def _load(path: Path) -> Arrays:
    try:
        with open(path, "rb") as file, np.load(file) as stored:
            return dict(stored)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError):
        raise InputError(f"{path} is truncated or is not a file of the study. {REMEDY}") from None
