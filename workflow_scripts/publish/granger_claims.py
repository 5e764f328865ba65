"""The paper's claims about the Granger connections of subject 1, run 1."""

from collections.abc import Callable, Iterator
from functools import partial
from math import sqrt

import numpy as np
import pandas as pd

from workflow_scripts.publish.claims import (
    DIFFERS,
    INCONCLUSIVE,
    REPRODUCED,
    Finding,
    Row,
    by_margin,
    by_resampling,
    judge,
    with_commas,
)
from workflow_scripts.publish.evidence import Scan

SIGNAL_TOLERANCE = 2

Margin = Callable[[float], float]


def granger_claims(paper: dict, scan: Scan | None, controls: Scan | None) -> Iterator[Row]:
    yield from _count_claims(paper["counts"], scan)
    claim = "Rise when the run is reversed, and when it is begun late"
    criterion = "Neither rises by more than its scans do as recorded"
    yield judge(controls, "Figure 7", "story", claim, "due to the story", criterion, _controlled)
    drawn = scan and set(paper["networks"]["times"]) <= set(scan.own("tables", "signals")["t"])
    yield from _network_claims(paper["networks"], scan if drawn else None)


def _count_claims(paper: dict, scan: Scan | None) -> Iterator[Row]:
    level, after = paper["above"], paper["after"]
    lesson, decline = paper["flying_lesson"], paper["decline"]
    # Main claim, test, the paper's words, criterion, statistic, and by how much a value passes.
    claims: list[tuple[str, str, str, str, Callable[[pd.Series], float], Margin]] = [
        (
            "level",
            f"{name} count after t = {after}",
            f"always above {level}",
            f"Above {level}",
            partial(lambda of, counts: counts.loc[after + 1 :].agg(of), of),
            lambda count: count - level,
        )
        for name, of in (("Lowest", "min"), ("Mean", "mean"))
    ]
    claims += [
        (
            "story",
            f"Mean count after t = {after}, less the mean until then",
            "few at first, then more",
            "Positive",
            lambda counts: counts.loc[after + 1 :].mean() - counts.loc[:after].mean(),
            lambda rise: rise,
        ),
        (
            "story",
            "Time of the highest count",
            "during the flying lesson",
            f"From t = {lesson} to {decline}",
            lambda counts: int(counts.idxmax()),
            lambda t: min(t - lesson, decline - t) + 0.5,
        ),
        (
            "story",
            f"Mean count after t = {decline}, less the mean from t = {lesson} until then",
            "a decline",
            "Negative",
            lambda counts: counts.loc[decline + 1 :].mean() - counts.loc[lesson:decline].mean(),
            lambda change: -change,
        ),
    ]
    for main, text, printed, criterion, *arguments in claims:
        for chains, measure in (("chains pooled", _pooled), ("one chain", _single)):
            claim = f"{text}, {chains}"
            yield judge(scan, "Figure 7", main, claim, printed, criterion, measure, *arguments)


def _network_claims(paper: dict, scan: Scan | None) -> Iterator[Row]:
    figure = partial(judge, scan, "Figure 8", "regions")
    for entry in paper["leaders"]:
        claim = f"Most signals {entry['role']} at t = {entry['t']}"
        yield figure(claim, with_commas(entry["regions"]), "No other has more", _leaders, entry)
    within = f"Within {SIGNAL_TOLERANCE}"
    for entry in paper["received"]:
        claim = f"Signals received by {entry['region']} at t = {entry['t']}"
        yield figure(claim, entry["signals"], within, _signals, entry, _received)
    entry = paper["more_sent"]
    claim = f"Rise in signals sent by {entry['prefix']} from t = {entry['from']} to {entry['to']}"
    yield figure(claim, entry["signals"], within, _signals, entry, _more_sent)


def _pooled(scan: Scan, statistic: Callable[[pd.Series], float], margin: Margin) -> Finding:
    ours, error = _jackknife(scan, "counts", lambda rows: statistic(rows.set_index("t")["paper"]))
    return _finding(ours, margin(ours), error)


