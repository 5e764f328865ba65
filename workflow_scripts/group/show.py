"""The figure, the table and the matrices of each test across subjects."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from tvp_tvar.groups.kinds import kind_of
from tvp_tvar.groups.tables import connection_table, system_table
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
EFFECT_COLUMNS = {
    "Effect": "{mean:+.2g}",
    "95% interval": "{lower:+.2g} to {upper:+.2g}",
    "t": "{t:.1f}",
    "Standardised": "{effect_size:+.2f}",
    "Family-wise p": "{p:.2g}",
}


def show_connections(
    found: xr.Dataset, question: Question, places: dict[str, list[float]], stem: Path, stamp: Stamp
) -> None:
    """Write a test's Dataset, its figure, and its tables of pairs and of systems."""
    write_tree(xr.DataTree(found), stem.with_suffix(".nc"))
    kind, stamp = kind_of(found), warned(stamp, [found])
    method = (
        f"The effect is {_effect(found)}. Family-wise p allows for testing all connections at once."
    )
    weak = f", without means that are {kind.too_weak}" if kind.direct and not found.contrast else ""
    caption = (
        f"The {kind.adjective} connections of {found.sizes['subject']} subjects, in the order of "
        f"their systems. Those with a family-wise p of at most {LEVEL} pass{weak}. Below is each "
        "subject's own value for the surest, unadjusted. Those were picked from all pairs, so they "
        f"overstate an effect, and seem to show one even where there is none. {method}"
    )
    save_figure(group_figure(found, places), stem, stamp, caption)

    ends = {"sender": "sender", "receiver": "receiver"} if kind.directed else _ENDS
    table = connection_table(found).rename(columns=ends)
    shown = table[: np.clip((table["p"] <= LEVEL).sum(), _FEWEST_ROWS, _MOST_ROWS)]
    columns = {
        _header(name): f"{{{name}}}"
        for name in (*ends.values(), "lag", "comparison")
        if name in table
    }
    shown = formatted(shown, columns | EFFECT_COLUMNS | {"q": "{q:.2g}"}).assign(
        Passes=shown["significant"]
    )
    caption = f"The {len(shown)} surest connections; the TSV file holds all {len(table)}."
    write_table(table, *_table_files(stem), f"{caption} {method}", stamp, shown=shown)
    if question.network == "correlation":
        _show_systems(found, stem.with_name(f"{stem.name}_systems"), stamp)


def _show_systems(found: xr.Dataset, stem: Path, stamp: Stamp) -> None:
    table = system_table(found)
    table = table.rename(columns={"sending_system": "system_1", "receiving_system": "system_2"})
    members = found["receiver"].to_series().groupby(found["system"].values).agg(", ".join)
    table["regions_of_system_1"] = table["system_1"].map(members)
    columns = {
        _header(name): f"{{{name}}}"
        for name in ("system_1", "system_2", "comparison")
        if name in table
    }
    shown = formatted(table[: _FEWEST_ROWS * 2], columns | EFFECT_COLUMNS)
    caption = (
        f"The {len(shown)} surest pairs of systems, of {len(table)}, by their mean connection. The "
        "TSV file lists each system's regions."
    )
    write_table(table, *_table_files(stem), caption, stamp, shown=shown)


def write_matrices(found: xr.Dataset, question: Question, folder: Path) -> None:
    """Write a test's effects, p and findings as labelled square tables."""
    kind, subjects = kind_of(found), found["subject"].values
    effect = f"{kind.adjective.capitalize()} network: {_effect(found)}"
    for name in STATISTICS:
        stem = folder / question.matrix_stem(name)
        write_matrix(found[name], stem, effect, kind.directed, Statistic=name, Subjects=subjects)


def show_left_out(reason: str, stem: Path, stamp: Stamp) -> None:
    """Write the planned files of a test that could not be made, each with only the reason."""
    write_tree(xr.DataTree(xr.Dataset(attrs={"left_out": reason})), stem.with_suffix(".nc"))
    save_figure(notice_figure(reason), stem, stamp, reason)
    write_table(pd.DataFrame({"left_out": [reason]}), *_table_files(stem), reason, stamp)


def show_timing(
    timings: dict[str, xr.Dataset], stimuli: dict[str, xr.Dataset], stem: Path, stamp: Stamp
) -> None:
    groups = {f"stimulus_{n}": found for n, found in enumerate(timings.values(), 1)}
    write_tree(xr.DataTree.from_dict(groups), stem.with_suffix(".nc"))
    stamp = warned(stamp, list(timings.values()))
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


def warned(stamp: Stamp, tests: list[xr.Dataset]) -> Stamp:
    """Add the gravest warning, since a figure or table may be read without the report."""
    warnings = (line for found in tests for line in found.attrs["warnings"].splitlines())
    return replace(stamp, warning=next(warnings, ""))


def _effect(found: xr.Dataset) -> str:
    kind = kind_of(found)
    effect = f"the mean {kind.measure}"
    if found.contrast:
        effect = f"{found.contrast}, in each pair's {kind.measure}"
    return f"{effect}, at the lag that leads the connection" if kind.directed else effect


def _header(name: str) -> str:
    return name.capitalize().replace("_", " ")


def _table_files(stem: Path) -> tuple[Path, Path]:
    return stem.with_suffix(".tsv"), stem.with_suffix(".tex")
