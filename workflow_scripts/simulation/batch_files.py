"""The study's stored data and batches. A batch is read only if it is the one the study asks for."""

import hashlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.settings import SAMPLER_VERSION
from workflow_scripts.common.records import Format, opened
from workflow_scripts.simulation.design import Batch

# Format 1 has a digest of source text in place of the versions.
BATCH_FILES = Format(3, {1: {"sampler_version": 1, "recording_version": 1}, 2: {}})
# Raise "recording_version" when `sample_batch` seeds or records its chains otherwise.
VERSIONS = {"sampler_version": SAMPLER_VERSION, "recording_version": 1}

Arrays = dict[str, np.ndarray]
Series = dict[tuple[str, int], np.ndarray]


@dataclass(frozen=True)
class Data:
    """This is one block of synthetic data sets."""

    truths: np.ndarray
    datasets: np.ndarray
    y: np.ndarray  # (truth, data set, rows, N)
    attempts: np.ndarray  # (truth, data set)

    def series(self, batch: Batch) -> Series:
        """Return the batch's series (rows, N), by true configuration and data set number."""
        truths, datasets = self.truths.tolist(), self.datasets.tolist()
        return {
            (truth, dataset): self.y[truths.index(truth), datasets.index(dataset)]
            for truth in batch.truths
            for dataset in batch.datasets
        }


def read_data(path: Path) -> Data:
    with opened(path) as arrays:
        return Data(**arrays)


def read_batches(folder: Path, batches: dict[str, Batch]) -> Iterator[tuple[Batch, Arrays, float]]:
    """Yield each batch with its arrays, which have a row for each chain, and its CPU seconds."""
    blocks = {batch.block for batch in batches.values()}
    data = {block: read_data(folder / "data" / f"{block}.npz") for block in blocks}
    for name, batch in batches.items():
        origin = batch_origin(batch, data[batch.block].series(batch))
        arrays = BATCH_FILES.read(folder / "batches" / f"{name}.npz", origin)[1][""]
        yield batch, arrays, float(arrays.pop("cpu_seconds"))


def batch_origin(batch: Batch, series: Series) -> dict[str, Any]:
    request = asdict(batch)
    del request["block"]
    data = hashlib.sha256(np.array(list(series.values())).tobytes()).hexdigest()[:16]
    settings = request.pop("settings")
    return {**VERSIONS, **settings, **request, "data": data}
