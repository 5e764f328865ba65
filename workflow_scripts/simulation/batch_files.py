"""The study's stored data and batches. A batch is read only if it is the one the study asks for."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_core.source_files import code_digest, sampler_digest
from workflow_scripts.common.files import write_npz
from workflow_scripts.simulation.design import Batch

FORMAT = 1
_REMEDY = "Delete it and run the same command again."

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


@cache
def batch_code() -> str:
    """Of the code that decides a batch's numbers, and no more: a rerun can take a day."""
    return f"{sampler_digest()}-{code_digest([Path(__file__).with_name('sample_batch.py')])}"


def read_data(path: Path) -> Data:
    return Data(**_load(path))


def write_batch(
    path: Path, batch: Batch, series: Series, arrays: Arrays, cpu_seconds: float
) -> None:
    """`arrays` have one row a chain."""
    origin = json.dumps(_origin(batch, series))
    write_npz({"origin": origin, "cpu_seconds": cpu_seconds, **arrays}, path)


def read_batch(path: Path, batch: Batch, series: Series) -> tuple[Arrays, float]:
    """The arrays and CPU seconds, if the file is this batch, made from this data and code."""
    wanted = _origin(batch, series)
    arrays = _load(path)
    stored = json.loads(str(arrays.pop("origin", "{}")))
    for key, value in wanted.items():
        if stored.get(key) != value:
            difference = f"{key} is {stored.get(key)!r}, not {value!r}"
            raise InputError(f"{path} was made with other settings: {difference}. {_REMEDY}")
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
    return {"format": FORMAT, **settings, **request, "data": data, "code": batch_code()}


def _load(path: Path) -> Arrays:
    try:
        with open(path, "rb") as file, np.load(file) as stored:
            return dict(stored)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError):
        raise InputError(f"{path} is truncated or is not a file of the study. {_REMEDY}") from None
