"""The config files that `init`, `fit` and `analyse` write. None replaces a user's work."""

import hashlib
from pathlib import Path
from typing import Any

import yaml

from tvp_core.errors import InputError
from tvp_tvar.command.launch import WORKFLOW
from tvp_tvar.command.settings import Request

CONFIG = "config.yaml"
_HEADER = "# Written by {}. To change a setting, edit it and `tvp-tvar run` here.\n"


def write_commented_config() -> None:
    if Path(CONFIG).exists():
        raise InputError(f"{CONFIG} already exists here; move it away to get a new one.")
    Path(CONFIG).write_bytes((WORKFLOW / CONFIG).read_bytes())
    print(
        f"Wrote {CONFIG}. As it stands it runs the demo: name your files in data.sources, "
        "choose a preset, then `tvp-tvar run`."
    )


def write_request(request: Request, folder: Path) -> None:
    """Write the request's config and other files, unless that would replace a user's edit."""
    config = folder / CONFIG
    if config.exists() and not _is_unedited(config):
        raise InputError(
            f"{config} holds settings of your own. Use `tvp-tvar run` in that folder, "
            "or choose another --out."
        )
    for name in request.files:
        if (folder / name).exists() and not _is_unedited(folder / name):
            raise InputError(f"{folder / name} is your own. Move it, or choose another --out.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, body in {CONFIG: _dumped(request.settings), **request.files}.items():
        (folder / name).write_text(_signed(body), encoding="utf-8")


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
