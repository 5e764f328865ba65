"""A task's events, from a BIDS events.tsv, and the response that they should evoke."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.cells import read_cells
from tvp_tvar.inputs.tables.numbers import is_missing, to_float
from tvp_tvar.inputs.tables.text import listed, warn

# With its derivative, so that each region may answer a little sooner or later.
_RESPONSE = "spm + derivative"


class Event(NamedTuple):
    """In seconds from the first scan of the file."""

    onset: float
    duration: float
    name: str
    height: float


def read_events(path: Path) -> list[Event]:
    """From the columns onset and duration and, if they are there, trial_type and modulation."""
    lines = [line for line in read_cells(path) if not line.is_comment]
    headings = [[cell.lower() for cell in line.cells] for line in lines]
    start = next((i for i, cells in enumerate(headings) if {"onset", "duration"} <= {*cells}), None)
    if start is None:
        raise InputError(f"{path}: no line names the columns `onset` and `duration`.")
    events, untimed = [], []
    for line in lines[start + 1 :]:
        cells = zip(headings[start], line.cells, strict=False)
        # A condition may well be called "none" or "null".
        row = {key: cell for key, cell in cells if key == "trial_type" or not is_missing(cell)}
        if "onset" not in row:
            untimed.append(line.number)
            continue
        numbers = []
        for key, default in (("onset", ""), ("duration", "0"), ("modulation", "1")):
            numbers.append(to_float(row.get(key, default).replace(",", "."), "."))
            if not np.isfinite(numbers[-1]) or (key == "duration" and numbers[-1] < 0):
                raise InputError(f"{path}, line {line.number}: {row[key]!r} is no valid {key}.")
        name = row.get("trial_type", "")
        onset, duration, height = numbers
        events.append(Event(onset, duration, "event" if name in ("", "n/a") else name, height))
    if untimed:
        warn(f"{path}: events without an onset were left out, on lines {listed(untimed)}.")
    return events


def event_regressors(events: list[Event], scans: int, tr: float, path: Path) -> dict[str, Any]:
    """For each kind of event, nilearn's haemodynamic response at each scan, and its derivative."""
    from nilearn.glm.first_level import compute_regressor

    timely = [event for event in events if event.onset < scans * tr]
    if len(timely) < len(events) or not events:
        warn(
            f"{path}: only {len(timely)} of {len(events)} events begin within the run's "
            f"{scans * tr:g} s. Are the onsets in seconds, and is `tr` right?"
        )
    regressors: dict[str, Any] = {}
    for name in dict.fromkeys(event.name for event in timely):
        timing = np.array([(e.onset, e.duration, e.height) for e in timely if e.name == name])
        values, names = compute_regressor(timing.T, _RESPONSE, tr * np.arange(scans), con_id=name)
        regressors.update(zip(names, values.T, strict=True))
    return regressors


def events_in_scans(events: list[Event], scans: range, tr: float) -> list[dict[str, Any]]:
    """Those that touch the kept scans, with onsets counted from the first of them."""
    return [
        {"onset": e.onset / tr - scans.start, "duration": e.duration / tr, "name": e.name}
        for e in events
        if e.onset / tr < scans.stop and (e.onset + e.duration) / tr >= scans.start
    ]
