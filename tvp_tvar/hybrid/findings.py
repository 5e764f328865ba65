"""What was analysed, and what each network shows, in plain sentences."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from tvp_tvar.inputs.dates import date_labels
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.shared.wording import counted, listed

# The evidence of a change test is called weak when its p is above this.
_WEAK = 0.025
RHAT_LIMIT = 1.05
# A connection of less than this size is called absent, in words and in the network view.
NEARLY_ABSENT = {"correlation": 0.2, "coefficient": 0.05}
STRONG_SWITCH = 0.8
_EXAMPLES = 3
_FEW_SCANS, _MANY_SPIKES = 30, 0.05


def meanings(is_fmri: bool) -> dict[str, str]:
    """Return what a connection of each network can mean. Series are known as fMRI by their TR."""
    direction = "A series that is recorded with more delay seems to follow the others"
    if is_fmri:
        direction = (
            "In fMRI, lags say little of direction, since regions differ in how fast their blood "
            "responds"
        )
    return {
        "same_scan": "A same-scan connection (a line) means that two series move together within a "
        "scan, beyond what the others explain: it has no direction, and a shared input that was "
        "not measured, or a lagged connection between slow signals, can cause one too.",
        "lagged": "A lagged connection means that one series' past helps to predict another. "
        f"{direction}: trust the pair more than the arrow.",
    }


def dates_by_scan(data: xr.Dataset) -> dict[int, str]:
    """Return each scan's date as text, or nothing if the series have no dates."""
    if "date" not in data.coords:
        return {}
    return dict(zip(data["scan"].values.tolist(), date_labels(data["date"].values), strict=True))


def scope_of(data: xr.Dataset, lags: int) -> str:
    runs = int(data["run"][-1]) if "run" in data.coords else 1
    text = (
        f"Hybrid analysis, an extension of the paper's method: {data.sizes['series']} series of "
        f"{data.sizes['scan']} scans{f' in {runs} runs' if runs > 1 else ''}"
    )
    if dates := list(dates_by_scan(data).values()):
        text += f", from {dates[0]} to {dates[-1]}"
    if tr := data.attrs.get("tr"):
        text += f", {tr:g} s apart"
    text += f", with {counted(lags, 'lag')}." if lags else ", without lags."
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
    """Give the numbers behind the lagged findings."""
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
        + _strongest(connections[["first", "second", "strength"]], "–", "direct correlation")
        + (f" Scans left out because the regions jump together: {spikes}." if spikes else "")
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


def same_scan_change(same_scan: xr.Dataset, changes: pd.DataFrame, dates: dict[int, str]) -> str:
    """Say whether the same-scan network changes, when it switches, and what could have shown."""
    p = float(same_scan["change_p"])
    text = change_in_words("same-scan", changes, p, dates)
    scans = np.asarray(same_scan.get("switch_scan", [])).tolist()
    if p <= LEVEL and scans:
        where = f"scan{'s' if len(scans) > 1 else ''} {listed(scans, 12)}"
        if dates:
            where = listed([dates[scan] for scan in scans], 12)
        return f"{text} The network as a whole switches at {where}."
    if p > LEVEL and "least_visible_switch" in same_scan:
        return f"{text} {what_could_show(float(same_scan['least_visible_switch']))}"
    return text


def what_could_show(least: float, runs: str = "This run") -> str:
    """Say how large a switch in one pair had to be, given as the correlation that it reaches."""
    if least > STRONG_SWITCH:
        return (
            f"{runs} could not have shown even a strong switch in one connection, from a "
            f"correlation of 0 to {STRONG_SWITCH}: there are too few independent scans. So this is "
            "no evidence that the connections are steady."
        )
    return (
        f"{runs} would mostly have shown a switch in one connection from a correlation of 0 to "
        f"{least:.2g}, but not a much smaller one."
    )


def change_in_words(
    network: str, changes: pd.DataFrame, p: float | None, dates: dict[int, str]
) -> str:
    """Say whether the "lagged" or "same-scan" network changes. `changes` begin with two ends."""
    if p is None or np.isnan(p):
        text, found = f"Change in the {network} connections was not tested.", False
    else:
        evidence = (
            "no clear evidence" if p > LEVEL else "weak evidence" if p > _WEAK else "evidence"
        )
        text = f"There is {evidence} that the {network} connections change (p = {p:.2g})."
        found = p <= LEVEL
    if changes.empty:
        return f"{text} No single connection can be named as changing." if found else text
    ends, link = list(changes.columns[:2]), " → " if network == "lagged" else " – "
    lengths = changes["to_scan"] - changes["from_scan"]
    longest = changes.loc[lengths.sort_values(ascending=False, kind="stable").index]
    pairs = longest[ends].drop_duplicates().to_numpy()
    stories = [
        f"{link.join(pair)} {_course(changes[(changes[ends] == pair).all(axis=1)], dates)}"
        for pair in pairs[:_EXAMPLES]
    ]
    count = "One connection changes" if len(pairs) == 1 else f"{len(pairs)} connections change"
    among = ", among them" if len(pairs) > _EXAMPLES else ""
    return f"{text} {count} clearly{among}: {'; '.join(stories)}."


def _course(stretches: pd.DataFrame, dates: dict[int, str]) -> str:
    """Say what one pair's connection is in each of its stretches."""
    measure = "correlation" if "correlation" in stretches else "coefficient"
    parts, previous = list[str](), ""
    # Beside a strong stretch, a tenth of it is no more than the estimate's noise.
    least = max(NEARLY_ABSENT[measure], stretches[measure].abs().max() / 10)
    for row in stretches.head(_EXAMPLES).to_dict("records"):
        size = row[measure]
        state = "positive" if size > 0 else "negative"
        if abs(size) < least:
            state = "about absent"
        first, last = row["from_scan"], row["to_scan"]
        when = f"from {dates[first]} to {dates[last]}" if dates else f"in scans {first} to {last}"
        if state == previous:
            parts[-1] += f" and ({size:+.2f}) {when}"
        else:
            parts.append(f"{state} ({size:+.2f}) {when}")
        previous = state
    return f"is {', then '.join(parts)}"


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
    if "date" in same_scan.coords:
        many = (
            f"The series jump together at {spikes.sum()} of {len(spikes)} dates, which are left "
            "out. Smaller common jumps probably remain, and link them."
        )
    warnings: list[str] = []
    if scans < _FEW_SCANS:
        warnings.append(Caution("few_scans", few))
    if spikes.mean() > _MANY_SPIKES:
        warnings.append(Caution("many_spikes", many))
    return warnings
