"""A task's events as regressors of each run, and as the scans that belong to each condition."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from tvp_core.errors import InputError
from tvp_tvar.hybrid.nuisance import USUAL_TR
from tvp_tvar.hybrid.several_runs import naming_run
from tvp_tvar.inputs.checked import CheckedRun
from tvp_tvar.inputs.events import event_regressors, events_in_scans, read_events
from tvp_tvar.inputs.tables.text import collected_notes
from tvp_tvar.shared.timeline import block_events
from tvp_tvar.shared.wording import listed

# Blood follows the brain by about this many seconds.
BLOOD_DELAY = 5.0
_FEWEST_SCANS = 15


def with_events(
    runs: list[CheckedRun], events: Any, tr: float | None
) -> tuple[list[CheckedRun], list[dict[str, Any]]]:
    """Add each kind of event's response to the runs' regressors, and time the events in scans.

    `events` is one table for every run, or a list with a table or None for each.
    """
    if tr is None:
        raise InputError("events are timed in seconds, so they need `tr`, the time between scans")
    is_list = isinstance(events, list | tuple) and not any(
        isinstance(entry, dict) and np.ndim(entry.get("onset", 0)) == 0 for entry in events
    )
    tables = events if is_list else [events] * len(runs)
    if len(tables) != len(runs):
        raise InputError(f"there are {len(runs)} runs, but `events` lists {len(tables)} tables")
    extended, timed, start = [], [], 0
    for number, (run, table) in enumerate(zip(runs, tables, strict=True), 1):
        scans = len(run.values)
        if table is not None:
            with naming_run(number, len(runs)), collected_notes() as notes:
                read = read_events(table)
                responses = event_regressors(read, scans, tr, "events")
            names = [f"{n}_response" if n in run.regressor_names else n for n in responses]
            run = replace(
                run,
                regressor_names=run.regressor_names + names,
                regressors=np.column_stack([run.regressors, *responses.values()]),
                notes=run.notes + notes,
            )
            for event in events_in_scans(read, range(scans), tr):
                timed.append(event | {"onset": event["onset"] + start})
        extended.append(run)
        start += scans
    return extended, timed


def events_of(data: xr.Dataset) -> list[dict[str, Any]]:
    """Return a result's events, timed in scans, with the blocks of any regressor of 0 and 1."""
    regressors = dict(zip(data["regressor"].values, data["regressors"].values.T, strict=True))
    return [*data.attrs.get("events", []), *block_events(regressors)]


def scans_during(data: xr.Dataset, conditions: list[str]) -> np.ndarray:
    """Mark the scans in which the blood answers to an event of any of these conditions."""
    events = events_of(data)
    known = list(dict.fromkeys(event["name"] for event in events))
    if unknown := [name for name in conditions if name not in known]:
        remedy = "Give `analyse` the run's `events` and `tr`."
        if known:
            remedy = f"Its conditions are {listed(known, 20)}."
        raise InputError(f"this run has no condition {unknown[0]!r}. {remedy}")
    rows = np.arange(data.sizes["scan"])
    run = data["run"].values if "run" in data.coords else np.ones(len(rows))
    seen = rows - BLOOD_DELAY / (data.attrs.get("tr") or USUAL_TR)
    during = np.zeros(len(rows), bool)
    for event in events:
        if event["name"] in conditions:
            # An instant still claims the one scan that is nearest to it.
            spare = max(1 - event["duration"], 0) / 2
            start, end = event["onset"] - spare, event["onset"] + event["duration"] + spare
            own_run = run[int(np.clip(np.ceil(event["onset"]), 0, len(rows) - 1))]
            during |= (seen >= start) & (seen < end) & (run == own_run)
    if (count := int((during & ~data["censored"].values).sum())) < _FEWEST_SCANS:
        raise InputError(
            f"{listed(conditions)} has {count} uncensored scans, and a network needs "
            f"{_FEWEST_SCANS}. Fit the subject's runs together, or use `following`."
        )
    return during


def regressor_named(data: xr.Dataset, name: str) -> np.ndarray:
    """Return a result's regressor of this name, with a value for each scan."""
    known = data["regressor"].values.tolist()
    if name not in known:
        remedy = f"Its regressors are {listed(known, 20)}." if known else "Give `analyse` some."
        raise InputError(f"this run has no regressor {name!r}. {remedy}")
    return data["regressors"].values[:, known.index(name)]
