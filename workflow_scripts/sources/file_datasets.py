"""The data set that one table or one image makes, sized without loading its numbers."""

import warnings
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.reader import load_table
from tvp_tvar.inputs.tables.text import InputWarning
from workflow_scripts.sources.dataset import IMAGE_OPTIONS, TABLE_OPTIONS, Dataset, kept_scans, pick

IMAGE_SUFFIXES = (".nii", ".nii.gz")
_USUAL_ATLAS_REGIONS = 116


def table_dataset(who: dict[str, Any], path: Path, source: dict[str, Any]) -> Dataset:
    # The job that reads the table reports its assumptions; once is enough.
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        table = load_table(path, **pick(source, "header", "transpose", "encoding", "worksheet"))
    rows = len(kept_scans(len(table.rows), source, path))
    series = len(table.rows[0].cells) - len(source.get("index", []))
    return Dataset(
        **who,
        kind="table",
        files={"data": str(path)},
        options=pick(source, "regions", "drop_scans", *TABLE_OPTIONS),
        rows=rows,
        series=series,
        memory_mb=500 + rows * series // 4000,
    )


def image_dataset(who: dict[str, Any], files: dict[str, Path], source: dict[str, Any]) -> Dataset:
    """`files` holds the image as `data` and whatever else belongs to this run alone."""
    # Only those who have images should wait for nibabel.
    from tvp_tvar.inputs.atlas import read_labels
    from tvp_tvar.inputs.images import open_image

    shared = {
        role: Path(name).expanduser() for role, name in pick(source, "atlas", "labels").items()
    }
    files = files | {role: path for role, path in shared.items() if role not in files}
    if "atlas" not in files:
        raise InputError(f"{files['data']} is an image, so its source needs an `atlas`.")
    if source.get("confounds") and "confounds" not in files:
        raise InputError(f"`confounds` is set, but {files['data']} has no confounds file.")
    if source.get("confounds") == []:
        files.pop("confounds", None)
    for role, path in files.items():
        if not path.is_file():
            raise InputError(f"{who['label']}: the {role} file {path} does not exist.")
    options = pick(source, "regions", "drop_scans", "space", *IMAGE_OPTIONS)
    if "confounds" in files or options.keys() & {"high_pass", "low_pass"}:
        # Removing a trend afterwards would put part of the confounds back.
        options["detrend"] = source["detrend"]
    x, y, z, scans = open_image(files["data"], dimensions=4).shape
    return Dataset(
        **who,
        kind="nifti",
        files={role: str(path) for role, path in files.items()},
        options=options,
        rows=len(kept_scans(scans, source, files["data"])),
        series=len(read_labels(files["labels"])) if "labels" in files else _USUAL_ATLAS_REGIONS,
        memory_mb=1500 + x * y * z // 2000,
    )
