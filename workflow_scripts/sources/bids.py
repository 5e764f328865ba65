"""Finding the preprocessed runs in an fMRIPrep or other BIDS derivatives folder."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.text import read_text
from workflow_scripts.sources.dataset import Dataset, identity, name_entities
from workflow_scripts.sources.file_datasets import IMAGE_SUFFIXES, image_dataset

_FILTERS = {"subjects": "sub", "sessions": "ses", "tasks": "task", "runs": "run"}
_GRID_ENTITIES = ("space", "cohort", "res")
_Runs = dict[Path, dict[str, str]]


def bids_datasets(source: dict[str, Any]) -> Iterator[Dataset]:
    root = Path(source["path"]).expanduser()
    runs = {
        path: name_entities(path.name)
        for folder in ("sub-*/func", "sub-*/ses-*/func")
        for suffix in IMAGE_SUFFIXES
        for path in root.glob(f"{folder}/sub-*_desc-preproc_bold{suffix}")
    }
    if not runs:
        raise InputError(
            f"{root} has no sub-*/[ses-*/]func/*_desc-preproc_bold.nii[.gz]. "
            "Give the derivatives folder that holds the sub-* folders."
        )
    runs = _in_one_space(_filtered(runs, source, root), source.get("space"), root)
    for path, entities in sorted(runs.items()):
        own = {k: v for k, v in entities.items() if k not in (*_GRID_ENTITIES, "desc")}
        stem = path.name.split("_desc-preproc_bold")[0]
        files = {"data": path}
        for suffix in IMAGE_SUFFIXES:
            if (mask := path.with_name(f"{stem}_desc-brain_mask{suffix}")).exists():
                files["mask"] = mask
        if source.get("confounds"):
            files["confounds"] = _confounds_file(path, own)
        found = {"space": _space(entities)} | _sidecar_tr(path, stem)
        yield image_dataset(identity(own), files, found | source)


def _filtered(runs: _Runs, source: dict[str, Any], root: Path) -> _Runs:
    for key, entity in _FILTERS.items():
        if key not in source:
            continue
        wanted = {_plain(str(value).removeprefix(f"{entity}-")) for value in source[key]}
        # BIDS leaves the run out of the name when there is only one.
        default = "1" if entity == "run" else ""
        values = {path: _plain(entities.get(entity, default)) for path, entities in runs.items()}
        if absent := wanted - set(values.values()):
            raise InputError(
                f"{root}: `{key}` asks for {sorted(absent)}, but there are only "
                f"{sorted(set(values.values()) - {''})}."
            )
        runs = {path: runs[path] for path in runs if values[path] in wanted}
    return runs


def _plain(value: str) -> str:
    """YAML reads 01 as the number 1, so compare without leading zeros."""
    return str(int(value)) if value.isdecimal() else value


def _space(entities: dict[str, str]) -> str:
    finer = [f"{key}-{entities[key]}" for key in _GRID_ENTITIES[1:] if key in entities]
    return "_".join([entities.get("space", "native"), *finer])


def _in_one_space(runs: _Runs, space: str | None, root: Path) -> _Runs:
    spaces = sorted({_space(entities) for entities in runs.values()})
    fitting = [s for s in spaces if space is None or s.startswith(f"{space}_")]
    fitting = [space] if space in spaces else fitting
    if len(fitting) != 1:
        raise InputError(f"{root} has runs in the spaces {spaces}. Set `space` to the atlas's one.")
    return {path: entities for path, entities in runs.items() if _space(entities) == fitting[0]}


def _confounds_file(image: Path, entities: dict[str, str]) -> Path:
    # The echoes of a run share one table, which fMRIPrep called "regressors" before version 20.2.
    stem = "_".join(f"{key}-{value}" for key, value in entities.items() if key != "echo")
    new, old = (
        image.with_name(f"{stem}_desc-confounds_{suffix}.tsv")
        for suffix in ("timeseries", "regressors")
    )
    return old if old.exists() and not new.exists() else new


def _sidecar_tr(image: Path, stem: str) -> dict[str, float]:
    sidecar = image.with_name(f"{stem}_desc-preproc_bold.json")
    if not sidecar.exists():
        return {}
    text = read_text(sidecar)
    try:
        fields = json.loads(text)
        return {"tr": float(fields["RepetitionTime"])} if "RepetitionTime" in fields else {}
    except (ValueError, TypeError) as error:
        raise InputError(f"{sidecar}: cannot read RepetitionTime ({error}).") from error
