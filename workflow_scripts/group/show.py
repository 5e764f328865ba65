"""The figure, the table and the matrices of each test across subjects."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from tvp_tvar.groups.findings import TOO_WEAK, connection_table
from tvp_tvar.groups.subjects import NETWORKS
from tvp_tvar.plots.group_network import group_figure
from tvp_tvar.plots.group_time import timing_figure
from tvp_tvar.plots.hybrid_network import notice_figure
from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.shared.storage import write_tree
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import formatted, write_table
from workflow_scripts.group.planning import STATISTICS, Question
from workflow_scripts.hybrid.relmat import write_matrix

_FEWEST_ROWS, _MOST_ROWS = 5, 100
_ENDS = {"sender": "region_1", "receiver": "region_2"}  # of a line, of which neither end sends


def show_connections(
    found: xr.Dataset, places: dict[str, list[float]], stem: Path, stamp: Stamp
) -> None:
    write_tree(xr.DataTree(found), stem.with_suffix(".nc"))
    kind, lagged, stamp = NETWORKS[found.network], "lag" in found, _warned(stamp, [found])
    method = (
        f"The effect is {_effect(found)}. Family-wise p allows for testing all connections at once."
    )
    weak = "" if found.contrast else f", without means that are {TOO_WEAK[found.network]}"
    caption = (
        f"The {kind} connections with a family-wise p of at most {LEVEL} in "
        f"{found.sizes['subject']} subjects{weak}, if any, and each subject's own value for the "
        f"surest. {method}"
    )
    save_figure(group_figure(found, places), stem, stamp, caption)

    table = connection_table(found)
    ends = {"sender": "sender", "receiver": "receiver"} if lagged else _ENDS
    table = table.rename(columns=ends)
    shown = table[: np.clip((table["p"] <= LEVEL).sum(), _FEWEST_ROWS, _MOST_ROWS)]
    shown = shown.assign(**formatted(shown, {"effect": "{mean:+.2g}", "p": "{p:.2g}"}))
    shown = shown[[*ends.values(), *["lag"] * lagged, "effect", "p", "significant"]]
    shown.columns = [name.capitalize().replace("_", " ") for name in shown.columns]
    shown = shown.rename(columns={"P": "Family-wise p"})
    caption = f"The {len(shown)} surest {kind} connections; the TSV file holds all {len(table)}."
    write_table(table, *_table_files(stem), f"{caption} {method}", stamp, shown=shown)


def write_matrices(found: xr.Dataset, question: Question, folder: Path) -> None:
    effect = f"{NETWORKS[found.network].capitalize()} network: {_effect(found)}"
    for name in STATISTICS:
        stem, subjects = folder / question.matrix_stem(name), found["subject"].values
        write_matrix(found[name], stem, effect, "lag" in found, Statistic=name, Subjects=subjects)


def show_left_out(reason: str, stem: Path, stamp: Stamp) -> None:
    """Files that were planned must exist, even if the runs turned out to have no lags."""
    write_tree(xr.DataTree(xr.Dataset(attrs={"left_out": reason})), stem.with_suffix(".nc"))
    save_figure(notice_figure(reason), stem, stamp, reason)
    write_table(pd.DataFrame({"left_out": [reason]}), *_table_files(stem), reason, stamp)


def show_timing(
    timings: dict[str, xr.Dataset], stimuli: dict[str, xr.Dataset], stem: Path, stamp: Stamp
) -> None:
    groups = {f"stimulus_{n}": found for n, found in enumerate(timings.values(), 1)}
    write_tree(xr.DataTree.from_dict(groups), stem.with_suffix(".nc"))
    stamp = _warned(stamp, list(timings.values()))
    agreement = (
        "Agreement is how alike two subjects' connections depart from their own averages in a "
        "window of scans; its mean over the run is the correlation of their changes."
    )
    caption = (
        f"Whether and when the subjects' changes coincide. {agreement} Below it are the "
        "connections whose mean over subjects moves most; these are not tested one by one."
    )
    save_figure(timing_figure(timings, stimuli), stem, stamp, caption)

    columns = ["from_scan", "to_scan", "agreement", "window_p", "significant", "p"]
    frames = {label: found[columns].to_dataframe()[columns] for label, found in timings.items()}
    table = pd.concat(frames, names=["run"]).reset_index()
    window = {"Run": "{run}", "From scan": "{from_scan}", "To scan": "{to_scan}"}
    test = {"Agreement": "{agreement:.3f}", "Family-wise p": "{window_p:.2g}"}
    shown = formatted(table, window | test)
    caption = f"{agreement} Family-wise p allows for testing all windows of a run at once."
    write_table(table, *_table_files(stem), caption, stamp, shown=shown)


def _effect(found: xr.Dataset) -> str:
    if "lag" in found:
        return f"{found.contrast or 'the mean coefficient'}, at the lag that leads the connection"
    return found.contrast or "the mean strength"


def _warned(stamp: Stamp, tests: list[xr.Dataset]) -> Stamp:
    """With the gravest warning, since a figure or table may be read without the report."""
    warnings = (line for found in tests for line in found.attrs["warnings"].splitlines())
    return replace(stamp, warning=next(warnings, ""))


def _table_files(stem: Path) -> tuple[Path, Path]:
    return stem.with_suffix(".tsv"), stem.with_suffix(".tex")
