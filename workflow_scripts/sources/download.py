"""Downloading one of the study's files."""

import sys
import time
from pathlib import Path

import requests
from tqdm import tqdm

from tvp_core.errors import InputError
from tvp_tvar.shared.files import atomic_path
from workflow_scripts.common.script import run, tell
from workflow_scripts.sources.checksums import record_path, sha256, verify

RETRY_WAITS = (1, 3, 9)  # seconds
_TIMEOUT = (15, 60)  # seconds to connect, and to wait for more bytes
_CHUNK = 1 << 20
_WORTH_RETRYING = (408, 429, 500, 502, 503, 504)


def main(url: str, file: Path) -> None:
    """Fetch `url` to `file`, whole or not at all, and record its checksum beside it."""
    if file.exists():
        return
    # A download that was killed outright could not clear up after itself.
    for leftover in file.parent.glob(f".partial-*-{file.name}"):
        leftover.unlink()
    with atomic_path(file) as partial:
        _fetch_with_retries(url, partial, file)
        verify(file, partial)
        with atomic_path(record_path(file)) as record:
            record.write_text(f"{sha256(partial)}  {file.name}\n", encoding="utf-8")


def _fetch_with_retries(url: str, partial: Path, file: Path) -> None:
    for wait in (*RETRY_WAITS, None):
        try:
            _fetch(url, partial, file.name)
            return
        except (requests.RequestException, InputError) as error:
            if wait is None or not _may_pass(error):
                raise InputError(
                    f"Could not download {url} ({error}).\nGet {file.name} another way (the data "
                    f"set is doi:10.5061/dryad.gt413) and put it at {file.absolute()}, "
                    "or set the source's `url` to a mirror."
                ) from error
            tell(f"{file.name}: {type(error).__name__}; trying again in {wait} s.")
            time.sleep(wait)


def _may_pass(error: Exception) -> bool:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return error.response.status_code in _WORTH_RETRYING
    return not isinstance(error, ValueError)  # a malformed address, or the wrong content


def _fetch(url: str, partial: Path, name: str) -> None:
    with requests.get(url, stream=True, timeout=_TIMEOUT) as response, partial.open("wb") as output:
        response.raise_for_status()
        size = int(response.headers.get("Content-Length", 0)) or None
        pace = 0.2 if sys.__stderr__ and sys.__stderr__.isatty() else 10
        with tqdm(
            desc=name, total=size, unit="B", unit_scale=True, mininterval=pace, file=sys.__stderr__
        ) as progress:
            for chunk in response.iter_content(_CHUNK):
                progress.update(output.write(chunk))
    _check_whole(partial)


def _check_whole(path: Path) -> None:
    """Refuse a download that was cut short.

    Each variable of a MAT file states its length, which shows a cut that the server did not.
    """
    size = path.stat().st_size
    with path.open("rb") as stream:
        header = stream.read(128)
        if header[126:] not in (b"IM", b"MI"):
            raise InputError("the server sent something other than a MAT file")
        while len(tag := stream.read(8)) == 8:
            stream.seek(int.from_bytes(tag[4:], "little" if header[126:] == b"IM" else "big"), 1)
        if tag or stream.tell() != size:
            raise requests.ConnectionError("the file was cut short")


if __name__ == "__main__":
    run(main)
