"""From the files and flags of `tvp-tvar analyse` to a config."""

import argparse
import csv
import io
import re
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.inputs.censoring import MOTION_PROGRAMS
from tvp_tvar.inputs.denoising import STRATEGIES
from tvp_tvar.inputs.entities import name_entities

SHEET = "images.tsv"
_IMAGE = re.compile(r"(?<!\.ptseries)(\.dtseries)?\.nii(\.gz)?$", re.IGNORECASE)
_OF_A_RUN = ("ses", "task", "acq", "ce", "rec", "dir", "run", "echo", "part")  # in BIDS's order


def _path(text: str) -> str:
    return str(Path(text).expanduser().absolute())


def _period(text: str) -> float | None:
    return None if text.lower() == "none" else float(text)


_NAMES: dict[str, Any] = {"nargs": "+", "metavar": "NAME"}
_FILE: dict[str, Any] = {"type": _path, "metavar": "FILE"}
_SECONDS: dict[str, Any] = {"type": float, "metavar": "SECONDS"}
_ON: dict[str, Any] = {"action": "store_true"}
_EITHER: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
# Each flag is the config key of the same name.
_TABLE_FLAGS: dict[str, Any] = {
    "transpose": _EITHER | {"help": "whether each row of a table is a region"},
    "header": _EITHER | {"help": "whether a table's first row holds names"},
    "names": _NAMES | {"help": "names for a table's regions, in order"},
    "index": _NAMES | {"help": "a table's columns that are not regions; or none"},
    "variable": {"metavar": "NAME", "help": "which matrix of a MAT file to read"},
}
_IMAGE_FLAGS: dict[str, Any] = {
    "atlas": _FILE | {"help": "the label image; images and BIDS folders need it"},
    "labels": _FILE | {"help": "the atlas's region names"},
}
_BIDS_FLAGS: dict[str, Any] = {
    "space": {"help": "which of a BIDS folder's spaces"},
    "tasks": _NAMES | {"help": "which of a BIDS folder's tasks"},
}
_RUN_FLAGS: dict[str, Any] = {
    "tr": _SECONDS | {"help": "the time between scans, if the files do not state it"},
    "drop_scans": {"type": int, "nargs": 2, "metavar": ("FIRST", "LAST")}
    | {"help": "how many scans to drop from the start and from the end of each file"},
    "run_lengths": {"type": int, "nargs": "+", "metavar": "SCANS"}
    | {"help": "if each file holds several runs end to end: their lengths"},
    "denoise": {"choices": STRATEGIES, "help": "nilearn's strategy for fMRIPrep's confounds"},
    "confounds_file": _FILE | {"help": "a table of nuisance signals, with a row for each scan"},
    "confounds": _NAMES | {"help": "its columns to regress out beforehand; or none"},
    "high_pass": {"type": float, "metavar": "HZ", "help": "remove lower frequencies"},
    "regressor_files": _FILE | {"nargs": "+", "help": "task or nuisance signals to allow for"},
    "regressors": _NAMES | {"help": "columns to allow for in the model"},
    "align": {"choices": ("start", "end"), "help": "which end of a longer file fits the series"},
    "events": _FILE | {"help": "a BIDS events.tsv, or the raw BIDS folder"},
}
# These are the keys of `censor`.
_CENSOR_FLAGS: dict[str, Any] = {
    "censor_fd": {"type": float, "metavar": "MM", "help": "leave out scans that moved further"},
    "censor_motion": {"choices": list(MOTION_PROGRAMS)}
    | {"help": "for that, the program that wrote a confounds file of motion parameters"},
    "censor_columns": _NAMES | {"help": "leave out scans where one of these columns is 1"},
    "censor_keep": _NAMES | {"help": "leave out scans where one of these columns is 0"},
}
_DATA_FLAGS: dict[str, Any] = {
    "regions": _NAMES | {"help": "the series to analyse; default: all"},
    "exclude": _NAMES | {"help": "subjects or data sets to leave out"},
    "join_runs": _ON | {"help": "fit each subject's runs together"},
}
_HYBRID_FLAGS: dict[str, Any] = {
    "lags": {"type": int, "metavar": "N"}
    | {"help": "how many earlier scans predict a scan; 0 gives the same-scan network alone"},
    "drift_period": {"type": _period, "metavar": "SCANS", "help": "remove slower drift; or none"},
    "drift_seconds": _SECONDS | {"help": "the same in seconds, which needs the TR"},
    "seed": {"type": int, "metavar": "N", "help": "the same seed gives the same result"},
}
_GROUP_FLAGS: dict[str, Any] = {
    "participants": _FILE | {"help": "a table with a row for each subject"},
    "by": _NAMES | {"help": "its columns to test: two groups, or numbers"},
    "adjust": _NAMES | {"help": "its columns to allow for in those tests"},
    "categories": _NAMES | {"help": "its columns whose numbers are only labels, as sites 1, 2, 3"},
    "conditions": _NAMES | {"nargs": 2, "help": "two to compare within subjects: task-a task-b"},
}
# The flags that only some kinds of file take.
_ONLY_FOR = [
    (_TABLE_FLAGS, {"table", "sheet"}, "tables"),
    (_IMAGE_FLAGS, {"sheet", "bids"}, "images"),
    (_BIDS_FLAGS, {"bids"}, "a BIDS folder"),
]


