"""The files that go with a run: confounds, regressors, events, atlas and sidecars."""

import json
import os
from pathlib import Path

from tvp_core.errors import InputError
from tvp_tvar.inputs.companions import needs_confounds_file
from tvp_tvar.inputs.entities import name_entities
from tvp_tvar.inputs.tables.text import check_fetched, read_text
from workflow_scripts.sources.dataset import FoundRun
from workflow_scripts.sources.file_patterns import file_of_run, inherited


def files_of_run(run: FoundRun, is_image: bool) -> dict[str, Path]:
    """By role. What a sample sheet gives for the run comes before what the source gives for all."""
    source, files = run.source, dict(run.files)
    if is_image:
        for role in ("atlas", "labels"):
            if role in source and role not in files:
                files[role] = file_of_run(source[role], run.entities)
        if "atlas" not in files:
            raise InputError(f"{files['data']} is an image, so its source needs an `atlas`.")
    elif for_images := sorted(files.keys() & {"atlas", "mask"}):
        raise InputError(f"{files['data']} is a table, but {for_images} apply to images only.")
    if "confounds_file" in source and "confounds" not in files:
        files["confounds"] = file_of_run(source["confounds_file"], run.entities)
    if "confounds" in files and not (files["confounds"].is_file() or needs_confounds_file(source)):
        del files["confounds"]
    patterns = source.get("regressor_files", [])
    for number, pattern in enumerate([patterns] if isinstance(patterns, str) else patterns, 1):
        files[f"regressors_{number}"] = file_of_run(pattern, run.entities)
    if "events" in source and "events" not in files:
        files["events"] = _events_file(source["events"], run.entities)
    for role, path in files.items():
        check_fetched(path)
        if not path.is_file() and not (role == "data" and "run" in source):  # yet to be downloaded
            raise InputError(f"the {role.split('_')[0]} file {path} does not exist.")
    return files


def sidecar_tr(path: Path) -> tuple[float, Path] | None:
    """The repetition time in a file's nearest BIDS sidecar that has one, and that sidecar."""
    stem = path.name.split(".")[0]
    entities = name_entities(stem)
    sidecars = [path.with_name(f"{stem}.json")]
    folders = list(Path(os.path.abspath(path)).parents[:4])
    if (subject := f"sub-{entities.get('sub')}") in (names := [f.name for f in folders]):
        ending = f"{stem.rsplit('_', 1)[-1]}.json"
        sidecars += inherited(folders[names.index(subject) + 1 :: -1], ending, entities)[::-1]
    for sidecar in filter(os.path.lexists, sidecars):
        text = read_text(sidecar)
        try:
            if "RepetitionTime" in text and "RepetitionTime" in (fields := json.loads(text)):
                if not 0 < (seconds := float(fields["RepetitionTime"])) < float("inf"):
                    raise ValueError(f"it is {seconds}")
                return seconds, sidecar
        except (ValueError, TypeError) as error:
            raise InputError(f"{sidecar}: cannot read RepetitionTime ({error}).") from error
    return None


def _events_file(pattern: str, entities: dict[str, str]) -> Path:
    """`pattern` may also be the folder of a raw BIDS data set."""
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
