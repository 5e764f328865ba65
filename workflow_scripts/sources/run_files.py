"""The files that go with a run: confounds, regressors, events, atlas and sidecars."""

import os
import re
from collections import Counter
from functools import cache
from math import isfinite
from pathlib import Path

from tvp_core.errors import InputError
from tvp_tvar.inputs.companions import needs_confounds_file
from tvp_tvar.inputs.denoising import AROMA_IMAGE, strategy_of
from tvp_tvar.inputs.entities import ENTITIES, name_entities, without_zeros
from tvp_tvar.inputs.tables.numbers import to_float
from tvp_tvar.inputs.tables.text import check_fetched, read_sidecar, read_text, warn
from tvp_tvar.shared.wording import listed
from workflow_scripts.sources.bids import confounds_beside
from workflow_scripts.sources.dataset import FoundRun
from workflow_scripts.sources.file_patterns import file_of_run, inherited

_LABEL = re.compile(r"(?<![^\W_])(?:(sub|ses|task|acq|dir|run)-([^\W_]+)|([^\W\d_]*)(\d+))")
_WORD = re.compile(r"(?<![^\W_])[^\W\d_]+(?![^\W_])")


def files_of_run(run: FoundRun, is_image: bool, names: frozenset[str]) -> dict[str, Path]:
    """Return a run's files by their role.

    What a sample sheet gives for the run comes before what the source gives for all.

    `names` are the words that tell the study's runs apart.
    """
    source, files = run.source, dict(run.files)
    if is_image:
        for role in ("atlas", "labels"):
            if role in source and role not in files:
                files[role] = file_of_run(source[role], run.entities)
        if "atlas" not in files:
            raise InputError(f"{files['data']} is an image, so its source needs an `atlas`.")
    elif for_images := sorted(files.keys() & {"atlas", "mask"}):
        raise InputError(f"{files['data']} is a table, but {for_images} apply to images only.")
    files |= _confounds_files(run)
    patterns = source.get("regressor_files", [])
    given = [
        file_of_run(p, run.entities)
        for p in ([patterns] if isinstance(patterns, str) else patterns)
    ]
    files |= {f"regressors_{n}": path for n, path in enumerate(_own_files(given, run, names), 1)}
    if "events" in source and "events" not in files:
        files["events"] = _events_file(source["events"], run.entities)
    own = {key: value.removeprefix(f"{key}-") for key, value in run.entities.items()}
    for role, path in files.items():
        check_fetched(path)
        if not path.is_file() and not (role == "data" and "run" in source):  # yet to be downloaded
            raise InputError(f"the {role.split('_')[0]} file {path} does not exist.")
        stated = name_entities(path.name.split(".")[0]) if role not in run.files else {}
        for word, key in ENTITIES.items():
            if len({without_zeros(labels[key]) for labels in (own, stated) if key in labels}) > 1:
                warn(
                    f"{path} is named for another {word}. {{{word}}} in a path gives each its own."
                )
    return files


def sidecar_number(path: Path, field: str) -> tuple[float, Path] | None:
    """Return the value in a file's nearest BIDS sidecar that has this field, and that sidecar."""
    stem = path.name.split(".")[0]
    entities = name_entities(stem)
    # giga_connectome writes one sidecar for the tables of all atlases.
    for_all = re.sub(r"_(seg|atlas)-[^_]+", "", stem)
    sidecars = [path.with_name(f"{name}.json") for name in dict.fromkeys([stem, for_all])]
    folders = list(Path(os.path.abspath(path)).parents[:4])
    if (subject := f"sub-{entities.get('sub')}") in (names := [f.name for f in folders]):
        ending = f"{stem.rsplit('_', 1)[-1]}.json"
        sidecars += inherited(folders[names.index(subject) + 1 :: -1], ending, entities)[::-1]
    for sidecar in filter(os.path.lexists, sidecars):
        if field in read_text(sidecar) and field in (fields := read_sidecar(sidecar)):
            if not isfinite(seconds := to_float(str(fields[field]), ".")):
                raise InputError(f"{sidecar}: {field} is {fields[field]!r}, not a number.")
            return seconds, sidecar
    return None