def _single(scan: Scan, statistic: Callable[[pd.Series], float], margin: Margin) -> Finding:
    counts = scan.own("connectivity", "counts").set_index("t").filter(like="paper_chain_")
    values = pd.Series([statistic(counts[chain]) for chain in counts], dtype=float)
    spread = f" ({values.min():.0f} to {values.max():.0f})"
    return _finding(values.mean(), margin(values.mean()), values.sem(), spread)


def _controlled(scan: Scan) -> Finding:
    rises = scan.own("tables", "controls").query("prior == 'stated' and control != 'recorded'")
    if rises["follows_start"].any():
        verdict = DIFFERS
    elif (rises["rise"] > rises["as_recorded"]).any():
        verdict = INCONCLUSIVE
    else:
        verdict = REPRODUCED
    ours, expected, errors = (
        with_commas(rises[column].map("{:.0f}".format))
        for column in ("rise", "as_recorded", "rise_se")
    )
    return Finding(f"{ours}; the same scans as recorded: {expected}", verdict, errors)


def _signals(scan: Scan, entry: dict, statistic: Callable[[dict, pd.DataFrame], float]) -> Finding:
    ours, error = _jackknife(scan, "signals", partial(statistic, entry))
    return _finding(ours, SIGNAL_TOLERANCE + 0.5 - abs(ours - entry["signals"]), error)


def _finding(ours: float, margin: float, error: float, spread: str = "") -> Finding:
    return Finding(f"{round(ours, 1):g}{spread}", by_margin(margin, error), f"{error:.1f}")


def _at(signals: pd.DataFrame, t: int) -> pd.DataFrame:
    return signals[signals["t"] == t].set_index("region")


def _received(entry: dict, signals: pd.DataFrame) -> float:
    return _at(signals, entry["t"]).loc[entry["region"], "received"]


def _more_sent(entry: dict, signals: pd.DataFrame) -> float:
    sent = signals[signals["region"].str.startswith(entry["prefix"])].groupby("t")["sent"].sum()
    return sent[entry["to"]] - sent[entry["from"]]


def _tables(scan: Scan, name: str) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """Return a table from all chains, and the same table with each chain left out in turn."""
    whole = scan.own("connectivity" if name == "counts" else "tables", name)
    left_out = scan.own("connectivity", f"left_out_{name}")
    return whole, [table for _, table in left_out.groupby("left_out")]


def _jackknife(
    scan: Scan, name: str, statistic: Callable[[pd.DataFrame], float]
) -> tuple[float, float]:
    """Return a statistic of a table, and its standard error from leaving out each chain."""
    whole, parts = _tables(scan, name)
    values = [statistic(part) for part in parts]
    error = sqrt((len(values) - 1) * np.var(values)) if values else np.nan
    return statistic(whole), error


def _leaders(scan: Scan, entry: dict) -> Finding:
    """Judge a claim that the named regions send, or receive, the most signals at one time."""

    def counts(signals: pd.DataFrame) -> pd.Series:
        return _at(signals, entry["t"])[entry["role"]]

    def holds(signals: pd.DataFrame) -> bool:
        named = counts(signals)[entry["regions"]]
        return bool(named.min() >= max(1, counts(signals).drop(named.index).max()))

    whole, parts = _tables(scan, "signals")
    leading = counts(whole).nlargest(len(entry["regions"]), keep="all")
    ours = with_commas(f"{region} ({count})" for region, count in leading.items())
    agreeing = sum(map(holds, parts))
    verdict = by_resampling(agreeing / len(parts)) if parts else INCONCLUSIVE
    if verdict == (DIFFERS if holds(whole) else REPRODUCED):
        verdict = INCONCLUSIVE
    return Finding(
        ours, verdict, f"the paper's in {agreeing} of {len(parts)} with a chain left out"
    )
