"""One table and one figure of every run's quality, by the subjects' groups."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.errors import InputError
from tvp_tvar.groups.people import person_of, session_of
from tvp_tvar.groups.table import Table
from tvp_tvar.inputs.frames import as_text
from tvp_tvar.plots.style import titled_figure
from tvp_tvar.plots.subjects import draw_subjects
from tvp_tvar.shared.cautions import code_of
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import read_json
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import TableFiles, write_table
from workflow_scripts.report.cautions import each_once

_HEADERS = {
    "scans": "Scans",
    "censored_percent": "Censored, %",
    "spikes": "Spikes",
    "mean_fd": "Mean motion, mm",
    "independent_scans": "Independent scans",
    "missing_regions": "Missing regions",
    "warnings": "Warnings",
}
_MOST_GROUPS = 10


def main(
    info: list[Path],
    summaries: list[Path],
    participants: Path | None,
    columns: list[str],
    categories: list[str],
    preset: str,
    figures: list[Path],
    tables: TableFiles,
) -> None:
    """Group by the first of the tested `columns` that holds groups."""
    table = pd.DataFrame(map(_row, info, summaries))
    stamp = Stamp.of_hybrid(preset, bool(table.pop("synthetic").any()))
    visits = list(zip(table["subject"], table.pop("session"), strict=True))
    # The tests across subjects say what is wrong with a table, if they are asked for.
    with suppress(InputError):
        if participants:
            table = _with_people(
                table, Table(participants, table["subject"].unique(), categories, visits), columns
            )
    measures = {name: header for name, header in _HEADERS.items() if table[name].notna().any()}
    caption = (
        "The quality of every run. A spike is a scan left out because the regions jump together. "
        "Independent scans are what a run is worth, given how slowly its series move."
    )
    headers = {"dataset": "Data set"} | ({"group": "Group"} if "group" in table else {}) | measures
    shown = table[list(headers)].round(
        {"censored_percent": 1, "mean_fd": 2, "independent_scans": 0}
    )
    write_table(table, *tables, caption, stamp, shown=shown.rename(columns=headers))

    runs = xr.Dataset(coords={"subject": table["dataset"].to_numpy()})
    if "group" in table:
        runs.coords["group"] = "subject", table["group"].to_numpy(str)
    values = {
        header: xr.DataArray(table[name].to_numpy(float)) for name, header in measures.items()
    }
    figure = titled_figure(f"The quality of {len(table)} runs", 2.5)
    draw_subjects(figure, values, runs, "Each run, and the mean")
    for axes in figure.axes:
        top = max(1.05 * axes.dataLim.ymax, 0.1)
        axes.set_ylim(-0.03 * top, top)
    save_figure(figure, figures, stamp, caption)


def _row(info: Path, summary: Path) -> dict[str, Any]:
    about, found = read_json(info), read_json(summary)
    present = {region["name"] for region in about["regions"]}
    missing = [name for name in about.get("all_regions", []) if name not in present]
    raised = (("", text) for text in [*about["notes"], *found["warnings"]])
    warnings = [text for _, text in each_once(raised, found["has_lags"])]
    return {
        "dataset": info.stem,
        "subject": person_of(about["subject"]),
        "session": session_of(about["run"]),
        "synthetic": about["synthetic"],
        "scans": about["rows"],
        "censored_percent": 100 * len(about["censored"]) / about["rows"],
        "spikes": found["spikes"],
        "mean_fd": np.nan if about.get("mean_fd") is None else about["mean_fd"],
        "independent_scans": found["independent_scans"],
        "missing_regions": len(missing),
        "warnings": len(warnings),
        "missing_names": ", ".join(missing),
        "warning_codes": ", ".join(dict.fromkeys(filter(None, map(code_of, warnings)))),
    }


def _with_people(table: pd.DataFrame, people: Table, columns: list[str]) -> pd.DataFrame:
    """Add each subject's group, and its motion where only the participants table has that."""
    if (motion := people.motion(pd.Index(people.subjects))) is not None:
        table = table.assign(mean_fd=table["mean_fd"].fillna(table["subject"].map(motion)))
    for name in (factor for column in columns for factor in people.factors(column)):
        values = people.column(name, tested=True)
        if values.nunique() <= (2 if values.dtype == float else _MOST_GROUPS):
            groups = table["subject"].map(values.map(as_text)).replace("", "n/a")
            return table.assign(group=groups).sort_values("group", kind="stable")
    return table