def _confounds_files(run: FoundRun) -> dict[str, Path]:
    source, data = run.source, run.files["data"]
    strategy = strategy_of(source).get("denoise_strategy")
    if strategy == "ica_aroma" and AROMA_IMAGE not in data.name:
        raise InputError(f"`denoise: ica_aroma` is for fMRIPrep's {AROMA_IMAGE}, not for {data}.")
    table, needed = run.files.get("confounds"), needs_confounds_file(source)
    if not table and "confounds_file" in source:
        table = file_of_run(source["confounds_file"], run.entities)
    elif not table and (strategy or from_fmriprep(run)):
        table = confounds_beside(data)
        needed = source["kind"] == "bids" and needs_confounds_file({"confounds": []} | source)
    elif not table:
        return {}
    sidecar = {"confounds_sidecar": table.with_suffix(".json")} if strategy == "compcor" else {}
    return {"confounds": table} | sidecar if needed or strategy or table.is_file() else {}


def from_fmriprep(run: FoundRun) -> bool:
    name = run.files["data"].name
    is_surface = name.endswith("_bold.dtseries.nii") and "desc" not in name_entities(name)
    return run.source["kind"] == "bids" or "_desc-preproc_bold.nii" in name or is_surface


def telling_words(paths: list[Path]) -> frozenset[str]:
    """Return the words that some of the paths have and others lack."""
    counts = Counter(word for path in paths for word in set(_WORD.findall(str(path))))
    return frozenset(word for word, count in counts.items() if count < len(paths))


@cache
def _labels(path: Path, names: frozenset[str], whole: bool) -> set[tuple[str, str]]:
    found = _LABEL.findall(text := "/".join(path.parts if whole else path.parts[-2:]))
    labels = {(key or word, without_zeros(value or number)) for key, value, word, number in found}
    return labels | {("name", word) for word in names.intersection(_WORD.findall(text))}


def _own_files(paths: list[Path], run: FoundRun, names: frozenset[str]) -> list[Path]:
    """Return the paths without the other runs' files, which a shell's sub-*_motion.txt lists too.

    They are known by a label, such as sub-02, s02 or one of `names`, that varies among the files,
    and of which the run has another value.
    """
    # Higher folders count only where a file's name and folder do not tell it from another.
    ends = Counter(path.parts[-2:] for path in paths)
    labels = {path: _labels(path, names, ends[path.parts[-2:]] > 1) for path in paths}
    own = {(key, without_zeros(value)) for key, value in run.entities.items()}
    own |= _labels(run.files["data"], names, len(ends) < len(paths))
    listed_labels = set().union(*labels.values())
    counts = Counter(key for key, _ in listed_labels)
    # A bare number may count anything, so it tells only if a file has the run's own.
    telling = {k for k, value in own if counts[k] > 1 and (k or (k, value) in listed_labels)}
    marks = {path: {label for label in labels[path] if label[0] in telling} for path in paths}
    kept = [path for path in paths if marks[path] <= own]
    if len(kept) < len(paths):
        if not (mine := [path.name for path in kept if marks[path]]):
            raise InputError(
                f"`regressor_files` are named for other runs only: {listed(paths, 3)}."
            )
        warn(f"Of the `regressor_files` named for single runs, this run got {listed(mine)}.")
    return kept


def _events_file(pattern: str, entities: dict[str, str]) -> Path:
    """Return a run's file of events. `pattern` may also be the folder of a raw BIDS data set."""
    root = Path(pattern).expanduser()
    if not root.is_dir():
        return file_of_run(pattern, entities)
    entities = {key: value.removeprefix(f"{key}-") for key, value in entities.items()}
    folders = [root]
    for name in [f"{key}-{entities[key]}" for key in ("sub", "ses") if key in entities] + ["func"]:
        folders.append(folders[-1] / name)
    if not (found := inherited(folders, "events.tsv", entities)):
        raise InputError(f"`events`: {folders[-1]} and the folders above lack its events.tsv.")
    return found[-1]
