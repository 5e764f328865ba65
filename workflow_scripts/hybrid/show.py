"""One data set's hybrid analysis in words and tables."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.shared.result import load
from workflow_scripts.common.files import write_json, write_tsv
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import write_table
from workflow_scripts.hybrid.planning import LAGGED_NAMES, shown_names

FORMAT_VERSION = 3
# The rest of a long table is in its TSV.
_SHOWN_ROWS = 200
_TABLES = {
    "same_scan_connections": (
        Analysis.same_scan_connections,
        "the same-scan connections, the strongest first.",
    ),
    "same_scan_changes": (
        Analysis.same_scan_changes,
        "the scans in which a same-scan connection is above or below its own average.",
    ),
    "switches": (
        lambda result: (
            result.switches() if result.settings["test_change"] else pd.DataFrame({"scan": []})
        ),
        "the scans at which the network as a whole switches. Size is the root mean square change "
        "of a correlation, and evidence is in multiples of the least that counts.",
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


def main(analysis: Path, preset: str, lags: int) -> None:
    """Write the tables and the summary beside `analysis`. `lags` are those that were asked for."""
    result, folder = load(analysis), analysis.parent
    assert isinstance(result, Analysis)
    about = result.data.attrs
    stamp = Stamp.of_hybrid(preset, about["synthetic"], " ".join(result.warnings))
    subject = f"{about['label']}, by the hybrid analysis (an extension): "
    # Files that were planned must exist, even if the series turned out to allow no lags.
    left_out = LAGGED_NAMES if lags and not result.has_lags else ()
    reason = pd.DataFrame({"left_out": [result.lags_left_out]})
    for name in shown_names(lags)[1]:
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
    change = {
        "change_p": None if np.isnan(p) else p,
        "switches": np.asarray(result.same_scan.get("switch_scan", [])),
        "least_visible_switch": float(result.same_scan.get("least_visible_switch", 0)),
    }
    summary: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "findings": result.findings_by_network(),
        "notes": [result.scope()],
        "warnings": result.warnings,
        "tr": result.tr,
        "has_lags": result.has_lags,
        "lags_left_out": result.lags_left_out,
        "same_scan": _pairs(*tables) | change,
        "spikes": int(result.same_scan["spike"].sum()),
        "independent_scans": float(result.same_scan["independent_scans"]),
    }
    numbers = ("change_size", "change_p", "r_hat")
    if not result.has_lags:
        return (
            summary | {"strongest": [], "changing": []} | dict.fromkeys(["connections", *numbers])
        )
    tables = result.connections(), result.changed_connections()
    return summary | _pairs(*tables) | {name: getattr(result, name) for name in numbers}


def _pairs(connections: pd.DataFrame, changes: pd.DataFrame) -> dict[str, Any]:
    """Summarise two tables, each of which begins with the two ends of a pair."""
    return {
        "connections": len(connections),
        "strongest": connections.iloc[:1, :2].to_numpy(),
        "changing": changes.iloc[:, :2].drop_duplicates().to_numpy(),
    }
