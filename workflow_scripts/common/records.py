"""What sampling jobs store: a compressed .npz of arrays, with a JSON record of their origin."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from workflow_scripts.common.files import write_npz

Groups = dict[str, dict[str, Any]]
REMEDY = "Delete it and run the same command again."


def data_digest(values: np.ndarray) -> str:
    return hashlib.sha256(repr(values.shape).encode() + values.tobytes()).hexdigest()[:16]


def write_record(path: Path, version: int, record: dict[str, Any], groups: Groups) -> None:
    text = json.dumps({"format_version": version} | record, allow_nan=False)
    arrays = {f"{group}.{name}": a for group in groups for name, a in groups[group].items()}
    write_npz({"record": text} | arrays, path)


def read_record(path: Path | str, versions: Collection[int]) -> tuple[int, dict[str, Any], Groups]:
    """The format version, the record and the arrays. Refuses a damaged file."""
    try:
        with open(path, "rb") as stream, np.load(stream) as file:
            arrays = dict(file)
        record = json.loads(str(arrays.pop("record")))
        version = record.pop("format_version")
    except (OSError, EOFError, ValueError, KeyError, TypeError, zipfile.BadZipFile, zlib.error):
        raise InputError(f"{path} is truncated or is not a chain file. {REMEDY}") from None
    if version not in versions:
        raise InputError(f"{path} has format version {version}, not {max(versions)}. {REMEDY}")
    groups: Groups = {}
    for key, array in arrays.items():
        group, name = key.rsplit(".", 1)
        groups.setdefault(group, {})[name] = array
    return version, record, groups


def require_origin(path: Path | str, origin: dict[str, Any], expected: dict[str, Any]) -> None:
    differences = [
        f"{key} is {origin.get(key)!r}, not {value!r}"
        for key, value in expected.items()
        if origin.get(key) != value
    ]
    if differences:
        raise InputError(f"{path} was made with other settings: {'; '.join(differences)}. {REMEDY}")


def kept(path: Path, read: Callable[..., object], *expected: Any) -> bool:
    """Whether `read(path, *expected)` accepts the file, so that its job need not sample.

    Snakemake reruns all that follows a rerun job, even one that wrote the same numbers again.
    """
    try:
        read(path, *expected)
    except InputError:
        return False
    print("Kept: the file was made from the same data, settings and sampler.")
    path.touch()
    return True
