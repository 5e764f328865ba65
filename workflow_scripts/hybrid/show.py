"""One data set's hybrid analysis in words, figures and tables."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.plots import hybrid, same_scan
from tvp_tvar.plots.hybrid_network import notice_figure
from tvp_tvar.shared.result import load
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import write_json, write_tsv
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import write_table
from workflow_scripts.hybrid.planning import LAGGED_NAMES, shown_names

FORMAT_VERSION = 2
# The rest of a long table is in its TSV.
_SHOWN_ROWS = 200
_FIGURES = {
    "same_scan_network": (
        same_scan.network_figure,
        "the regions that move together within a scan, beyond what others explain. Red is a "
        "positive strength and blue a negative one. A line has no direction.",
    ),
    "same_scan_change": (
        same_scan.change_figure,
        "the same-scan connections against time, those that change first.",
    ),
    "hybrid_lasting": (
        hybrid.lasting_figure,
        "the lagged connections that are there on average over the run. Red is a positive "
        "coefficient and blue a negative one, between standardised series, at the lag that leads "
        "the pair. Arrows point from sender to receiver, but in fMRI the pair is surer than its "
        "direction.",
    ),
    "hybrid_connections": (
        hybrid.paths_figure,
        "the coefficient of each lagged connection that is there at some time, those that change "
        "first. A black line marks the scans in which one surely differs from its own average.",
    ),
    "hybrid_change": (
        hybrid.change_figure,
        "how much the lagged connections' departures from their averages add to the series. This "
        "is above 0 even where nothing changes. So a test of change scores the whole run beside "
        "surrogates: synthetic runs with the same average network and noise, but no change.",
    ),
}
_TABLES = {
    "same_scan_connections": (
        Analysis.same_scan_connections,
        "the same-scan connections, the strongest first.",
    ),
    "same_scan_changes": (
        Analysis.same_scan_changes,
        "the scans in which a same-scan connection is above or below its own average.",
    ),
    "connections": (
        Analysis.connections,
        "each lagged connection's coefficient on average over the run, and its uncertainty (sd).",
    ),
    "changes": (
        Analysis.changed_connections,
        "the scans in which a lagged connection is surely above or below its own average.",
    ),
}


def main(analysis: Path, preset: str, figures: Path, lags: int) -> None:
    """Tables and the summary go beside `analysis`. `lags` are those that were asked for."""
    result, folder = load(analysis), analysis.parent
    assert isinstance(result, Analysis)
    about = result.data.attrs
    stamp = Stamp(preset, about["synthetic"], " ".join(result.warnings))
    subject = f"{about['label']}, by the hybrid analysis (an extension): "
    # Files that were planned must exist, even if the series turned out to allow no lags.
    left_out = LAGGED_NAMES if lags and not result.has_lags else ()
    reason = pd.DataFrame({"left_out": [result.lags_left_out]})
    figure_names, table_names = shown_names(lags)
    for name in figure_names:
        draw, caption = _FIGURES[name]
        if name in left_out:
            save_figure(notice_figure(result.lags_left_out), figures / name, Stamp(preset), subject)
        else:
            save_figure(draw(result), figures / name, stamp, subject + caption)
    for name in table_names:
        tabulate, caption = _TABLES[name]
        table = reason if name in left_out else tabulate(result)
        shown = table[:_SHOWN_ROWS].rename(columns=lambda key: key.capitalize().replace("_", " "))
        if len(table) > len(shown):
            caption += f" The first {len(shown)} of {len(table)}."
        files = folder / f"{name}.tsv", folder / f"{name}.tex"
        write_table(table, *files, subject + caption, stamp, shown=shown)
    if lags:
        size = reason if left_out else result.changes["size"].to_dataframe()[["scan", "size"]]
        write_tsv(size, folder / "change_size.tsv")
    write_json(_summary(result) | {"left_out": left_out}, folder / "summary.json")


def _summary(result: Analysis) -> dict[str, Any]:
    p = float(result.same_scan["change_p"])
    tables = result.same_scan_connections(), result.same_scan_changes()
    summary = {
        "format_version": FORMAT_VERSION,
        "findings": result.findings_by_network(),
        "notes": [result.scope()],
        "warnings": result.warnings,
        "tr": result.tr,
        "has_lags": result.has_lags,
        "lags_left_out": result.lags_left_out,
        "same_scan": _pairs(*tables) | {"change_p": None if np.isnan(p) else p},
    }
    numbers = ("change_size", "change_p", "r_hat")
    if not result.has_lags:
        return (
            summary | {"strongest": [], "changing": []} | dict.fromkeys(["connections", *numbers])
        )
    tables = result.connections(), result.changed_connections()
    return summary | _pairs(*tables) | {name: getattr(result, name) for name in numbers}


def _pairs(connections: pd.DataFrame, changes: pd.DataFrame) -> dict[str, Any]:
    """Each table begins with the two ends of a pair."""
    return {
        "connections": len(connections),
        "strongest": connections.iloc[:1, :2].to_numpy(),
        "changing": changes.iloc[:, :2].drop_duplicates().to_numpy(),
    }