def add_flags(parser: argparse.ArgumentParser) -> None:
    data = parser.add_argument_group("reading the data (docs/your-data.md)")
    cleaning = parser.add_argument_group("timing, denoising and censoring (docs/denoising.md)")
    model = parser.add_argument_group("the analysis (docs/hybrid.md)")
    study = parser.add_argument_group("across subjects (docs/groups.md)")
    study.add_argument("--group", action="store_true", help="also test across subjects")
    data.add_argument("--sheet", action="store_true", help="each FILE is a sample sheet")
    for group, flags in [
        (data, _DATA_FLAGS | _TABLE_FLAGS | _IMAGE_FLAGS | _BIDS_FLAGS),
        (cleaning, _RUN_FLAGS | _CENSOR_FLAGS),
        (model, _HYBRID_FLAGS),
        (study, _GROUP_FLAGS),
    ]:
        for key, how in flags.items():
            group.add_argument(f"--{key.replace('_', '-')}", default=argparse.SUPPRESS, **how)
    model.add_argument("--no-change-test", action="store_true", help="do not test for change")


def analyse_config(arguments: argparse.Namespace) -> tuple[dict[str, Any], dict[str, str]]:
    """The settings, and by name any other file that they need in the working folder."""

    def given(flags: dict[str, Any]) -> dict[str, Any]:
        return {
            key: [] if key in ("confounds", "index") and value == ["none"] else value
            for key, value in vars(arguments).items()
            if key in flags
        }

    paths = dict.fromkeys(file.absolute() for file in arguments.files)
    kinds = {path: _kind(path, arguments.sheet) for path in paths}
    for path, kind in kinds.items():
        if kind in ("image", "bids") and "atlas" not in arguments:
            what = "an image" if kind == "image" else "a folder, so it is read as BIDS images"
            raise InputError(f"{path} is {what}: name an atlas with --atlas.")
    images = [path for path in paths if kinds[path] == "image"]
    listed = [(kind, str(path)) for path, kind in kinds.items() if kind != "image"]
    sources = [
        {"kind": kind, "path": path} | given(_RUN_FLAGS)
        for kind, path in listed + [("sheet", SHEET)] * bool(images)
    ]
    for flags, kinds_served, what in _ONLY_FOR:
        takers = [source for source in sources if source["kind"] in kinds_served]
        if given(flags) and not takers:
            raise InputError(f"--{next(iter(given(flags)))} is for {what}, and none was given.")
        for source in takers:
            source |= given(flags)

    data = {"sources": sources} | given(_DATA_FLAGS)
    if data.get("regions") in (["all"], ["paper"]):
        data["regions"] = data["regions"][0]
    if censor := given(_CENSOR_FLAGS):
        data["censor"] = {key.removeprefix("censor_"): value for key, value in censor.items()}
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
    writer.writerow(["subject", "entities", "path"])
    stems = [_IMAGE.sub("", path.name) for path in images]
    for path, stem in zip(images, stems, strict=True):
        entities = name_entities(stem)
        name = f"{path.parent.name}-{stem}" if stems.count(stem) > 1 else stem
        own = [f"{key}-{entities[key]}" for key in _OF_A_RUN if key in entities]
        writer.writerow([entities.get("sub", name), "_".join(own) * ("sub" in entities), path])
    return text.getvalue()
