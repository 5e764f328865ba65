"""From a run's raw series and its companions to what a model is given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_tvar.inputs.censoring import censored_scans, kept_scans, warn_of_unsteady_scans
from tvp_tvar.inputs.companions import Companions, find_companions
from tvp_tvar.inputs.confounds import bridged, check_band, cleaned
from tvp_tvar.inputs.events import event_regressors, events_in_scans, read_events
from tvp_tvar.inputs.region_sets import chosen_names
from tvp_tvar.inputs.spectrum import LOW_PASS_HARM, low_pass_warning
from tvp_tvar.inputs.tables.columns import Column, checked_values, empty_in
from tvp_tvar.inputs.tables.reader import choose_series
from tvp_tvar.inputs.tables.text import listed, warn

_ROUNDING = 1e-9
_SAME_TR = 0.01


@dataclass(frozen=True)
class Recording:
    """A run's file, opened: the columns of a table, or a way to average an image."""

    scans: int
    tr: float | None = None  # as the file itself states it
    columns: list[Column] = field(default_factory=list)
    # Given which of the kept scans are censored: the regions' names, and their means in those kept.
    average: Callable[[np.ndarray], tuple[list[str], np.ndarray]] | None = None


@dataclass(frozen=True)
class PreparedRun:
    series: pd.DataFrame  # NaN at the censored scans
    censored: np.ndarray
    regressors: dict[str, np.ndarray]
    events: list[dict[str, Any]]
    tr: float | None


def prepare_run(
    recording: Recording, files: dict[str, Path], options: dict[str, Any]
) -> PreparedRun:
    """`files` are by role, and `options` are the keys of a source (docs/your-data.md)."""
    path = files["data"]
    scans = kept_scans(recording.scans, options, path)
    companions = find_companions(files, options, recording.scans, recording.columns)
    names, values, used = _usable_series(recording, companions, scans, options, path)
    censored = ~used[scans]
    band = {key: value for key, value in options.items() if key in ("high_pass", "low_pass")}
    tr = options.get("tr", recording.tr)

    regressors = {}
    if companions.regressors:
        table = checked_values(companions.regressors, used)
        for column, given in zip(companions.regressors, table.T, strict=True):
            regressors[column.name] = bridged(given[:, None], ~np.isfinite(given))[scans, 0]
    events = []
    if "events" in files:
        tr = _required_tr(tr, recording, path)
        timed = read_events(files["events"])
        for name, response in event_regressors(timed, recording.scans, tr, files["events"]).items():
            regressors[f"{name}_response" if name in regressors else name] = response[scans]
        events = events_in_scans(timed, scans, tr)

    sizes = {name: np.abs(given).max() for name, given in regressors.items()}
    if band or companions.confounds:
        confounds = _confounds(companions.confounds, used, scans, len(names), path)
        if band:
            check_band(band, _required_tr(tr, recording, path), len(scans), path)
        steps = (confounds, censored, band, tr if band else None, options.get("detrend", False))
        values = cleaned(values, *steps)
        # Or they would put back what was just taken out of the series.
        if regressors:
            table = cleaned(np.column_stack(list(regressors.values())), *steps)
            regressors = dict(zip(regressors, table.T, strict=True))
    if flat := [n for n, v in regressors.items() if np.ptp(v[~censored]) <= _ROUNDING * sizes[n]]:
        warn(f"Regressors that are constant, or are confounds too, were left out: {listed(flat)}.")

    values = np.where(censored[:, None], np.nan, values)
    if "low_pass" in band:
        warn(f"`low_pass` is set. {LOW_PASS_HARM}")
    elif filtered := low_pass_warning(values):
        warn(filtered)
    regressors = {name: given for name, given in regressors.items() if name not in flat}
    return PreparedRun(pd.DataFrame(values, columns=names), censored, regressors, events, tr)


def _usable_series(
    recording: Recording, companions: Companions, scans: range, options: dict[str, Any], path: Path
) -> tuple[list[str], np.ndarray, np.ndarray]:
    """The regions' names, their kept scans, and which scans of the file are kept and uncensored."""
    used = np.isin(np.arange(recording.scans), scans)
    series: list[Column] = []
    if recording.average is None:
        taken = [column for column in recording.columns if companions.take(column)]
        if both := [c.name for c in taken if c.name in (chosen_names(options["regions"]) or [])]:
            raise InputError(f"{path}: {both[0]!r} cannot be in `regions` and serve another use.")
        own = [column for column in recording.columns if column not in taken]
        series = choose_series(own, options["regions"], path)
        if not (empty := empty_in(series)).all():  # else the error should name a column
            used &= ~empty
    used &= ~censored_scans(options.get("censor", {}), companions.flags, companions.motion, used)
    if not used.any():
        raise InputError(f"{path}: all {len(scans)} scans are censored.")
    if lost := len(scans) - int(used.sum()):
        warn(f"{lost} of {len(scans)} scans ({lost / len(scans):.0%}) are censored.")
    warn_of_unsteady_scans(companions.confounds_table, used)
    if recording.average is None:
        return [column.name for column in series], checked_values(series, used)[scans], used
    return *recording.average(~used[scans]), used


def _confounds(
    columns: list[Column], used: np.ndarray, scans: range, regions: int, path: Path
) -> np.ndarray | None:
    if not columns:
        return None
    values = checked_values(columns, used)
    # A column that only marks a censored scan costs nothing.
    if (count := int(values[used].any(axis=0).sum())) + regions >= used.sum():
        raise InputError(
            f"{path}: {used.sum()} scans are too few for {regions} regions and {count} confounds."
        )
    return values[scans]


def _required_tr(tr: float | None, recording: Recording, path: Path) -> float:
    if tr is None:
        raise InputError(f"{path} does not state its repetition time. Set `tr`, in seconds.")
    if recording.tr and abs(tr - recording.tr) > _SAME_TR * tr:
        warn(f"{path} states {recording.tr:g} s between scans, but {tr:g} s was used.")
    return tr
