"""One data set's region series, and what is known about its regions."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from tvp_tvar.inputs.region_sets import choose_regions, describe
from tvp_tvar.inputs.tables.reader import read_table
from tvp_tvar.inputs.tables.text import InputWarning
from workflow_scripts.common.files import write_json, write_tsv
from workflow_scripts.common.script import run, tell
from workflow_scripts.sources.dataset import TABLE_OPTIONS, kept_scans, pick

if TYPE_CHECKING:
    from tvp_tvar.inputs.images import LabelledRun

_Extracted = tuple[pd.DataFrame, range, list[dict[str, Any]]]


def main(spec: dict, files: list[Path], table: Path, info: Path) -> None:
    """Write the series of the chosen regions, without the dropped scans, and their description."""
    read = _from_table if spec["kind"] == "table" else _from_image
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        frame, scans, places = read(spec, files)
    for warning in caught:
        (tell if warning.category is InputWarning else print)(f"Note: {warning.message}")
    regions = describe(list(frame.columns))
    write_tsv(frame, table)
    write_json(
        pick(spec, "subject", "run", "label", "synthetic")
        | {
            "rows": len(frame),
            "first_scan": scans.start + 1,
            "regions": [region | place for region, place in zip(regions, places, strict=True)],
            "notes": [str(note.message) for note in caught if note.category is InputWarning],
        },
        info,
    )


def by_role(spec: dict[str, Any], files: list[Path]) -> dict[str, Path]:
    return dict(zip(spec["roles"], files, strict=True))


def open_run(spec: dict[str, Any], files: list[Path]) -> "LabelledRun":
    # Imported here and below, so that reading a table does not wait for the imaging libraries.
    from workflow_scripts.sources.nifti_run import open_nifti_run
    from workflow_scripts.sources.study_file import open_study_run

    if spec["kind"] == "mat":
        return open_study_run(files[0], spec["options"])
    return open_nifti_run(by_role(spec, files), spec["options"])


def _from_image(spec: dict[str, Any], files: list[Path]) -> _Extracted:
    from tvp_tvar.inputs.confounds import cleaned
    from tvp_tvar.inputs.images import region_means, region_places

    image = open_run(spec, files)
    means = cleaned(region_means(image), image.scans, by_role(spec, files), spec["options"])
    return pd.DataFrame(means, columns=image.names), image.scans, region_places(image)


def _from_table(spec: dict[str, Any], files: list[Path]) -> _Extracted:
    path, options = files[0], spec["options"]
    frame = read_table(path, **pick(options, *TABLE_OPTIONS))
    names = choose_regions(list(frame.columns), options["regions"], path)
    scans = kept_scans(len(frame), options, path)
    return frame[names].iloc[scans], scans, [dict.fromkeys("xyz")] * len(names)


if __name__ == "__main__":
    run(main)
