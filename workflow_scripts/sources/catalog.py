"""The config's `data` section as a list of data sets. The Snakefile imports this: keep it light."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.inputs.entities import name_entities, without_zeros
from tvp_tvar.shared.wording import listed
from workflow_scripts.sources import study_design
from workflow_scripts.sources.bids import bids_runs
from workflow_scripts.sources.dataset import (
    RUN_FILES,
    RUN_OPTIONS,
    TABLE_OPTIONS,
    Dataset,
    FoundRun,
    identity,
    naming_run,
    pick,
    safe_id,
)
from workflow_scripts.sources.file_datasets import planned
from workflow_scripts.sources.file_patterns import matching_files
from workflow_scripts.sources.run_files import telling_words
from workflow_scripts.sources.sample_sheet import sheet_runs

NITIME_TABLE = Path(__file__).parents[2] / "resources" / "nitime" / "fmri_timeseries.csv"
_OF_ONE_RUN = re.compile(r"_(run|dir)-[^_]+")
_MOST_FAULTS = 50
_COMMON_KEYS = ("kind", "regions", "exclude", "longer_chains")
_IMAGE_KEYS = ("path", "drop_scans", "atlas", "labels")
_KEYS = {
    "table": ("path", "drop_scans", *TABLE_OPTIONS),
    "sheet": (*_IMAGE_KEYS, *TABLE_OPTIONS),
    "bids": (*_IMAGE_KEYS, "subjects", "sessions", "tasks", "runs", "space"),
    "study": ("path", "subjects", "runs", "url"),
    "nitime": (),
    "synthetic": ("runs",),
}


def list_datasets(data: dict[str, Any], out: str | Path) -> list[Dataset]:
    """Return every data set of a validated `data` section. `out` is the preset's results folder."""
    defaults = {"regions": "all", "detrend": False} | pick(data, "regions", "detrend", "censor")
    for number, source in enumerate(data["sources"], 1):
        _check_keys(source, f"data.sources, entry {number}")
    tables = [source for source in data["sources"] if source["kind"] == "table"]
    stems = Counter(_stem(path) for source in tables for path in _table_paths(source))
    runs = [
        run
        for source in data["sources"]
        for run in _not_excluded(source, list(_source_runs(defaults | source, Path(out), stems)))
    ]
    datasets, names = [], telling_words([run.files["data"] for run in runs])
    faults = []
    for run in _not_excluded(data, runs):
        try:
            with naming_run(run.who["id"], run.place):
                datasets.append(planned(run, names))
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError(listed(faults, _MOST_FAULTS, separator="\n"))
    _check_distinct(datasets)
    return _without_concatenations(datasets)


