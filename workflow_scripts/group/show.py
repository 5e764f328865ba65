"""The figure and the table of each test across subjects."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import xarray as xr

from tvp_tvar.groups.findings import connection_table
from tvp_tvar.groups.permutation import LEVEL
from tvp_tvar.groups.timing import Stimulus
from tvp_tvar.hybrid.lagged.recording import SMALLEST
from tvp_tvar.plots.group_network import group_figure
from tvp_tvar.plots.group_time import timing_figure
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import write_table

_FEWEST_ROWS, _MOST_ROWS = 5, 100


def show_connections(
    found: xr.Dataset, places: dict[str, list[float]], stem: Path, stamp: Stamp
) -> None:
    contrast, stamp = found.attrs["contrast"], _warned(stamp, [found])
    effect = f"The effect is {contrast}" if contrast else "The effect is the mean coefficient"
    method = (
        f"{effect}, at the lag that leads the connection. Family-wise p allows for testing all "
        "connections at once."
    )
    size = "" if contrast else f" and a mean of at least {SMALLEST} in size"
    caption = (
        f"The connections with a family-wise p of at most 0.05{size} in {found.sizes['subject']} "
        f"subjects, and below them each subject's own coefficient for the surest. {method}"
    )
    save_figure(group_figure(found, places), stem, stamp, caption)

    table = connection_table(found)
    rows = min(max((table["p"] <= LEVEL).sum(), _FEWEST_ROWS), _MOST_ROWS)
    shown = table[:rows].assign(mean=table["mean"].map("{:+.2g}".format), p=_two_digits(table["p"]))
    names = {"sender": "Sender", "receiver": "Receiver", "lag": "Lag", "mean": "Effect"}
    shown = shown[[*names, "p"]].rename(columns=names | {"p": "Family-wise p"})
    caption = f"The {len(shown)} surest connections; the TSV file holds all {len(table)}. {method}"
    write_table(table, *_table_files(stem), caption, stamp, shown=shown)


def show_timing(
    timings: dict[str, xr.Dataset], stimuli: dict[str, Stimulus], stem: Path, stamp: Stamp
) -> None:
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
    shown = pd.DataFrame(
        {
            "Run": table["run"],
            "From scan": table["from_scan"],
            "To scan": table["to_scan"],
            "Agreement": table["agreement"].map("{:.3f}".format),
            "Family-wise p": _two_digits(table["window_p"]),
        }
    )
    caption = f"{agreement} Family-wise p allows for testing all windows of a run at once."
    write_table(table, *_table_files(stem), caption, stamp, shown=shown)


def _warned(stamp: Stamp, tests: list[xr.Dataset]) -> Stamp:
    """With the gravest warning, since a figure or table may be read without the report."""
    warnings = (line for found in tests for line in found.attrs["warnings"].splitlines())
    return replace(stamp, warning=next(warnings, ""))


def _two_digits(p: pd.Series) -> pd.Series:
    return p.map("{:.2g}".format)


def _table_files(stem: Path) -> tuple[Path, Path]:
    return stem.with_suffix(".tsv"), stem.with_suffix(".tex")
