"""What happens when in a run: stretches of scans, and events by their kind."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

# What a stretch's sign says of a connection, against its own average.
SIDES = {1: "above", -1: "below"}
_MOST_KINDS = 6


def stretches(flags: np.ndarray) -> list[list[int]]:
    """Return the start of each unbroken stretch of True, and the place after its end."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2).tolist()


def level_stretches(path: np.ndarray) -> list[tuple[int, int, Any]]:
    """Return the start, the end and the value of each stretch at one level
    other than 0, in order.
    """
    edges = np.flatnonzero(np.diff(path, prepend=0, append=0)).tolist()
    return [(start, end, path[start]) for start, end in pairwise(edges) if path[start]]


def event_rows(events: Sequence[Mapping[str, Any]]) -> dict[str, list[tuple[float, float]]]:
    """Return the onsets and durations of each kind of event. Very many kinds are taken as one."""
    many = len({event["name"] for event in events}) > _MOST_KINDS
    rows: dict[str, list[tuple[float, float]]] = {}
    for event in events:
        name = "events" if many else event["name"]
        rows.setdefault(name, []).append((event["onset"], event["duration"]))
    return rows


def block_events(regressors: Mapping[str, np.ndarray]) -> list[dict[str, Any]]:
    """Return the events that regressors stand for.

    A regressor of 0 and 1 tells when a task was on. One with a single 1 marks an outlier.
    """
    return [
        {"name": name, "onset": start - 0.5, "duration": end - start}
        for name, values in regressors.items()
        if np.isin(values, (0, 1)).all() and np.sum(values) > 1
        for start, end in stretches(np.equal(values, 1))
    ]
