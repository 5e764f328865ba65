"""One data set's region series, and what is known about its regions and scans."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.censoring import kept_scans
from tvp_tvar.inputs.region_sets import describe
from tvp_tvar.inputs.runs import Recording, prepare_run
from tvp_tvar.inputs.tables.reader import load_table, table_columns
from tvp_tvar.inputs.tables.text import collected_notes, warn
from workflow_scripts.common.files import write_json, write_tsv
from workflow_scripts.common.script import tell
from workflow_scripts.sources.dataset import naming_run, pick
from workflow_scripts.sources.region_files import FORMAT_VERSION
from workflow_scripts.sources.study_design import SCAN_SECONDS

if TYPE_CHECKING:
    from tvp_tvar.inputs.images import LabelledRun

_Opened = tuple[Recording, list[dict[str, Any]] | None]  # with the regions' places, if known


def main(spec: dict, files: list[Path], table: Path, info: Path) -> None:
    """Write the series of the chosen regions, without the dropped scans, and their description."""
    options = spec["options"]
    open_source = {"table": _open_table, "cifti": _open_dense}.get(spec["kind"], _open_image)
    with naming_run(table.stem), collected_notes() as notes:
        for note in options.get("notes", []):
            warn(note)
        recording, places = open_source(spec, files)
        prepared = prepare_run(recording, by_role(spec, files), options)
    for note in notes:
        tell(f"Note on {table.stem}: {note}")
    regions = describe(list(prepared.series.columns))
    places = places or [dict.fromkeys("xyz")] * len(regions)
    write_tsv(prepared.series, table)
    write_json(
        pick(spec, "subject", "run", "label", "synthetic")
        | {
            "format": FORMAT_VERSION,
            "rows": len(prepared.series),
            "first_scan": options.get("drop_scans", [0])[0] + 1,
            "tr": prepared.tr,
            "regions": [region | place for region, place in zip(regions, places, strict=True)],
            "notes": notes,
            "censored": np.flatnonzero(prepared.censored),
            "regressors": prepared.regressors,
            "events": prepared.events,
            "joins": prepared.joins,
            "denoising": prepared.denoising,
        },
        info,
    )


def by_role(spec: dict[str, Any], files: list[Path]) -> dict[str, Path]:
    return dict(zip(spec["roles"], files, strict=True))


def open_run(spec: dict[str, Any], files: list[Path]) -> "LabelledRun":
    # Imported here and below, so that reading a table does not wait for the imaging libraries.
    from tvp_tvar.inputs.atlas import labelled_run
    from workflow_scripts.sources.study_file import open_study_run

    if spec["kind"] == "mat":
        return open_study_run(files[0], spec["options"])
    return labelled_run(by_role(spec, files), spec["options"])


def _open_image(spec: dict[str, Any], files: list[Path]) -> _Opened:
    from tvp_tvar.inputs.images import image_timing, region_means, region_places

    image = open_run(spec, files)
    if spec["kind"] == "mat":
        timing: tuple[int, Any] = image.scans.stop + spec["options"]["drop_scans"][1], SCAN_SECONDS
    else:
        timing = image_timing(files[0])
    recording = Recording(*timing, average=lambda gaps: (image.names, region_means(image, gaps)))
    return recording, region_places(image)


def _open_dense(spec: dict[str, Any], files: list[Path]) -> _Opened:
    from tvp_tvar.inputs.cifti import cifti_timing, dense_means

    path, options = files[0], spec["options"]
    names, means = dense_means(path, by_role(spec, files)["atlas"], options["regions"])
    scans = kept_scans(len(means), options, path)

    def average(censored: np.ndarray) -> tuple[list[str], np.ndarray]:
        for row, region in np.argwhere(~np.isfinite(means[scans]) & ~censored[:, None])[:1]:
            raise InputError(
                f"{path}, scan {scans[row] + 1}: region {names[region]!r} has a missing value."
            )
        return names, means[scans]

    return Recording(*cifti_timing(path), average=average), None


def _open_table(spec: dict[str, Any], files: list[Path]) -> _Opened:
    path, options = files[0], spec["options"]
    layout = pick(options, "header", "transpose", "encoding", "worksheet", "variable")
    table = load_table(path, **layout, **pick(options.get("censor", {}), "empty_rows"))
    naming = pick(options, "regions", "names", "index", "transpose", "decimal")
    columns, tr = table_columns(table, path, **naming), None
    if path.name.lower().endswith(".nii"):
        from tvp_tvar.inputs.cifti import cifti_timing

        tr = cifti_timing(path)[1]
    return Recording(len(table.rows), tr, columns, None, table.run_lengths), None
