"""A same-scan network as tables and plain sentences."""

import numpy as np
import pandas as pd
import xarray as xr

from tvp_tvar.hybrid.findings import change_in_words
from tvp_tvar.hybrid.same_scan.network import FALSE_DISCOVERY_RATE
from tvp_tvar.shared.timeline import stretches

MEANING = (
    "A same-scan connection (a line) means that two regions move together within a scan, beyond "
    "what the other regions explain: it has no direction, and a shared input that was not "
    "measured, or a lagged connection between slow signals, can cause one too."
)
_EXAMPLES = 3
_FEW_SCANS, _MANY_SPIKES = 30, 0.05


def connection_table(same_scan: xr.Dataset) -> pd.DataFrame:
    """Each connection once, the strongest first."""
    names = same_scan["sender"].values
    first, second = np.nonzero(np.triu(same_scan["connected"].values))
    values = {key: same_scan[key].values[first, second] for key in ("strength", "correlation", "p")}
    table = pd.DataFrame({"first": names[first], "second": names[second], **values})
    return table.sort_values("strength", key=abs, ascending=False, ignore_index=True)


def change_table(same_scan: xr.Dataset) -> pd.DataFrame:
    """Each stretch of scans in which a connection is above or below its average."""
    scans, rows = same_scan["scan"].values, []
    columns = (same_scan[key].values for key in ("first", "second", "direction", "path"))
    for first, second, direction, path in zip(*columns, strict=True):
        found = [(*ends, sign) for sign in (1, -1) for ends in stretches(direction == sign)]
        rows += [
            (first, second, "above" if sign > 0 else "below", scans[start], scans[end - 1])
            + (np.nanmedian(path[start:end]),)
            for start, end, sign in sorted(found)
        ]
    header = ["first", "second", "average", "from_scan", "to_scan", "correlation"]
    return pd.DataFrame(rows, columns=header)


def findings_of(same_scan: xr.Dataset) -> list[str]:
    """One paragraph on the network, and one on its change."""
    change = change_in_words("same-scan", change_table(same_scan), float(same_scan["change_p"]))
    return [_network(same_scan), change]


def warnings_of(same_scan: xr.Dataset) -> list[str]:
    scans, spikes = float(same_scan["independent_scans"]), same_scan["spike"].values
    few = (
        f"The series are so short or so smooth that they hold only about {scans:.0f} independent "
        "scans, so only very strong same-scan connections can be found. Analyse a subject's runs "
        "together, or use unfiltered series."
    )
    many = (
        f"The regions jump together at {spikes.sum()} of {len(spikes)} scans, as when the head "
        "moves. Smaller jumps probably remain, and link regions falsely: censor by motion."
    )
    return [few] * (scans < _FEW_SCANS) + [many] * bool(spikes.mean() > _MANY_SPIKES)


def _network(same_scan: xr.Dataset) -> str:
    table, n_series = connection_table(same_scan), same_scan.sizes["sender"]
    text = (
        f"Within a scan, {len(table) or 'none'} of {n_series * (n_series - 1) // 2} pairs "
        f"{'is' if len(table) < 2 else 'are'} connected, at a false discovery rate of "
        f"{FALSE_DISCOVERY_RATE:.0%}."
    )
    if len(table):
        rows = table.head(_EXAMPLES).itertuples()
        strongest = ", ".join(f"{row.first} – {row.second} ({row.strength:+.2f})" for row in rows)
        text += f" The strongest, by partial correlation: {strongest}."
    if spikes := int(same_scan["spike"].sum()):
        text += f" Scans left out because the regions jump together: {spikes}."
    return text
