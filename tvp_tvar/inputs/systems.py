"""Which system, such as the default mode network, each region belongs to, and where it lies."""

import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_tvar.inputs.frames import as_text, plain_name
from tvp_tvar.inputs.tables.cells import read_cells
from tvp_tvar.inputs.tables.numbers import is_missing
from tvp_tvar.shared.wording import listed

OTHER = "Other"
# Schaefer's names, with or without their first word, and Gordon's as XCP-D writes them.
_IN_NAME = re.compile(r"(?:\d+Networks_)?(?:[LR]H_([A-Za-z]+)_.*\d|[LR]_([A-Za-z]+)_\d+)")
_NAME_COLUMNS = ("region", "name", "label", "roi", "roiname", "node", "parcel", "regionname")
_SYSTEM_COLUMNS = ("system", "network", "networklabel", "networkname", "community", "module")
_MOST_CLUSTERS, _REGIONS_PER_CLUSTER = 10, 4


class Systems(NamedTuple):
    """Each region's system, and where that came from."""

    labels: list[str]
    source: str  # "table", "names" or "data"


def region_table(table: Any, regions: list[str]) -> pd.DataFrame:
    """Return by region whatever a user's table or mapping has of `system`, `x`, `y` and `z`."""
    if table is None:
        return pd.DataFrame(index=regions)
    place, frame = _as_frame(table)
    frame = frame.rename(columns=plain_name).rename(columns={"r": "x", "a": "y", "s": "z"})
    frame = frame.loc[:, ~frame.columns.duplicated()]
    candidates = [frame[name] for name in _NAME_COLUMNS if name in frame] + [frame.index]
    names = max((pd.Index(c).map(as_text) for c in candidates), key=lambda c: c.isin(regions).sum())
    if not names.isin(regions).any():
        if len(frame) != len(regions):
            raise InputError(
                f"{place} names none of the regions ({listed(regions, 3)}), and has {len(frame)} "
                f"rows for {len(regions)}. Name them in a column `region`."
            )
        names = pd.Index(regions)
    if len(twice := names[names.duplicated() & names.isin(regions)]):
        raise InputError(f"{place} has several rows for the region {twice[0]}")
    frame = frame.set_axis(names)[names.isin(regions)].reindex(regions)
    found = pd.DataFrame(index=regions)
    if columns := [name for name in _SYSTEM_COLUMNS if name in frame]:
        labels = frame[columns[0]].map(as_text)
        found["system"] = labels.where(~labels.map(is_missing).astype(bool), OTHER)
    if {"x", "y", "z"} <= set(frame):
        for axis in "xyz":
            cells = frame[axis].map(as_text).str.replace(",", ".")
            found[axis] = pd.to_numeric(cells, errors="coerce")
    if found.columns.empty:
        raise InputError(f"{place} has neither a column `system`, nor the columns x, y and z")
    return found


def systems_of(described: pd.DataFrame, mean: np.ndarray) -> Systems:
    """Take systems from the `region_table`, else from the names, else from the (N, N) mean network.

    The mean over all subjects is the same however they are rearranged, so using it is no bias.
    """
    if "system" in described:
        return Systems(described["system"].tolist(), "table")
    matches = [_IN_NAME.fullmatch(name) for name in described.index]
    labels = [(match[1] or match[2]) if match else OTHER for match in matches]
    named = [label for label in labels if label != OTHER]
    if len(named) > len(labels) / 2 and 1 < len(set(named)) <= len(named) / 2:
        return Systems(labels, "names")
    from scipy.cluster.hierarchy import fcluster, ward  # which is slow to load
    from scipy.spatial.distance import pdist

    profiles = np.nan_to_num(mean + mean.T)
    np.fill_diagonal(profiles, profiles.max(axis=1))
    count = np.clip(len(mean) // _REGIONS_PER_CLUSTER, 1, _MOST_CLUSTERS)
    clusters = pd.factorize(fcluster(ward(pdist(profiles)), count, "maxclust"))[0]
    return Systems([f"Cluster {number + 1}" for number in clusters], "data")


def _as_frame(table: Any) -> tuple[str, pd.DataFrame]:
    if isinstance(table, str | PathLike):
        lines = [line.cells for line in read_cells(Path(table).expanduser()) if not line.is_comment]
        if not lines:
            raise InputError(f"{table} is empty.")
        header, *rows = lines
        cells = [(row + [""] * len(header))[: len(header)] for row in rows]
        return str(table), pd.DataFrame(cells, columns=header)
    if isinstance(table, pd.DataFrame):
        return "systems", table
    if isinstance(table, Mapping) and all(np.ndim(members) == 1 for members in table.values()):
        table = {region: system for system, members in table.items() for region in members}
    return "systems", pd.DataFrame({"system": pd.Series(table)})
