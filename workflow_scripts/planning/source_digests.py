"""Knowing source files by their content, since their dates and places say nothing about it."""

import hashlib
import os
from pathlib import Path

from workflow_scripts.common.files import read_json, write_json
from workflow_scripts.sources.checksums import sha256

_REMEMBERED = Path(".snakemake") / "source-digests"


def content_digest(path: str) -> str | None:
    """Read only once for each state of the file. A file since deleted keeps its last digest."""
    note = _REMEMBERED / hashlib.sha256(os.fsencode(path)).hexdigest()
    known = read_json(note) if note.exists() else {}
    if os.path.exists(path):
        status = os.stat(path)
        state = [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
        if known.get("state") != state:
            known = {"state": state, "digest": sha256(Path(path))}
            write_json(known, note)
    return known.get("digest")


def movable(path: str) -> str:
    """Return a path that is relative if the file lies in the working folder, so that the folder can
    move.
    """
    return (
        str(Path(path).relative_to(Path.cwd())) if Path(path).is_relative_to(Path.cwd()) else path
    )
