"""The config files that `init` and `fit` write. Neither replaces a user's work."""

from collections.abc import Iterable
from pathlib import Path

import yaml

from tvp_core.errors import InputError
from tvp_tvar.command.launch import WORKFLOW

CONFIG = "config.yaml"
_FIT_HEADER = "# Written by `tvp-tvar fit`. To change a setting, edit it and `tvp-tvar run` here.\n"


def write_commented_config() -> None:
    if Path(CONFIG).exists():
        raise InputError(f"{CONFIG} already exists here; move it away to get a new one.")
    Path(CONFIG).write_bytes((WORKFLOW / CONFIG).read_bytes())


def prepare_fit_folder(tables: Iterable[Path], folder: Path) -> None:
    paths = list(dict.fromkeys(table.absolute() for table in tables))
    for path in paths:
        if not path.is_file():
            problem = "is a folder: name the tables in it" if path.is_dir() else "does not exist"
            raise InputError(f"{path} {problem}.")
    config = folder / CONFIG
    if config.exists() and not _is_unedited(config):
        raise InputError(
            f"{config} holds settings of your own. Use `tvp-tvar run` in that folder, "
            "or choose another --out."
        )
    folder.mkdir(parents=True, exist_ok=True)
    config.write_text(_fit_config(map(str, paths)), encoding="utf-8")


def _fit_config(paths: Iterable[str]) -> str:
    settings = {
        "preset": "laptop",
        "data": {"sources": [{"kind": "table", "path": path} for path in paths]},
        "simulation": {"datasets": 0},
    }
    return _FIT_HEADER + yaml.safe_dump(settings, sort_keys=False)


def _is_unedited(config: Path) -> bool:
    try:
        text = config.read_text(encoding="utf-8")
        sources = yaml.safe_load(text)["data"]["sources"]
        return text == _fit_config(source["path"] for source in sources)
    except (UnicodeError, yaml.YAMLError, KeyError, TypeError):
        return False
