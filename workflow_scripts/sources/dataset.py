"""What the workflow knows about a data set before it reads it."""

import hashlib
import re
from dataclasses import dataclass
from typing import Any

from tvp_core.errors import InputError

TABLE_OPTIONS = ("header", "index", "transpose", "decimal", "encoding", "worksheet")
IMAGE_OPTIONS = ("confounds", "high_pass", "low_pass", "tr")
_LONGEST_ID = 120
_ENTITY_WORDS = {"sub": "subject", "ses": "session"}


@dataclass(frozen=True)
class Dataset:
    """One run of one subject. `rows` and `series` are estimates, for sizing jobs."""

    id: str
    subject: str
    run: str
    label: str
    kind: str  # the reader: "table", "mat" or "nifti"
    files: dict[str, str]  # by role: data, and for images atlas, labels, mask, confounds
    options: dict[str, Any]
    rows: int
    series: int
    synthetic: bool = False
    memory_mb: int = 500  # to read it

    @property
    def spec(self) -> dict[str, Any]:
        """All that decides the result but the files' content: no paths, so folders can move."""
        keys = ("subject", "run", "label", "synthetic", "kind", "options")
        return {key: getattr(self, key) for key in keys} | {"roles": list(self.files)}


def safe_id(text: str) -> str:
    """A name fit for any file system and shell; different texts keep different names."""
    safe = re.sub(r"[^A-Za-z0-9_-]+", "-", text).strip("-_")[:_LONGEST_ID]
    if safe == text:
        return text
    return f"{safe or 'data'}-{hashlib.sha256(text.encode()).hexdigest()[:6]}"


def name_entities(stem: str) -> dict[str, str]:
    """The key-value pairs of a BIDS-style name such as sub-1_run-2."""
    return dict(part.split("-", 1) for part in stem.split("_") if "-" in part)


def identity(entities: dict[str, str]) -> dict[str, Any]:
    """The id, subject, run and label of the run that BIDS entities describe."""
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
    """Those of the keys that the source sets."""
    return {key: source[key] for key in keys if key in source}


def kept_scans(scans: int, options: dict[str, Any], place: object) -> range:
    """The positions that `drop_scans` leaves."""
    first, last = options.get("drop_scans", (0, 0))
    if first + last >= scans:
        raise InputError(f"{place}: dropping {first} and {last} scans leaves none of its {scans}.")
    return range(first, scans - last)
