"""A result's switches as a table: when each is, how large, and what moves most."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from threadpoolctl import threadpool_limits

from tvp_core.settings import seed_from
from tvp_tvar.hybrid.same_scan.series import CleanSeries, clean_series, unit_columns
from tvp_tvar.hybrid.switching.switches import Switches, find_switches
from tvp_tvar.inputs.systems import region_table, systems_of
from tvp_tvar.shared.conventions import ratio

_NAMED = 3


def switches_in(series: CleanSeries, settings: Mapping[str, Any]) -> Switches:
    """Search the series with the random numbers that the result's seed decides."""
    return find_switches(series, np.random.default_rng(seed_from("switches", settings["seed"])))


def switch_table(
    data: xr.Dataset, settings: Mapping[str, Any], stored: xr.Dataset | None, systems: Any
) -> pd.DataFrame:
    """Describe the switches that a same-scan network has `stored`, or else search for them."""
    scans, names = data["scan"].values, data["series"].values
    described, moves = region_table(systems, names.tolist()), []
    if stored is not None and "switch_scan" in stored:
        rows = np.searchsorted(scans, stored["switch_scan"].values)
        evidence = stored["switch_evidence"].values
    else:
        with threadpool_limits(1):  # more threads would change the rounding
            found = switches_in(clean_series(data, settings, for_timing=True), settings)
        rows, evidence = found.rows, found.evidence
    if len(rows):
        series = clean_series(data, settings, for_timing=True)
        labels = systems_of(described, series.correlation()).labels
        stretches = [
            series.values[a:b][series.kept[a:b]] for a, b in pairwise([0, *rows, len(scans)])
        ]
        moves = [_moves(before, after, names, labels) for before, after in pairwise(stretches)]
    table = pd.DataFrame({"scan": scans[rows], "evidence": evidence})
    table = table.join(pd.DataFrame(moves, columns=["size", "pairs", "systems"]))
    if tr := data.attrs.get("tr"):
        table.insert(1, "seconds", (table["scan"] - 1) * tr)
    if "run" in data.coords:
        table.insert(1, "run", data["run"].values[rows])
    return table


def _moves(
    before: np.ndarray, after: np.ndarray, names: np.ndarray, labels: list[str]
) -> tuple[float, str, str]:
    """Return the size of the change between two stretches, and the pairs and systems that move.

    The size is the root mean square change of a correlation. It comes from the product of two
    changes, each between halves of the stretches, whose noise cancels as a square's would not.
    """
    upper = np.triu_indices(len(names), 1)
    halves = zip(np.array_split(before, 2), np.array_split(after, 2), strict=True)
    first, second = ((_correlation(late) - _correlation(early))[upper] for early, late in halves)
    size = float(np.sqrt(max(np.mean(first * second), 0)))

    change = _correlation(after) - _correlation(before)
    np.fill_diagonal(change, 0)
    numbers, systems = pd.factorize(np.array(labels))
    members = np.eye(len(systems))[numbers]
    counts = members.T @ (1 - np.eye(len(names))) @ members
    by_system = ratio(members.T @ change @ members, counts)
    return size, _largest(np.triu(change), names), _largest(np.triu(by_system), systems)


def _correlation(values: np.ndarray) -> np.ndarray:
    unit = unit_columns(values - values.mean(axis=0))
    return unit.T @ unit / len(unit)


def _largest(changes: np.ndarray, names: np.ndarray) -> str:
    places = np.argsort(-np.abs(changes), axis=None, kind="stable")[:_NAMED]
    ends = zip(*np.unravel_index(places, changes.shape), strict=True)
    return ", ".join(
        f"{names[a]} – {names[b]} ({changes[a, b]:+.2f})" for a, b in ends if changes[a, b]
    )
