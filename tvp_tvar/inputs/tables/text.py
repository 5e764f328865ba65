"""Bytes to text, for every file that a person may have saved."""

import codecs
import gzip
import json
import os
import re
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError

MAX_BYTES = 200_000_000
_POINTER_BYTES = 1000
# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Western text has lone accented letters and signs; other scripts have runs of high bytes.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81-\x84\x86-\x90\x98\x9d-\x9f]")


class InputWarning(UserWarning):
    """A file was read, on an assumption that its owner should know of."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """Collect what the block says with `warn`, each once, when it ends. Other warnings pass on."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield notes
    notes += dict.fromkeys(w.message.args[0] for w in caught if isinstance(w.message, InputWarning))
    for other in (w for w in caught if w.category is not InputWarning):
        warnings.warn_explicit(other.message, other.category, other.filename, other.lineno)


def check_fetched(path: Path) -> None:
    """Refuse a file whose content has not been fetched.

    DataLad and Git LFS leave a dead link or a short pointer where a file is yet to come.
    """
    head = b""
    if path.is_file() and path.stat().st_size < _POINTER_BYTES and os.access(path, os.R_OK):
        head = path.read_bytes()
    if head.startswith(b"/annex/objects/") or (path.is_symlink() and not path.exists()):
        raise InputError(
            f"{path} is a link to content that is not here. In a DataLad data set, fetch it with "
            "`datalad get`."
        )
    if head.startswith(b"version https://git-lfs"):
        raise InputError(f"{path} is only a pointer. Fetch its content with `git lfs pull`.")


def read_bytes(path: Path) -> bytes:
    """Return the content of a file within the size limit, unpacked if it is gzipped."""
    check_fetched(path)
    try:
        check_size(path, path.stat().st_size)
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path} cannot be read: {reason}.") from error
    check_size(path, len(content))
    return content


def check_size(path: Path, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{path} holds more than the limit of {MAX_BYTES // 10**6} MB.")


def read_text(path: str | Path, encoding: str | None = None) -> str:
    """Return a file's text, with no byte-order mark and with plain newlines."""
    return decode(read_bytes(Path(path)), path, encoding)


def read_sidecar(path: Path) -> dict[str, Any]:
    """Return the fields of a JSON file."""
    try:
        fields = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this is not JSON ({error.msg}).") from error
    return fields if isinstance(fields, dict) else {}


def decode(content: bytes, path: str | Path, encoding: str | None = None) -> str:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    declared = marked or encoding or _unmarked_utf16(content)
    try:
        text = content.decode(declared or "utf-8")
    except LookupError as error:
        raise InputError(f"{path}: {encoding!r} is not the name of an encoding.") from error
    except UnicodeDecodeError as error:
        place = f"{path}, line {len(content[: error.start + 1].splitlines())}"
        if declared:
            raise InputError(f"{place}: this is not valid {declared} text.") from error
        text = "\0" if b"\0" in content else _as_western(content, place, error.start)
    if "\0" in text:
        raise InputError(f"{path} is not a text file. Save it as CSV in UTF-8.")
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    return re.sub(r"\r(?:\r*\n)?", "\n", text) if "\r" in text else text


def _unmarked_utf16(content: bytes) -> str | None:
    """Recognise UTF-16 that has no byte-order mark.

    In UTF-16, every other byte of digits and Latin letters is zero.
    """
    even, odd = content[0:4000:2].count(0), content[1:4000:2].count(0)
    if abs(even - odd) <= len(content[:4000]) / 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _as_western(content: bytes, place: str, position: int) -> str:
    fix = "save the file as UTF-8 or, for a table, set `encoding` (cp1250, cp1251, shift_jis, ...)"
    partly_utf8 = not content.decode("utf-8", "ignore").isascii()
    if partly_utf8 or _NOT_WESTERN.search(content):
        raise InputError(f"{place}: the text is not UTF-8 and its encoding is ambiguous; {fix}.")
    text = content.decode("cp1252")
    sample = text[max(position - 10, 0) : position + 10]
    warn(f"{place} is not UTF-8 and was read as Windows-1252: {sample!r}. If that is wrong, {fix}.")
    return text
