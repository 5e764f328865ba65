"""The config's `data` section as a list of data sets. The Snakefile imports this: keep it light."""

import glob
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.inputs.region_sets import chosen_names
from workflow_scripts.sources import study_design
from workflow_scripts.sources.bids import bids_datasets
from workflow_scripts.sources.dataset import (
    IMAGE_OPTIONS,
    TABLE_OPTIONS,
    Dataset,
    identity,
    name_entities,
    safe_id,
)
from workflow_scripts.sources.file_datasets import table_dataset
from workflow_scripts.sources.sample_sheet import sheet_datasets

NITIME_TABLE = Path(__file__).parents[2] / "resources" / "nitime" / "fmri_timeseries.csv"
_IMAGE_KEYS = ("path", "drop_scans", "atlas", "labels", *IMAGE_OPTIONS)
_KEYS = {
    "table": ("path", "drop_scans", *TABLE_OPTIONS),
    "sheet": (*_IMAGE_KEYS, *TABLE_OPTIONS),
    "bids": (*_IMAGE_KEYS, "subjects", "sessions", "tasks", "runs", "space"),
    "study": ("path", "subjects", "runs", "url"),
    "nitime": (),
    "synthetic": ("runs",),
}


def list_datasets(data: dict[str, Any], out: str | Path) -> list[Dataset]:
    """Every data set of a validated `data` section. `out` is the preset's results folder."""
    defaults = {"regions": data.get("regions", "all"), "detrend": data.get("detrend", False)}
    for number, source in enumerate(data["sources"], 1):
        _check_keys(source, f"data.sources, entry {number}")
    tables = [source for source in data["sources"] if source["kind"] == "table"]
    stems = Counter(_stem(path) for source in tables for path in _table_paths(source))
    datasets = []
    for source in data["sources"]:
        for dataset in _source_datasets(defaults | source, Path(out), stems):
            names = chosen_names(dataset.options["regions"])
            datasets.append(replace(dataset, series=len(names)) if names else dataset)
    _check_distinct(datasets)
    return datasets


def missing_downloads(data: dict[str, Any]) -> dict[str, str]:
    """The address of each study file that is not there yet, by its path.

    Only these may be a rule's output, since Snakemake deletes an output before remaking it.
    """
    return {
        str(path): f"{source.get('url', study_design.URL).rstrip('/')}/{path.name}"
        for source in data["sources"]
        if source["kind"] == "study"
        for path in study_design.subject_files(source).values()
        if not path.exists()
    }


def synthetic_file(out: str | Path) -> Path:
    """Where the synthetic subject is made."""
    return Path(out) / "synthetic" / "subject_synthetic.mat"


def _check_keys(source: dict[str, Any], place: str) -> None:
    kind = source["kind"]
    allowed = ("kind", "regions", *_KEYS[kind])
    for key in source:
        if key not in allowed:
            raise InputError(
                f"{place}: `{key}` is not for kind `{kind}`, which takes {', '.join(allowed)}."
            )
    for key in {"table": ["path"], "sheet": ["path"], "bids": ["path", "atlas"]}.get(kind, []):
        if key not in source:
            raise InputError(f"{place}: a source of kind `{kind}` needs `{key}`.")


def _source_datasets(source: dict[str, Any], out: Path, stems: Counter[str]) -> Iterator[Dataset]:
    match source["kind"]:
        case "table":
            yield from _table_datasets(source, stems)
        case "sheet":
            yield from sheet_datasets(source)
        case "bids":
            yield from bids_datasets(source)
        case "study":
            yield from study_design.study_datasets(source)
        case "synthetic":
            yield from study_design.synthetic_datasets(source, synthetic_file(out))
        case "nitime":
            who = {"id": "nitime", "subject": "nitime", "run": "1", "label": "nitime (real fMRI)"}
            yield table_dataset(who, NITIME_TABLE, source | {"index": ["WM", "Vent", "Brain"]})


def _table_paths(source: dict[str, Any]) -> list[Path]:
    pattern = Path(source["path"]).expanduser()
    matches = [pattern] if pattern.exists() else sorted(glob.glob(str(pattern), recursive=True))
    paths = [Path(match) for match in matches if Path(match).is_file()]
    if not paths:
        raise InputError(
            f"No file matches {pattern}. Give a table, or a pattern such as data/*.csv."
        )
    return paths


def _stem(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


def _table_datasets(source: dict[str, Any], stems: Counter[str]) -> Iterator[Dataset]:
    """Named after their files, and after their folders too where `stems` has a name twice."""
    for path in _table_paths(source):
        stem = _stem(path)
        name = f"{path.parent.name}_{stem}".lstrip("_") if stems[stem] > 1 else stem
        entities = name_entities(name)
        who = {"subject": name, "run": "1", "label": name}
        if "sub" in entities:
            who = identity(entities)
        yield table_dataset(who | {"id": safe_id(name)}, path, source)


def _check_distinct(datasets: list[Dataset]) -> None:
    # Some file systems ignore case.
    for name, count in Counter(dataset.id.lower() for dataset in datasets).items():
        if count > 1:
            files = [dataset.files["data"] for dataset in datasets if dataset.id.lower() == name]
            raise InputError(
                f"{' and '.join(files)} would both be the data set {name!r}. "
                "Rename one, or give them different subjects or runs in a sample sheet."
            )
