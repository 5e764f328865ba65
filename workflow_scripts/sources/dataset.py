"""What the workflow knows about a data set before it reads it."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.inputs.entities import ENTITIES

TABLE_OPTIONS = (
    *("names", "header", "index", "transpose"),
    *("decimal", "encoding", "worksheet", "variable"),
)
# What every kind of source takes: settings for the job that reads a run, and names of files.
RUN_OPTIONS = (
    *("denoise", "confounds", "high_pass", "low_pass"),
    *("tr", "regressors", "censor", "align", "run_lengths"),
)
RUN_FILES = ("confounds_file", "regressor_files", "events")
_LONGEST_ID = 120
_ENTITY_WORDS = {key: word for word, key in ENTITIES.items()}


@dataclass(frozen=True)
class FoundRun:
    """A run that a source has found, of which no file has been opened yet."""

    who: dict[str, Any]  # id, subject, run and label
    entities: dict[str, str]  # as its file's name spells them: sub, ses, task, run, ...
    files: dict[str, Path]  # by role, those that the source knows for this run alone
    source: dict[str, Any]
    place: str = ""  # where a sample sheet lists it
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Dataset:
    """One run of one subject. `rows` and `series` are estimates, for sizing jobs."""

    id: str
    subject: str
    run: str
    label: str
    kind: str  # the reader: "table", "mat", "nifti" or "cifti"
    files: dict[str, str]  # by role: data, atlas, labels, mask, confounds, events, regressors_N
    options: dict[str, Any]
    rows: int
    series: int
    synthetic: bool = False
    memory_mb: int = 500  # to read it
    longer_chains: int = 1

    @property
    def spec(self) -> dict[str, Any]:
        """Return all that decides the result but the files' content: no paths,
        so folders can move.
        """
        keys = ("subject", "run", "label", "synthetic", "kind", "options")
        return {key: getattr(self, key) for key in keys} | {"roles": list(self.files)}


def safe_id(text: str) -> str:
    """Return a name fit for any file system and shell; different texts keep different names."""
    safe = re.sub(r"[^A-Za-z0-9_-]+", "-", text).strip("-_")[:_LONGEST_ID]
    if safe == text:
        return text
    return f"{safe or 'data'}-{hashlib.sha256(text.encode()).hexdigest()[:6]}"


def identity(entities: dict[str, str]) -> dict[str, Any]:
    """Return the id, subject, run and label of the run that BIDS entities describe."""
    words = ", ".join(f"{_ENTITY_WORDS.get(key, key)} {value}" for key, value in entities.items())
    within = {key: value for key, value in entities.items() if key != "sub"}
    return {
        "id": safe_id(_bids_name(entities)),
        "subject": entities["sub"],
        "run": _bids_name(within) if within.keys() - {"run"} else within.get("run", "1"),
        "label": words[0].upper() + words[1:],
    }


def _bids_name(entities: dict[str, str]) -> str:
    return "_".join(f"{key}-{value}" for key, value in entities.items())


def pick(source: dict[str, Any], *keys: str) -> dict[str, Any]:
    """Return those of the keys that the source sets."""
    return {key: source[key] for key in keys if key in source}


@contextmanager
def naming_run(dataset: str, place: str = "") -> Iterator[None]:
    """Have an error say which run of a study is unusable, and how to go on without it."""
    try:
        yield
    except InputError as error:
        raise InputError(
            f"data set {dataset}: {place}{str(error).rstrip('.')}. "
            f"To go on without this run, add {dataset} to the list `data.exclude` (--exclude)."
        ) from error
