"""The paper's claims about the Granger connections of subject 1, run 1."""

from collections.abc import Callable, Iterator
from functools import partial
from math import sqrt

import numpy as np
import pandas as pd

from workflow_scripts.publish.claims import Finding, Row, judge, listed
from workflow_scripts.publish.evidence import Scan

SIGNAL_TOLERANCE = 2

Statistic = Callable[[pd.DataFrame], float]


def granger_claims(paper: dict, scan: Scan | None) -> Iterator[Row]:
    if scan and any(scan.settings["granger"][k] != v for k, v in paper["granger"].items()):
        scan = None
    yield from _count_claims(paper["counts"], scan)
    drawn = scan and set(paper["networks"]["times"]) <= set(scan.own("tables", "signals")["t"])
    yield from _network_claims(paper["networks"], scan if drawn else None)


def _count_claims(paper: dict, scan: Scan | None) -> Iterator[Row]:
    level, after = paper["above"], paper["after"]
    lesson, decline = paper["flying_lesson"], paper["decline"]

    def claim(
        text: str, printed: str, criterion: str, of: Callable, holds: Callable[[float], bool]
    ) -> Row:
        def statistic(table: pd.DataFrame) -> float:
            return of(table.set_index("t")["paper"])

        return judge(
            "Figure 7", text, printed, criterion, scan, _number, "counts", statistic, holds
        )

    yield claim(
        f"Mean count after t = {after}, less the mean until then",
        "few at first, then more",
        "Positive",
        lambda counts: counts.loc[after + 1 :].mean() - counts.loc[:after].mean(),
        lambda rise: rise > 0,
    )
    yield claim(
        f"Lowest count after t = {after}",
        f"above {level}",
        f"Above {level}",
        lambda counts: counts.loc[after + 1 :].min(),
        lambda lowest: lowest > level,
    )
    yield claim(
        "Time of the highest count",
        "during the flying lesson",
        f"From its start at t = {lesson} to the decline at t = {decline}",
        lambda counts: counts.idxmax(),
        lambda t: lesson <= t <= decline,
    )
    yield claim(
        f"Mean count after t = {decline}, less the mean from t = {lesson} until then",
        "a decline",
        "Negative",
        lambda counts: counts.loc[decline + 1 :].mean() - counts.loc[lesson:decline].mean(),
        lambda change: change < 0,
    )


def _network_claims(paper: dict, scan: Scan | None) -> Iterator[Row]:
    figure = partial(judge, "Figure 8")
    for entry in paper["leaders"]:
        claim = f"Most signals {entry['role']} at t = {entry['t']}"
        yield figure(claim, listed(entry["regions"]), "No other has more", scan, _leaders, entry)

    def signals(claim: str, printed: int, statistic: Statistic) -> Row:
        arguments = ("signals", statistic, lambda ours: abs(ours - printed) <= SIGNAL_TOLERANCE)
        return figure(claim, printed, f"Within {SIGNAL_TOLERANCE}", scan, _number, *arguments)

    for entry in paper["received"]:
        claim = f"Signals received by {entry['region']} at t = {entry['t']}"
        yield signals(claim, entry["signals"], partial(_received, entry))
    entry = paper["more_sent"]
    claim = f"Rise in signals sent by {entry['prefix']} from t = {entry['from']} to {entry['to']}"
    yield signals(claim, entry["signals"], partial(_more_sent, entry))


def _at(signals: pd.DataFrame, t: int) -> pd.DataFrame:
    return signals[signals["t"] == t].set_index("region")


def _received(entry: dict, signals: pd.DataFrame) -> float:
    return _at(signals, entry["t"]).loc[entry["region"], "received"]


def _more_sent(entry: dict, signals: pd.DataFrame) -> float:
    sent = signals[signals["region"].str.startswith(entry["prefix"])].groupby("t")["sent"].sum()
    return sent[entry["to"]] - sent[entry["from"]]


def _tables(scan: Scan, name: str) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """A table from all chains, and again with each chain left out."""
    whole = scan.own("connectivity" if name == "counts" else "tables", name)
    left_out = scan.own("connectivity", f"left_out_{name}")
    return whole, [table for _, table in left_out.groupby("left_out")]


def _number(scan: Scan, name: str, statistic: Statistic, holds: Callable[[float], bool]) -> Finding:
    whole, parts = _tables(scan, name)
    ours, values = statistic(whole), [statistic(part) for part in parts]
    jackknife = f"{sqrt((len(values) - 1) * np.var(values)):.1f}" if values else ""
    return Finding(f"{round(ours, 1):g}", bool(holds(ours)), jackknife)


def _leaders(scan: Scan, entry: dict) -> Finding:
    def counts(signals: pd.DataFrame) -> pd.Series:
        return _at(signals, entry["t"])[entry["role"]]

    def holds(signals: pd.DataFrame) -> bool:
        named = counts(signals)[entry["regions"]]
        return bool(named.min() >= max(1, counts(signals).drop(named.index).max()))

    whole, parts = _tables(scan, "signals")
    leading = counts(whole).nlargest(len(entry["regions"]), keep="all")
    ours = listed(f"{region} ({count})" for region, count in leading.items())
    agreeing = f"the paper's in {sum(map(holds, parts))} of {len(parts)} with a chain left out"
    return Finding(ours, holds(whole), agreeing if parts else "")
