"""What sampling jobs store: a compressed .npz of arrays, with a JSON record of their origin."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.errors import InputError, NumericalError
from workflow_scripts.common.files import write_npz

Record = dict[str, Any]  # its `origin` holds all that decides the numbers
Groups = dict[str, dict[str, Any]]  # of arrays, stored as <group>.<name>
REMEDY = "Delete it and run the same command again."


@dataclass(frozen=True)
class Format:
    """One kind of file. `earlier` has, for each older version, what its origin leaves unsaid."""

    version: int
    earlier: Mapping[int, Record] = field(default_factory=dict)

    def write(self, path: Path, record: Record, groups: Groups) -> None:
        text = json.dumps({"format_version": self.version} | record, allow_nan=False)
        arrays = {f"{g}.{name}".lstrip("."): a for g in groups for name, a in groups[g].items()}
        write_npz({"record": text} | arrays, path)

    def read(self, path: Path | str, expected: Record | None = None) -> tuple[Record, Groups]:
        """Read a file's record and arrays.

        Refuse one that is damaged, of an unknown version or of another origin.
        """
        with opened(path) as arrays:
            if "origin" in arrays:  # the Monte Carlo study's first batches had no other record
                origin = json.loads(str(arrays.pop("origin")))
                record = {"format_version": origin["format"], "origin": origin}
            else:
                record = json.loads(str(arrays.pop("record")))
            version = record.pop("format_version")
        if version not in (self.version, *self.earlier):
            raise InputError(f"{path} has format version {version}, not {self.version}. {REMEDY}")
        origin = record["origin"] = self.earlier.get(version, {}) | record["origin"]
        if differences := "; ".join(
            f"{key} is {origin.get(key)!r}, not {value!r}"
            for key, value in (expected or {}).items()
            if origin.get(key) != value
        ):
            raise InputError(f"{path} was made with other settings: {differences}. {REMEDY}")
        groups: Groups = {}
        for key, array in arrays.items():
            group, _, name = key.rpartition(".")
            groups.setdefault(group, {})[name] = array
        return record, groups

    def kept(self, path: Path, origin: Record) -> bool:
        """Tell whether the file is what its job would sample.

        Snakemake reruns all that follows a rerun job, even one that wrote the same numbers again.
        """
        try:
            self.read(path, origin)
        except InputError:
            return False
        print("Kept: the file was made from the same data, settings and sampler.")
        path.touch()
        return True


def data_digest(values: np.ndarray) -> str:
    return hashlib.sha256(repr(values.shape).encode() + values.tobytes()).hexdigest()[:16]


@contextmanager
def opened(path: Path | str) -> Iterator[dict[str, Any]]:
    """Yield an archive's arrays. One that is missing from it counts as damage too."""
    try:
        with open(path, "rb") as stream, np.load(stream) as file:
            yield dict(file)
    except (OSError, EOFError, ValueError, KeyError, TypeError, zipfile.BadZipFile, zlib.error):
        raise InputError(f"{path} is truncated or is not the workflow's. {REMEDY}") from None


@contextmanager
def naming_file(path: Path) -> Iterator[None]:
    """Have an error say which of many files was being made."""
    try:
        yield
    except (InputError, NumericalError) as error:
        raise type(error)(f"{path}: {error}") from None
