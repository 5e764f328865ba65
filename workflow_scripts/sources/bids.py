"""Finding the preprocessed runs in an fMRIPrep or other BIDS derivatives folder."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.inputs.denoising import AROMA_IMAGE, strategy_of
from tvp_tvar.inputs.entities import name_entities, without_zeros
from tvp_tvar.shared.wording import listed
from workflow_scripts.sources.dataset import FoundRun, identity

_VOLUMES = ("_desc-preproc_bold.nii", "_desc-preproc_bold.nii.gz")
_SURFACES = ("_bold.dtseries.nii",)
_ANY_BOLD = "sub-*/**/func/*_bold.*nii*"
_FILTERS = {"subjects": "sub", "sessions": "ses", "tasks": "task", "runs": "run"}
_GRID_ENTITIES = ("space", "cohort", "res", "den")
# The echoes and parts of a run share one mask and one table of confounds.
_SHARING_ENTITIES = ("echo", "part")
_Runs = dict[Path, dict[str, str]]


def bids_runs(source: dict[str, Any]) -> Iterator[FoundRun]:
    root = Path(source["path"]).expanduser()
    dense = source["atlas"].lower().endswith(".dlabel.nii")
    volumes = _VOLUMES
    if strategy_of(source).get("denoise_strategy") == "ica_aroma":
        volumes = (f"_{AROMA_IMAGE}.nii", f"_{AROMA_IMAGE}.nii.gz")
    found = {
        path: name_entities(path.name)
        for folder in ("sub-*/func", "sub-*/ses-*/func")
        for ending in (_SURFACES if dense else volumes)
        for path in root.glob(f"{folder}/sub-*{ending}")
    }
    if not found:
        wanted = _SURFACES[0] if dense else f"{volumes[0]}[.gz]"
        advice = "Give the derivatives folder that holds the sub-* folders."
        if any(root.glob("sub-*/**/func/*_boldref.nii*")) and not any(root.glob(_ANY_BOLD)):
            advice = (
                "It holds references and transforms but no series, as fMRIPrep leaves it with "
                "`--level minimal` or `resampling`. Run fMRIPrep with `--level full`."
            )
        raise InputError(f"{root} has no sub-*/[ses-*/]func/*{wanted}. {advice}")
    chosen = _filtered(found, source, root)
    space = _one_space(chosen, source.get("space"), root)
    runs = {path: entities for path, entities in chosen.items() if _space(entities) == space}
    runs = _filtered(runs, source, f"{root}, in the space {space}")
    # Said once, with the first run.
    notes = []
    kept = set(map(_acquisition, runs.values()))
    if lacking := sorted(set(map(_acquisition, chosen.values())) - kept):
        notes = [f"Runs that {root} lacks in the space {space} were left out: {listed(lacking)}."]
    for path, entities in sorted(runs.items()):
        own = {k: v for k, v in entities.items() if k not in (*_GRID_ENTITIES, "desc")}
        files = {"data": path}
        if not dense and (mask := _mask_file(path, entities)):
            files["mask"] = mask
        elif not dense:
            notes.append(f"{path.name} has no brain mask, so each region was averaged whole.")
        yield FoundRun(identity(own), own, files, {"space": space} | source, notes=tuple(notes))
        notes = []


def _filtered(runs: _Runs, source: dict[str, Any], place: object) -> _Runs:
    for key, entity in _FILTERS.items():
        if key not in source:
            continue
        wanted = {without_zeros(str(value).removeprefix(f"{entity}-")) for value in source[key]}
        # BIDS leaves the run out of the name when there is only one.
        default = "1" if entity == "run" else ""
        values = {
            path: without_zeros(entities.get(entity, default)) for path, entities in runs.items()
        }
        if absent := wanted - set(values.values()):
            raise InputError(
                f"{place}: `{key}` asks for {sorted(absent)}, but there are only "
                f"[{listed([repr(value) for value in sorted(set(values.values()) - {''})], 20)}]."
            )
        runs = {path: runs[path] for path in runs if values[path] in wanted}
    return runs


def _space(entities: dict[str, str]) -> str:
    finer = [f"{key}-{entities[key]}" for key in _GRID_ENTITIES[1:] if key in entities]
    return "_".join([entities.get("space", "native"), *finer])


def _one_space(runs: _Runs, space: str | None, root: Path) -> str:
    spaces = sorted({_space(entities) for entities in runs.values()})
    fitting = [s for s in spaces if space is None or s.startswith(f"{space}_")]
    fitting = [space] if space in spaces else fitting
    if len(fitting) != 1:
        raise InputError(f"{root} has runs in the spaces {spaces}. Set `space` to the atlas's one.")
    return fitting[0]


def _name(entities: dict[str, str], *left_out: str) -> str:
    return "_".join(f"{k}-{v}" for k, v in entities.items() if k not in (*left_out, "desc"))


def _acquisition(entities: dict[str, str]) -> str:
    return _name(entities, *_GRID_ENTITIES, *_SHARING_ENTITIES)


def _mask_file(image: Path, entities: dict[str, str]) -> Path | None:
    """Return the run's brain mask, if it has one.

    A link counts even if its content is yet to be fetched.
    """
    stems = (_name(entities), _name(entities, "echo"), _name(entities, *_SHARING_ENTITIES))
    ends = (".nii.gz", ".nii")
    masks = (image.with_name(f"{stem}_desc-brain_mask{end}") for stem in stems for end in ends)
    return next(filter(os.path.lexists, masks), None)


def confounds_beside(image: Path) -> Path:
    """Return fMRIPrep's table for this image, or where it would be."""
    entities = name_entities(image.name)
    # fMRIPrep called the table "regressors" before version 20.2.
    stems = (_acquisition(entities), _name(entities, *_GRID_ENTITIES, "echo"))
    ends = ("timeseries", "regressors")
    tables = [image.with_name(f"{stem}_desc-confounds_{end}.tsv") for stem in stems for end in ends]
    return next(filter(os.path.lexists, tables), tables[0])
