"""The config files that `init`, `fit` and `analyse` write. None replaces a user's work."""

import fcntl
import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml

from tvp_core.errors import InputError
from tvp_tvar.command.launch import WORKFLOW
from tvp_tvar.command.settings import Request
from tvp_tvar.shared.files import atomic_path

CONFIG = "config.yaml"
RUNNING = Path(".snakemake/running")
# The descriptors by which this process holds such files.
held_locks: list[int] = []
_TRIAL = "TVP_TRIAL_CONFIG"
_HEADER = "# Written by {}. To change a setting, edit it and `tvp-tvar run` here.\n"


def write_commented_config() -> None:
    if Path(CONFIG).exists():
        raise InputError(f"{CONFIG} already exists here; move it away to get a new one.")
    Path(CONFIG).write_bytes((WORKFLOW / CONFIG).read_bytes())
    print(
        f"Wrote {CONFIG}. As it stands it runs the demo: name your files in data.sources, "
        "choose a preset, then `tvp-tvar run`."
    )


def local_config() -> list[Path]:
    """Return the working folder's config file, if any, or the one that a dry run is to try."""
    if trial := os.environ.get(_TRIAL):
        return [Path(trial)]
    return list(Path().glob(CONFIG))


@contextmanager
def configured(request: Request, folder: Path, is_trial: bool) -> Iterator[None]:
    """Give the workflow the request's settings. A trial, such as a dry run, changes no file."""
    _refuse_to_replace_edits(request, folder)
    if not is_trial:
        if is_running(folder):
            raise InputError(f"a run is still going on in {folder}. Wait, or choose another --out.")
        _write(request.settings, request.files, folder)
        yield
        return
    with TemporaryDirectory() as scratch:
        settings = deepcopy(request.settings)
        for source in settings["data"]["sources"]:
            if source["path"] in request.files:
                source["path"] = str(Path(scratch, source["path"]))
        _write(settings, request.files, Path(scratch))
        os.environ[_TRIAL] = str(Path(scratch, CONFIG))
        try:
            yield
        finally:
            del os.environ[_TRIAL]


def is_running(folder: Path) -> bool:
    """Tell whether a live run holds the folder's lock, which it does until it ends."""
    try:
        with open(folder / RUNNING, "rb+") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def release_locks() -> None:
    """Let go of the folders in which this process ran the workflow."""
    while held_locks:
        os.close(held_locks.pop())


def _refuse_to_replace_edits(request: Request, folder: Path) -> None:
    config = folder / CONFIG
    if config.exists() and not _is_unedited(config):
        raise InputError(
            f"{config} holds settings of your own. Use `tvp-tvar run` in that folder, "
            "or choose another --out."
        )
    for name in request.files:
        if (folder / name).exists() and not _is_unedited(folder / name):
            raise InputError(f"{folder / name} is your own. Move it, or choose another --out.")


def _write(settings: dict[str, Any], files: dict[str, str], folder: Path) -> None:
    for name, body in {CONFIG: _dumped(settings), **files}.items():
        with atomic_path(folder / name) as partial:
            partial.write_text(_signed(body), encoding="utf-8")


def _dumped(settings: dict[str, Any]) -> str:
    whole = {"preset": "laptop", **settings, "simulation": {"datasets": 0}}
    return yaml.safe_dump(whole, sort_keys=False)


def _signed(body: str, writer: str = "`tvp-tvar`") -> str:
    """Return the text under a header with its checksum, by which an edit is known."""
    checksum = hashlib.sha256(body.encode()).hexdigest()[:8]
    return _HEADER.format(f"{writer} ({checksum})") + body


def _is_unedited(file: Path) -> bool:
    try:
        text = file.read_text(encoding="utf-8")
        body = text.partition("\n")[2]
        if text in (_signed(body), _signed(body, writer="`tvp-tvar analyse`")):
            return True
        # In earlier releases `fit` wrote no checksum, and nothing but a list of tables.
        paths = [source["path"] for source in yaml.safe_load(text)["data"]["sources"]]
        tables = {"data": {"sources": [{"kind": "table", "path": path} for path in paths]}}
        return text == _HEADER.format("`tvp-tvar fit`") + _dumped(tables)
    except (UnicodeError, yaml.YAMLError, KeyError, TypeError):
        return False
