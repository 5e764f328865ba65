"""What was analysed, and what each network shows, in plain sentences."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.shared.wording import counted, listed

# The evidence of a change test is called weak when its p is above this.
_WEAK = 0.025
# What a connection of each network can mean.
MEANINGS = {
    "same_scan": "A same-scan connection (a line) means that two regions move together within a "
    "scan, beyond what the other regions explain: it has no direction, and a shared input that was "
    "not measured, or a lagged connection between slow signals, can cause one too.",
    "lagged": "A lagged connection means that one series' past helps to predict another. In fMRI, "
    "lags say little of direction, since regions differ in how fast their blood responds: trust "
    "the pair more than the arrow.",
}
RHAT_LIMIT = 1.05
_EXAMPLES = 3
_FEW_SCANS, _MANY_SPIKES = 30, 0.05


def scope_of(data: xr.Dataset, lags: int) -> str:
    runs = int(data["run"][-1]) if "run" in data.coords else 1
    text = (
        f"Hybrid analysis, an extension of the paper's method: {data.sizes['series']} series of "
        f"{data.sizes['scan']} scans{f' in {runs} runs' * (runs > 1)}"
    )
    if tr := data.attrs.get("tr"):
        text += f", {tr:g} s apart"
    text += f", with {lags} lag{'s' * (lags > 1)}." if lags else ", without lags."
    if censored := int(data["censored"].sum()):
        text += (
            f" {censored} {'scans are' if censored > 1 else 'scan is'} censored, which leaves "
            f"{int(data['usable'].sum())} of {data.sizes['scan'] - runs * lags} to fit."
        )
    if "confounds" in data:
        text += f" {counted(data.sizes['confound'], 'confound')} came out together with the drift."
    if "selected" in data:
        scans = int((data["selected"] & ~data["censored"]).sum())
        text += f" Only the {scans} scans of {listed(data.attrs['conditions'])} are used."
    if data.sizes["regressor"]:
        text += f" It allows for the regressors {listed(data['regressor'].values.tolist())}."
    return text


def fit_of(r_hat: float, change_size: float, test: dict[str, Any] | None) -> str:
    """The numbers behind the lagged findings."""
    text = (
        f"The lagged model's worst R-hat is {r_hat:.2f}, where 1 means that the chains agree. Its "
        f"size of change is {change_size:.2f} error standard deviations"
    )
    if test is None:
        return f"{text}, which is above 0 even in a run without change."
    return (
        f"{text}. In its change test the run scores {test['size']:.2f}, and synthetic runs like it "
        f"without change typically {np.median(test['surrogates']):.2f}."
    )


def same_scan_network(connections: pd.DataFrame, same_scan: xr.Dataset, rate: float) -> str:
    n_series, spikes = same_scan.sizes["sender"], int(same_scan["spike"].sum())
    return (
        f"Within a scan, {len(connections) or 'none'} of {n_series * (n_series - 1) // 2} pairs "
        f"{'is' if len(connections) < 2 else 'are'} connected, at a false discovery rate of "
        f"{rate:.0%}."
        + _strongest(connections[["first", "second", "strength"]], "–", "partial correlation")
        + f" Scans left out because the regions jump together: {spikes}." * bool(spikes)
    )


def lagged_network(connections: pd.DataFrame, n_series: int, threshold: float) -> str:
    return (
        f"At a lag, {len(connections) or 'none'} of the {n_series * (n_series - 1):,} possible "
        f"connections {'is' if len(connections) < 2 else 'are'} there on average, with a "
        f"probability above {threshold:g}."
        + _strongest(connections[["sender", "receiver", "mean"]], "→", "coefficient")
    )


def _strongest(connections: pd.DataFrame, link: str, measure: str) -> str:
    named = [f"{a} {link} {b} ({size:+.2f})" for a, b, size in connections.values[:_EXAMPLES]]
    return f" The strongest, by {measure}: {', '.join(named)}." if named else ""


def change_in_words(network: str, changes: pd.DataFrame, p: float | None) -> str:
    """Of the "lagged" or the "same-scan" network, whose `changes` begin with a pair's two ends."""
    if p is None or np.isnan(p):
        text, found = f"Change in the {network} connections was not tested.", False
    else:
        evidence = (
            "no clear evidence" if p > LEVEL else "weak evidence" if p > _WEAK else "evidence"
        )
        text = f"There is {evidence} that the {network} connections change (p = {p:.2g})."
        found = p <= LEVEL
    if changes.empty:
        return text + " No single connection can be named as changing." * found
    order = (changes["from_scan"] - changes["to_scan"]).sort_values(kind="stable").index
    longest = changes.loc[order].drop_duplicates(list(changes.columns[:2]))
    link = " → " if network == "lagged" else " – "
    stretches = [
        f"{link.join(row[:2])} is {row.average} its average in scans {row.from_scan} to "
        f"{row.to_scan}"
        for row in longest.head(_EXAMPLES).itertuples(index=False)
    ]
    count = "One connection changes" if len(longest) == 1 else f"{len(longest)} connections change"
    among = ", among them" if len(longest) > _EXAMPLES else ""
    return f"{text} {count} clearly{among}: {'; '.join(stretches)}."


def same_scan_warnings(same_scan: xr.Dataset) -> list[str]:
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
    warnings: list[str] = []
    if scans < _FEW_SCANS:
        warnings.append(Caution("few_scans", few))
    if spikes.mean() > _MANY_SPIKES:
        warnings.append(Caution("many_spikes", many))
    return warnings
