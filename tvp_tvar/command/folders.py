"""The config files that `init`, `fit` and `analyse` write. None replaces a user's work."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from tvp_core.errors import InputError
from tvp_tvar.command.launch import WORKFLOW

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


def prepare_fit_folder(tables: Iterable[Path], folder: Path) -> None:
    paths = list(dict.fromkeys(table.absolute() for table in tables))
    for path in paths:
        if not path.is_file():
            problem = "is a folder: name the tables in it" if path.is_dir() else "does not exist"
            raise InputError(f"{path} {problem}.")
    _write_unless_edited(folder, _fit_config(map(str, paths)), {})


def prepare_analyse_folder(settings: dict[str, Any], files: dict[str, str], folder: Path) -> None:
    """`files` holds, by name, the text of any others that the settings refer to."""
    _write_unless_edited(folder, _signed(_dumped(settings)), files)


def _write_unless_edited(folder: Path, text: str, files: dict[str, str]) -> None:
    config = folder / CONFIG
    if config.exists() and not _is_unedited(config):
        raise InputError(
            f"{config} holds settings of your own. Use `tvp-tvar run` in that folder, "
            "or choose another --out."
        )
    for name in files:
        if (folder / name).exists() and not _is_unedited(folder / name):
            raise InputError(f"{folder / name} is your own. Move it, or choose another --out.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in {CONFIG: text, **{n: _signed(body) for n, body in files.items()}}.items():
        (folder / name).write_text(content, encoding="utf-8")


def _dumped(settings: dict[str, Any]) -> str:
    whole = {"preset": "laptop", **settings, "simulation": {"datasets": 0}}
    return yaml.safe_dump(whole, sort_keys=False)


def _fit_config(paths: Iterable[str]) -> str:
    sources = [{"kind": "table", "path": path} for path in paths]
    return _HEADER.format("`tvp-tvar fit`") + _dumped({"data": {"sources": sources}})


def _signed(body: str) -> str:
    """Under a checksum, by which an edit is known."""
    checksum = hashlib.sha256(body.encode()).hexdigest()[:8]
    return _HEADER.format(f"`tvp-tvar analyse` ({checksum})") + body


def _is_unedited(file: Path) -> bool:
    try:
        text = file.read_text(encoding="utf-8")
        if text == _signed(text.partition("\n")[2]):
            return True
        sources = yaml.safe_load(text)["data"]["sources"]
        return text == _fit_config(source["path"] for source in sources)
    except (UnicodeError, yaml.YAMLError, KeyError, TypeError):
        return False
