"""From the files and flags of `tvp-tvar analyse` and `tvp-tvar fit` to a config."""

import argparse
import csv
import io
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.command.options import ANALYSE_TOPICS, FIT_TOPICS
from tvp_tvar.command.options.option import Option, given_options, set_key
from tvp_tvar.command.options.paper import LAGS
from tvp_tvar.inputs.entities import name_entities

SHEET = "images.tsv"
# For each value of an option's `only_for`, the kinds of source that take it.
FILE_KINDS = {"tables": {"table", "sheet"}, "images": {"sheet", "bids"}, "a BIDS folder": {"bids"}}
_IMAGE = re.compile(r"(?<!\.ptseries)(\.dtseries)?\.nii(\.gz)?$", re.IGNORECASE)
_MATRIX = re.compile(r"_(relmat|conmat)\b")
_OF_A_RUN = ("ses", "task", "acq", "ce", "rec", "dir", "run", "echo", "part")  # in BIDS's order


@dataclass(frozen=True)
class Request:
    """What a command asks of the workflow.

    `files` holds, by name, the text of any other file that the settings need in the working folder.
    """

    settings: dict[str, Any]
    targets: list[str]
    files: dict[str, str] = field(default_factory=dict)


def analyse_request(arguments: argparse.Namespace) -> Request:
    paths = dict.fromkeys(file.absolute() for file in arguments.files)
    given = given_options(arguments, ANALYSE_TOPICS)
    if "matrices" in arguments or all(_MATRIX.search(path.name) for path in paths):
        return _matrices_request(list(paths), given)
    kinds = {path: _kind(path, is_sheet="sheet" in arguments) for path in paths}
    for path, kind in kinds.items():
        if kind in ("image", "bids") and "atlas" not in arguments:
            what = "an image" if kind == "image" else "a folder, so it is read as BIDS images"
            raise InputError(f"{path} is {what}: name an atlas with --atlas.")
    sources = [{"kind": kind, "path": str(path)} for path, kind in kinds.items() if kind != "image"]
    files = {}
    if images := [path for path in paths if kinds[path] == "image"]:
        sources.append({"kind": "sheet", "path": SHEET})
        files[SHEET] = _sheet_of(images)
    return Request({"methods": ["hybrid"]} | _settings(sources, given), _targets(given), files)


def _matrices_request(paths: list[Path], given: dict[Option, Any]) -> Request:
    """Ask for the tests across subjects alone, on ready-made matrices."""
    for option in given:
        if option.key and not option.key.startswith(("group.", "hybrid.", "run_figures")):
            raise InputError(f"{option.flag} is for series, and the files are matrices.")
    settings = _settings([], given)
    set_key(settings, "group.matrices", list(map(str, paths)))
    return Request({"methods": ["hybrid"]} | settings, [])


def fit_request(arguments: argparse.Namespace) -> Request:
    paths = dict.fromkeys(file.absolute() for file in arguments.files)
    for path in paths:
        if not path.is_file():
            problem = "is a folder: name the tables in it" if path.is_dir() else "does not exist"
            raise InputError(f"{path} {problem}.")
    sources = [{"kind": "table", "path": str(path)} for path in paths]
    given = given_options(arguments, FIT_TOPICS)
    lags = sorted(set(given.pop(LAGS, [])))
    settings, targets = _settings(sources, given), _targets(given)
    if lags:
        set_key(settings, "model.lags", lags[-1])
    if len(lags) > 1:
        set_key(settings, "dynamics.lags", lags)
        targets = [*(targets or ["all"]), "lag_choice"]
    return Request(settings, targets)


def _settings(sources: list[dict[str, Any]], given: dict[Option, Any]) -> dict[str, Any]:
    """Return the config of these sources, with each given option's value under its key."""
    settings: dict[str, Any] = {"data": {"sources": sources}}
    for option, value in given.items():
        if option.key is None:
            continue
        if option.key.startswith("source."):
            for source in _sources_that_take(option, sources):
                set_key(source, option.key.removeprefix("source."), value)
        elif option.key == "data.regions" and value in (["all"], ["paper"]):
            set_key(settings, option.key, value[0])
        else:
            set_key(settings, option.key, value)
    return settings


def _sources_that_take(option: Option, sources: list[dict[str, Any]]) -> list[dict[str, Any]]:
    if option.only_for is None:
        return sources
    takers = [source for source in sources if source["kind"] in FILE_KINDS[option.only_for]]
    if not takers:
        raise InputError(f"{option.flag} is for {option.only_for}, and none was given.")
    return takers


def _targets(given: dict[Option, Any]) -> list[str]:
    added = dict.fromkeys(option.target for option in given if option.target)
    return ["all", *added] if added else []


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
    """Return a sample sheet in which an image without BIDS entities is a subject of its own."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(["subject", "entities", "path"])
    stems = [_IMAGE.sub("", path.name) for path in images]
    for path, stem in zip(images, stems, strict=True):
        entities = name_entities(stem)
        name = f"{path.parent.name}-{stem}" if stems.count(stem) > 1 else stem
        own = [f"{key}-{entities[key]}" for key in _OF_A_RUN if key in entities]
        if "sub" in entities:
            writer.writerow([entities["sub"], "_".join(own), path])
        else:
            writer.writerow([name, "", path])
    return text.getvalue()
