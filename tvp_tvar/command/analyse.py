"""From the files and flags of `tvp-tvar analyse` to a config."""

import argparse
import csv
import io
import re
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.inputs.entities import ENTITIES, name_entities

SHEET = "images.tsv"
_IMAGE = re.compile(r"(?<!\.ptseries)(\.dtseries)?\.nii(\.gz)?$", re.IGNORECASE)


def _path(text: str) -> str:
    return str(Path(text).expanduser().absolute())


def _period(text: str) -> float | None:
    return None if text.lower() == "none" else float(text)


_NAMES: dict[str, Any] = {"nargs": "+", "metavar": "NAME"}
_FILE: dict[str, Any] = {"type": _path, "metavar": "FILE"}
# Each flag is the config key of the same name.
_IMAGE_FLAGS = {
    "atlas": _FILE | {"help": "the label image; images and BIDS folders need it"},
    "labels": _FILE | {"help": "the atlas's region names"},
}
_BIDS_FLAGS = {
    "space": {"help": "which of a BIDS folder's spaces"},
    "tasks": _NAMES | {"help": "which of a BIDS folder's tasks"},
}
_RUN_FLAGS = {
    "drop_scans": {"type": int, "nargs": 2, "metavar": ("FIRST", "LAST"), "help": "at each end"},
    "tr": {"type": float, "metavar": "SECONDS", "help": "the time between scans"},
    "confounds_file": _FILE | {"help": "a table with a row for each scan"},
    "confounds": _NAMES | {"help": "columns to regress out beforehand"},
    "regressor_files": _FILE | {"nargs": "+", "help": "task or nuisance signals to allow for"},
    "regressors": _NAMES | {"help": "columns to allow for"},
    "events": _FILE | {"help": "a BIDS events.tsv, or the raw BIDS folder"},
}
_DATA_FLAGS = {
    "regions": _NAMES | {"help": "the series to analyse; default: all"},
    "exclude": _NAMES | {"help": "subjects or data sets to leave out"},
}
_HYBRID_FLAGS = {
    "lags": {"type": int, "metavar": "N", "help": "how many earlier scans predict a scan"},
    "drift_period": {"type": _period, "metavar": "SCANS", "help": "remove slower drift; or none"},
    "seed": {"type": int, "metavar": "N"},
}
_GROUP_FLAGS = {
    "participants": _FILE | {"help": "a table with a row for each subject"},
    "by": _NAMES | {"help": "its columns to test: two groups, or numbers"},
}


def add_flags(parser: argparse.ArgumentParser) -> None:
    data = parser.add_argument_group("reading the data (docs/your-data.md)")
    model = parser.add_argument_group("the analysis (docs/hybrid.md)")
    study = parser.add_argument_group("across subjects (docs/groups.md)")
    study.add_argument("--group", action="store_true", help="also test across subjects")
    data.add_argument("--sheet", action="store_true", help="each FILE is a sample sheet")
    for group, flags in [
        (data, _IMAGE_FLAGS | _BIDS_FLAGS | _DATA_FLAGS | _RUN_FLAGS),
        (model, _HYBRID_FLAGS),
        (study, _GROUP_FLAGS),
    ]:
        for key, how in flags.items():
            group.add_argument(f"--{key.replace('_', '-')}", default=argparse.SUPPRESS, **how)
    data.add_argument("--censor-fd", type=float, metavar="MM", help="censor larger head movements")
    model.add_argument("--no-change-test", action="store_true", help="takes about half the time")


def analyse_config(arguments: argparse.Namespace) -> tuple[dict[str, Any], dict[str, str]]:
    """The settings, and by name any other file that they need in the working folder."""

    def given(flags: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in vars(arguments).items() if key in flags}

    paths = dict.fromkeys(file.absolute() for file in arguments.files)
    kinds = {path: _kind(path, arguments.sheet) for path in paths}
    for path, kind in kinds.items():
        if kind in ("image", "bids") and "atlas" not in arguments:
            what = "an image" if kind == "image" else "a folder, so it is read as BIDS images"
            raise InputError(f"{path} is {what}: name an atlas with --atlas.")
    for flags, takers, what in (
        (_IMAGE_FLAGS, {"image", "sheet", "bids"}, "images"),
        (_BIDS_FLAGS, {"bids"}, "a BIDS folder"),
    ):
        if given(flags) and not takers & set(kinds.values()):
            raise InputError(f"--{next(iter(given(flags)))} is for {what}, and none was given.")

    images = [path for path in paths if kinds[path] == "image"]
    listed = [(kind, str(path)) for path, kind in kinds.items() if kind != "image"]
    own = {"table": {}, "sheet": _IMAGE_FLAGS, "bids": _IMAGE_FLAGS | _BIDS_FLAGS}
    sources = [
        {"kind": kind, "path": path} | given(own[kind] | _RUN_FLAGS)
        for kind, path in listed + [("sheet", SHEET)] * bool(images)
    ]
    data = {"sources": sources} | given(_DATA_FLAGS)
    if data.get("regions") in (["all"], ["paper"]):
        data["regions"] = data["regions"][0]
    if arguments.censor_fd is not None:
        data["censor"] = {"fd": arguments.censor_fd}
    settings = {
        "methods": ["hybrid"],
        "data": data,
        "hybrid": given(_HYBRID_FLAGS) | {"test_change": not arguments.no_change_test},
    }
    if group := given(_GROUP_FLAGS):
        settings["group"] = group
    return settings, {SHEET: _sheet_of(images)} if images else {}


def analyse_targets(arguments: argparse.Namespace) -> list[str]:
    across = arguments.group or _GROUP_FLAGS.keys() & vars(arguments).keys()
    return ["all", "group"] if across else []


def _kind(path: Path, is_sheet: bool) -> str:
    if path.is_dir():
        return "bids"
    if not path.exists():
        if "{subject}" in str(path) and not _IMAGE.search(path.name):
            return "table"
        raise InputError(f"{path} does not exist.")
    if _IMAGE.search(path.name):
        return "image"
    with path.open("rb") as file:
        names = re.split(rb"\W+", file.readline(10_000).lower())
    return "sheet" if is_sheet or {b"subject", b"path"} <= set(names) else "table"


def _sheet_of(images: list[Path]) -> str:
    """Each image is named by its BIDS entities, or else is a subject of its own."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow([*ENTITIES, "path"])
    stems = [_IMAGE.sub("", path.name) for path in images]
    for path, stem in zip(images, stems, strict=True):
        entities = name_entities(stem)
        if "sub" not in entities:
            entities = {"sub": f"{path.parent.name}-{stem}" if stems.count(stem) > 1 else stem}
        writer.writerow([*(entities.get(key, "") for key in ENTITIES.values()), path])
    return text.getvalue()
