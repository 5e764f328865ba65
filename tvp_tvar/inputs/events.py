"""A task's events, from a BIDS events.tsv, and the response that they should evoke."""

from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.frames import plain_name
from tvp_tvar.inputs.tables.cells import Line, read_cells
from tvp_tvar.inputs.tables.numbers import is_missing, is_number, to_float
from tvp_tvar.inputs.tables.text import warn
from tvp_tvar.shared.wording import listed

# With its derivative, so that each region may answer a little sooner or later.
_RESPONSE = "spm + derivative"
_DEFAULTS = {"onset": np.nan, "duration": 0.0, "modulation": 1.0}


class Event(NamedTuple):
    """An event is timed in seconds from the first scan of the file."""

    onset: float
    duration: float
    name: str
    height: float


def read_events(table: Any, start_time: float = 0) -> list[Event]:
    """Read a file's or a DataFrame's onset and duration, and any trial_type and modulation.

    `start_time` is that of the first scan, which slice-timing correction moves.
    """
    path, lines = _lines_of(table)
    headings = [[plain_name(cell) for cell in line.cells] for line in lines]
    start = next((i for i, cells in enumerate(headings) if {"onset", "duration"} <= {*cells}), None)
    if start is not None:
        names, lines = headings[start], lines[start + 1 :]
    elif all(len(cells) == 3 and all(map(is_number, cells)) for cells in headings):
        names = list(_DEFAULTS)
        warn(f"{path} has no header, and was read as FSL's onset, duration and weight.")
    else:
        raise InputError(f"{path}: no line names the columns `onset` and `duration`.")
    rows = {}
    for line in lines:
        row = dict(zip(names, line.cells, strict=False))
        # A condition may well be called "none" or "null".
        kind = "event" if row.get("trialtype", "") in ("", "n/a") else row["trialtype"]
        rows[line.number] = kind, {k: row[k] for k in _DEFAULTS if not is_missing(row.get(k, ""))}
    # A kind of event may have no duration or height at all, but one event among others must.
    stated = {(kind, key) for kind, row in rows.values() for key in ("onset", *row)}
    events, lacking = [], []
    for number, (kind, row) in rows.items():
        if any((kind, key) in stated for key in _DEFAULTS.keys() - row.keys()):
            lacking.append(number)
            continue
        values = {k: to_float(cell.replace(",", "."), ".") for k, cell in row.items()}
        for key, value in values.items():
            if not np.isfinite(value) or (key == "duration" and value < 0):
                raise InputError(f"{path}, line {number}: {row[key]!r} is no valid {key}.")
        onset, duration, height = (_DEFAULTS | values).values()
        events.append(Event(onset - start_time, duration, kind, height))
    if lacking:
        warn(
            f"{path}: events that lack their onset, duration or modulation were left out, on "
            f"lines {listed(lacking)}."
        )
    for key, taken in (("duration", "as instants"), ("modulation", "with a height of 1")):
        if key in names and (kinds := {e.name for e in events if (e.name, key) not in stated}):
            warn(f"{path}: events with no {key} were taken {taken}: {listed(sorted(kinds))}.")
    return events


def event_regressors(events: list[Event], scans: int, tr: float, path: object) -> dict[str, Any]:
    """Return each kind of event's haemodynamic response at each scan, and its derivative."""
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
    """Return the events that touch the kept scans, timed in scans from the first of them."""
    return [
        {"onset": e.onset / tr - scans.start, "duration": e.duration / tr, "name": e.name}
        for e in events
        if e.onset / tr < scans.stop and (e.onset + e.duration) / tr >= scans.start
    ]


def _lines_of(table: Any) -> tuple[object, list[Line]]:
    """Return what a message calls the table, and its lines as a file would hold them."""
    if isinstance(table, str | PathLike):
        path = Path(table).expanduser()
        return path, [line for line in read_cells(path) if not line.is_comment]
    import pandas as pd

    try:
        frame = pd.DataFrame(table)
    except (ValueError, TypeError):
        raise InputError("events must be a table of onset, duration and trial_type") from None
    rows = [frame.columns, *frame.astype(object).where(frame.notna(), "n/a").to_numpy()]
    return "events", [Line(n, [str(cell).strip() for cell in row]) for n, row in enumerate(rows, 1)]
