"""A test's pairs, components and systems as tables, the surest first."""

import numpy as np
import pandas as pd
import xarray as xr

from tvp_tvar.groups.kinds import kind_of

_COLUMNS = (
    *("lag", "mean", "statistic", "p", "significant", "lower", "upper", "t", "effect_size"),
    *("p_uncorrected", "q", "n", "component", "component_p", "leading"),
)


def connection_table(found: xr.Dataset) -> pd.DataFrame:
    """Return a row for each connection. An undirected pair has one row."""
    names = found["sender"].values
    senders, receivers = np.nonzero(kind_of(found).pairs(len(names)).T)
    table = pd.DataFrame({"sender": names[senders], "receiver": names[receivers]})
    for name in _COLUMNS:
        if name in found:
            table[name] = found[name].transpose("receiver", "sender").values[receivers, senders]
    table = _with_comparisons(table, found)
    return table.sort_values("statistic", key=abs, ascending=False, ignore_index=True)


def component_table(found: xr.Dataset) -> pd.DataFrame:
    """Return a row for each component, with its numbers of pairs and regions and its hubs."""
    rows = []
    for number, pairs in connection_table(found).query("component > 0").groupby("component"):
        degrees = pd.concat([pairs["sender"], pairs["receiver"]]).value_counts()
        positive, p = int((pairs["mean"] > 0).sum()), pairs["component_p"].iloc[0]
        rows.append((number, len(pairs), positive, len(degrees), ", ".join(degrees.index[:3]), p))
    return pd.DataFrame(rows, columns=["component", "pairs", "positive", "regions", "hubs", "p"])


def system_table(found: xr.Dataset) -> pd.DataFrame:
    """Return a row for each pair of systems, and for each system with itself."""
    names = [str(name) for name in found.data_vars if str(name).startswith("system_")]
    table = found[names].to_dataframe(["sending_system", "receiving_system"]).reset_index()
    table = table.rename(columns=lambda name: name.removeprefix("system_"))
    if not kind_of(found).directed:
        sender, receiver = np.divmod(table.index, found.sizes["sending_system"])
        table = table[sender <= receiver]
    table = _with_comparisons(table.dropna(subset="mean"), found)
    return table.sort_values("t", key=abs, ascending=False, ignore_index=True)


def _with_comparisons(table: pd.DataFrame, found: xr.Dataset) -> pd.DataFrame:
    """Name the comparison that leads each row, if there are several."""
    if "leading" not in table:
        return table
    names = found["comparison"].values[table["leading"].to_numpy(int)]
    return table.drop(columns="leading").assign(comparison=names)
