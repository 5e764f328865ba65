"""One data set's region series, and what is known about its regions and scans."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from tvp_tvar.inputs.region_sets import describe
from tvp_tvar.inputs.runs import prepare_run
from tvp_tvar.inputs.tables.reader import read_columns
from tvp_tvar.inputs.tables.text import collected_notes, warn
from tvp_tvar.shared.cautions import Caution
from workflow_scripts.common.files import write_json, write_tsv
from workflow_scripts.common.script import tell
from workflow_scripts.sources.dataset import naming_run, pick
from workflow_scripts.sources.region_files import FORMAT_VERSION

if TYPE_CHECKING:
    from tvp_tvar.inputs.images import LabelledRun

# The settings that a report's Methods describe.
_CLEANING = ("denoise", "censor", "high_pass", "low_pass", "drop_scans")


def main(spec: dict, files: list[Path], table: Path, info: Path) -> None:
    """Write the series of the chosen regions, without the dropped scans, and their description."""
    options, path, tr, places = spec["options"], files[0], None, {}
    with naming_run(table.stem), collected_notes() as notes:
        for note in options.get("notes", []):
            warn(Caution(options.get("note_codes", {}).get(note, ""), note))
        # The imports are late, so that reading a table does not wait for the imaging libraries.
        if spec["kind"] == "table":
            columns, lengths = read_columns(path, options | options.get("censor", {}))
            options = {"run_lengths": lengths} | options
            if path.name.lower().endswith(".nii"):
                from tvp_tvar.inputs.cifti import cifti_timing

                tr = cifti_timing(path)[1]
        else:
            from tvp_tvar.inputs.images import region_columns, region_places

            image = open_run(spec, files)
            columns, tr, places = region_columns(image), image.tr, region_places(image)
        series, about = prepare_run(columns, tr, _by_role(spec, files), options)
    for note in notes:
        tell(f"Note on {table.stem}: {note}")
    regions = [r | dict.fromkeys("xyz") | places.get(r["name"], {}) for r in describe(list(series))]
    who = pick(spec, "subject", "run", "label", "synthetic")
    used = {"cleaning": pick(options, *_CLEANING), "atlas": _atlas_name(spec, files)}
    write_tsv(series, table)
    write_json(
        who | {"format": FORMAT_VERSION, "regions": regions, "notes": notes} | about | used, info
    )


def open_run(spec: dict[str, Any], files: list[Path]) -> "LabelledRun":
    from tvp_tvar.inputs.atlas import labelled_run
    from tvp_tvar.inputs.cifti import dense_run
    from workflow_scripts.sources.study_file import open_study_run

    reader = {"nifti": labelled_run, "cifti": dense_run, "mat": open_study_run}[spec["kind"]]
    return reader(_by_role(spec, files), spec["options"])


def _atlas_name(spec: dict[str, Any], files: list[Path]) -> str:
    return _by_role(spec, files).get("atlas", Path()).name


def _by_role(spec: dict[str, Any], files: list[Path]) -> dict[str, Path]:
    return dict(zip(spec["roles"], files, strict=True))
