"""The data set that a run makes, sized without loading its numbers."""

import re
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.inputs.censoring import kept_scans
from tvp_tvar.inputs.denoising import NOT_DENOISED
from tvp_tvar.inputs.entities import name_entities
from tvp_tvar.inputs.labels import count_labels
from tvp_tvar.inputs.region_sets import chosen_names
from tvp_tvar.inputs.tables.size import rough_shape
from tvp_tvar.inputs.tables.text import collected_notes, warn
from tvp_tvar.shared.cautions import code_of
from workflow_scripts.sources.dataset import RUN_OPTIONS, TABLE_OPTIONS, Dataset, FoundRun, pick
from workflow_scripts.sources.run_files import files_of_run, from_fmriprep, sidecar_number

_READERS = {".ptseries.nii": "table", ".dtseries.nii": "cifti", ".nii": "nifti", ".nii.gz": "nifti"}
_CHILDREN = re.compile("infant|pediatric|neonat", re.IGNORECASE)
_USUAL_ATLAS_REGIONS = 116
_USUAL_PARCELS = 400


def planned(run: FoundRun, names: frozenset[str]) -> Dataset:
    source, path = run.source, run.files["data"]
    kind = "mat" if source["kind"] in ("study", "synthetic") else "table"
    if source["kind"] in ("sheet", "bids"):
        kind = next((k for end, k in _READERS.items() if path.name.lower().endswith(end)), kind)
    with collected_notes() as notes:
        files = files_of_run(run, kind in ("nifti", "cifti"), names)
        options = _options(run, kind, files)
    if notes := [*run.notes, *notes]:
        options["notes"] = notes
    if codes := {note: code_of(note) for note in notes if code_of(note)}:
        options["note_codes"] = codes  # which a job's settings would lose on the way
    # The job that reads the run reports its assumptions; once is enough.
    with collected_notes():
        scans, series, memory_mb = _size(kind, files, source)
    # A table's size is rough, so its own job judges `drop_scans`.
    scans = max(scans, sum(source.get("drop_scans", ())) + 1) if kind == "table" else scans
    return Dataset(
        **run.who,
        kind=kind,
        files={role: str(file) for role, file in files.items()},
        options=options,
        rows=len(kept_scans(scans, source, path)),
        series=len(chosen_names(source["regions"]) or []) or max(series, 1),
        synthetic=source["kind"] == "synthetic",
        memory_mb=memory_mb,
        **pick(source, "longer_chains"),
    )


def _options(run: FoundRun, kind: str, files: dict[str, Path]) -> dict[str, Any]:
    source, path = run.source, files["data"]
    options = pick(source, "regions", "drop_scans", "run", "space", *RUN_OPTIONS)
    options |= pick(source, *TABLE_OPTIONS) if kind == "table" else {}
    if from_fmriprep(run) and not ("confounds_file" in source or "confounds" in run.files):
        if not source.keys() & {"denoise", "confounds", "regressors"}:
            warn(NOT_DENOISED)
        options.setdefault("confounds", [])
    filters = options.keys() & {"denoise", "high_pass", "low_pass"}
    if options.get("confounds", "confounds" in files) or filters:
        # Removing a trend afterwards would put part of the confounds back.
        options["detrend"] = source["detrend"]
    if stated := sidecar_number(path, "RepetitionTime"):
        options["tr"], sidecar = stated
        if not options["tr"] > 0:
            raise InputError(f"{sidecar}: RepetitionTime is {options['tr']:g}.")
        if source.get("tr", options["tr"]) != options["tr"]:
            warn(
                f"`tr` is {source['tr']:g}, but the sidecar {sidecar.name} says "
                f"{options['tr']:g} s, and that was used."
            )
    elif "tr" not in options and (rate := sidecar_number(path, "SamplingFrequency")):
        if not rate[0] > 0:
            raise InputError(f"{rate[1]}: SamplingFrequency is {rate[0]:g}.")
        options["tr"] = round(1 / rate[0], 6)
    if (cut := sidecar_number(path, "NumberOfVolumesDiscardedByMotionScrubbing")) and cut[0]:
        options["cut_scans"] = int(cut[0])
    if "events" in files:
        options["start_time"] = (sidecar_number(path, "StartTime") or [0])[0]
    if kind == "nifti":
        if space := name_entities(path.name.split(".")[0]).get("space"):
            options.setdefault("space", space)
        own_atlas = "atlas" in run.files or "{subject}" in source["atlas"]
        _warn_of_space(options.get("space"), files["atlas"], own_atlas)
    return options


def _warn_of_space(space: str | None, atlas: Path, own_atlas: bool) -> None:
    """Note an atlas whose name suggests another space than the run's.

    An atlas whose name does not say is taken to be in MNI space, unless it is the run's own.
    """
    entities = name_entities(atlas.name.split(".")[0])
    stated = entities.get("space") or entities.get("tpl")
    known = stated or not own_atlas or "mni" in atlas.name.lower()
    is_for_children = space and _CHILDREN.search(space) and not _CHILDREN.search(atlas.name)
    if space and known and (is_for_children or not space.startswith(stated or "MNI")):
        warn(
            f"The run is in the space {space}, but the atlas {atlas.name} seems to be in "
            f"{stated or 'adult MNI'} space. Nothing is registered, so the regions may lie in "
            "the wrong places: look at the quality figure, and choose runs in the atlas's `space`."
        )


def _size(kind: str, files: dict[str, Path], source: dict[str, Any]) -> tuple[int, int, int]:
    """Return the scans, series, and the memory in MB that reading takes."""
    if kind == "mat":
        scans, series = source["shape"]
        return scans, series, 2000 if source["kind"] == "study" else 500
    if kind == "table":
        scans, series = rough_shape(files["data"], source)
        return scans, series - len(source.get("index", [])), 500 + scans * series // 4000
    # Only those who have images should wait for nibabel.
    if kind == "cifti":
        from tvp_tvar.inputs.cifti import cifti_timing

        return cifti_timing(files["data"])[0], _USUAL_PARCELS, 1500
    from tvp_tvar.inputs.images import open_image

    x, y, z, scans = open_image(files["data"], dimensions=4).shape[:4]
    series = count_labels(files["labels"]) if "labels" in files else _USUAL_ATLAS_REGIONS
    return scans, series, 1500 + x * y * z // 2000
