"""The SHA-256 record beside a downloaded file, in the format of `sha256sum`."""

import hashlib
from pathlib import Path

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.text import read_text


def record_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.sha256")


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def verify(path: Path, content: Path | None = None) -> None:
    """Refuse a file, or the `content` meant for it, that differs from its record if it has one."""
    record = record_path(path)
    if record.exists() and read_text(record)[:64].lower() != sha256(content or path):
        raise InputError(
            f"{path} does not have the checksum recorded in {record}. If the file is damaged, "
            "get a new copy; if it is meant to differ, delete the record."
        )
