"""Systems of regions, such as the default mode network, and the mean connection between two."""

import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import fcluster, ward
from scipy.sparse import csr_array
from scipy.spatial.distance import pdist

from tvp_core.errors import InputError
from tvp_tvar.groups.kinds import NetworkKind
from tvp_tvar.groups.rows import as_text, plain_name
from tvp_tvar.inputs.tables.cells import read_cells
from tvp_tvar.inputs.tables.numbers import is_missing
from tvp_tvar.shared.conventions import ratio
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
    profiles = np.nan_to_num(mean + mean.T)
    np.fill_diagonal(profiles, profiles.max(axis=1))
    count = np.clip(len(mean) // _REGIONS_PER_CLUSTER, 1, _MOST_CLUSTERS)
    clusters = pd.factorize(fcluster(ward(pdist(profiles)), count, "maxclust"))[0]
    return Systems([f"Cluster {number + 1}" for number in clusters], "data")


def between_systems(
    values: np.ndarray, systems: np.ndarray, kind: NetworkKind
) -> tuple[np.ndarray, np.ndarray]:
    """Average (subject, lag, pair) values within each pair of the numbered `systems`.

    Returns those means, and the (pairs of systems, 2) numbers of their receiver and sender.
    """
    ends = systems[np.argwhere(kind.pairs(len(systems)))]
    if not kind.directed:
        ends = np.sort(ends, axis=1)
    blocks, block = np.unique(ends, axis=0, return_inverse=True)
    members = csr_array((np.ones(len(ends)), (np.arange(len(ends)), block.ravel())))
    # About each pair's own mean, or lacking a strong pair would pass for weak connections.
    centre = mean_over_subjects(values)
    means = np.empty((*values.shape[:2], len(blocks)))
    for row, own in enumerate(values):
        counts = np.isfinite(own) @ members
        departure = ratio(np.nan_to_num(own - centre) @ members, counts)
        means[row] = np.where(counts > 0, departure, np.nan)
    typical = ratio(np.nan_to_num(centre) @ members, np.isfinite(centre) @ members)
    return means + typical, blocks


def mean_over_subjects(values: np.ndarray) -> np.ndarray:
    """Average over the first axis what is not NaN, one subject at a time to spare memory."""
    total, count = np.zeros(values.shape[1:]), np.zeros(values.shape[1:])
    for own in values:
        total += np.nan_to_num(own)
        count += np.isfinite(own)
    return np.where(count > 0, ratio(total, count), np.nan)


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