def missing_downloads(data: dict[str, Any]) -> dict[str, str]:
    """Return the address of each study file that is not there yet, by its path.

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
    """Return where the synthetic subject is made."""
    return Path(out) / "synthetic" / "subject_synthetic.mat"


def _check_keys(source: dict[str, Any], place: str) -> None:
    kind = source["kind"]
    allowed = (*_COMMON_KEYS, *_KEYS[kind], *RUN_OPTIONS, *RUN_FILES)
    for key in source:
        if key not in allowed:
            raise InputError(
                f"{place}: `{key}` is not for kind `{kind}`, which takes {', '.join(allowed)}."
            )
    for key in {"table": ["path"], "sheet": ["path"], "bids": ["path", "atlas"]}.get(kind, []):
        if key not in source:
            raise InputError(f"{place}: a source of kind `{kind}` needs `{key}`.")


def _source_runs(source: dict[str, Any], out: Path, stems: Counter[str]) -> Iterator[FoundRun]:
    match source["kind"]:
        case "table":
            yield from _table_runs(source, stems)
        case "sheet":
            yield from sheet_runs(source)
        case "bids":
            yield from bids_runs(source)
        case "study" | "synthetic":
            yield from study_design.study_runs(source, synthetic_file(out))
        case "nitime":
            who = {"id": "nitime", "subject": "nitime", "run": "1", "label": "nitime (real fMRI)"}
            known = {"index": ["WM", "Vent", "Brain"], "tr": 1.89}
            yield FoundRun(who, {"sub": "nitime"}, {"data": NITIME_TABLE}, known | source)


def _not_excluded(settings: dict[str, Any], runs: list[FoundRun]) -> list[FoundRun]:
    """Return the runs that `exclude` does not name, by their subject, id or the
    start of a BIDS id.
    """

    def is_named(run: FoundRun, name: str) -> bool:
        dataset, subject = run.who["id"], run.who["subject"]
        return (
            without_zeros(subject) == without_zeros(name)
            or fnmatchcase(dataset, name)
            or (name.startswith("sub-") and dataset.startswith(f"{name}_"))
        )

    names = [str(name) for name in settings.get("exclude", [])]
    for name in names:
        if not any(is_named(run, name) for run in runs):
            ids = [run.who["id"] for run in runs]
            close = [i for i in ids if name in i][:3] or get_close_matches(name, ids, cutoff=0)
            raise InputError(
                f"`exclude`: no subject or data set is {name!r}. The nearest: {close}."
            )
    return [run for run in runs if not any(is_named(run, name) for name in names)]


def _table_paths(source: dict[str, Any]) -> dict[Path, dict[str, str]]:
    if not (paths := matching_files(source["path"])):
        raise InputError(
            f"No file matches {source['path']}. Give a table, or a pattern such as data/*.csv."
        )
    return paths


def _stem(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem.removesuffix(".ptseries")


def _table_runs(source: dict[str, Any], stems: Counter[str]) -> Iterator[FoundRun]:
    """Return a source's runs of tables.

    They are named by the path's {subject} or else after their files, and after their folders too
    where `stems` has a name twice.
    """
    for path, entities in _table_paths(source).items():
        if entities and "sub" not in entities:
            raise InputError(f"{source['path']} must also mark the subject, with {{subject}}.")
        if entities:
            who = identity({key: value.removeprefix(f"{key}-") for key, value in entities.items()})
        else:
            stem = _stem(path)
            name = f"{path.parent.name}_{stem}".lstrip("_") if stems[stem] > 1 else stem
            entities, who = name_entities(name), {"subject": name, "run": "1", "label": name}
            who = (identity(entities) if "sub" in entities else who) | {"id": safe_id(name)}
        yield FoundRun(who, {"sub": who["subject"]} | entities, {"data": path}, source)


def _without_concatenations(datasets: list[Dataset]) -> list[Dataset]:
    """Leave out a file that holds a subject's other runs end to end, as XCP-D writes one."""
    alike = defaultdict(list)
    for dataset in datasets:
        path = Path(dataset.files["data"])
        alike[path.with_name(_OF_ONE_RUN.sub("", path.name))].append(dataset)
    kept = {dataset.id: dataset for dataset in datasets}
    for path, group in alike.items():
        parts = [dataset for dataset in group if Path(dataset.files["data"]) != path]
        if not parts or len(parts) == len(group):
            continue
        whole = next(dataset for dataset in group if dataset not in parts)
        # Sizes are rough by a line or two for each file.
        if len(parts) > 1 and whole.rows >= sum(part.rows - 2 for part in parts):
            text = f"{path.name} was left out: it holds this and the other runs end to end."
            notes = [*parts[0].options.get("notes", []), text]
            kept[parts[0].id] = replace(parts[0], options=parts[0].options | {"notes": notes})
            del kept[whole.id]
    return list(kept.values())


def _cohort(path: str) -> tuple[Path, str]:
    """Return the folder, and what comes before the subject in a name such as patient_sub-01."""
    return Path(path).parent, Path(path).name.rpartition("sub-")[0]


def _check_distinct(datasets: list[Dataset]) -> None:
    seen: dict[object, Dataset] = {}
    for dataset in datasets:
        # Some file systems ignore case.
        same_id = seen.setdefault(dataset.id.lower(), dataset)
        same_run = seen.setdefault((without_zeros(dataset.subject), dataset.run), dataset)
        path, first = dataset.files["data"], same_run.files["data"]
        if same_id is not dataset:
            fault = f"{same_id.files['data']} and {path} would both be the data set {dataset.id!r}"
        elif _cohort(first) != _cohort(path):
            fault = f"{first} and {path} would be the same run of one subject, {dataset.subject!r}"
        else:
            continue
        raise InputError(
            f"{fault}. Rename one, or give them different subjects or runs in a sample sheet."
        )
