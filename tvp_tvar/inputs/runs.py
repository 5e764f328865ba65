"""From a run's raw series and its companions to what a model is given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_tvar.inputs.censoring import censored_scans, kept_scans, warn_of_unsteady_scans
from tvp_tvar.inputs.companions import Companions, find_companions
from tvp_tvar.inputs.confounds import check_band, cleaned
from tvp_tvar.inputs.denoising import what_was_removed
from tvp_tvar.inputs.events import event_regressors, events_in_scans, read_events
from tvp_tvar.inputs.gaps import filled_rows
from tvp_tvar.inputs.region_sets import chosen_names
from tvp_tvar.inputs.side_tables import gapless_values
from tvp_tvar.inputs.spectrum import LOW_PASS_HARM, low_pass_warning
from tvp_tvar.inputs.tables.columns import Column, checked_values, empty_in
from tvp_tvar.inputs.tables.reader import choose_series
from tvp_tvar.inputs.tables.text import listed, warn

_ROUNDING = 1e-9
_SAME_TR = 0.01
_LEAST_FREEDOM = 10  # scans beyond the number of confounds


@dataclass(frozen=True)
class Recording:
    """A run's file, opened: the columns of a table, or a way to average an image."""

    scans: int
    tr: float | None = None  # as the file itself states it
    columns: list[Column] = field(default_factory=list)
    # Given which of the kept scans are censored: the regions' names, and their means in those kept.
    average: Callable[[np.ndarray], tuple[list[str], np.ndarray]] | None = None
    run_lengths: tuple[int, ...] = ()  # if the file says that it holds several runs


@dataclass(frozen=True)
class PreparedRun:
    series: pd.DataFrame  # NaN at the censored scans
    censored: np.ndarray
    regressors: dict[str, np.ndarray]
    events: list[dict[str, Any]]
    tr: float | None
    joins: list[int]  # the rows at which a further run begins
    denoising: str


def prepare_run(
    recording: Recording, files: dict[str, Path], options: dict[str, Any]
) -> PreparedRun:
    """`files` are by role, and `options` are the keys of a source (docs/your-data.md)."""
    path = files["data"]
    companions = find_companions(files, options, recording.scans, recording.columns)
    total = len(companions.scrubbed)
    scans = kept_scans(total, options, path)
    names, values, used = _usable_series(recording, companions, scans, options, path)
    censored = ~used[scans]
    joins = _joins(options.get("run_lengths", recording.run_lengths), total, scans, path)
    band = {key: value for key, value in options.items() if key in ("high_pass", "low_pass")}
    tr: Any = options.get("tr", recording.tr)
    if recording.tr and abs(tr - recording.tr) > _SAME_TR * tr:
        warn(f"{path} states {recording.tr:g} s between scans, but {tr:g} s was used.")
    if tr is None and (band or "events" in files):
        raise InputError(f"{path} does not state its repetition time. Set `tr`, in seconds.")

    table = gapless_values(companions.regressors, used)[scans]
    regressors = {c.name: given for c, given in zip(companions.regressors, table.T, strict=True)}
    events = []
    if "events" in files:
        timed = read_events(files["events"], options.get("start_time", 0))
        for name, response in event_regressors(timed, total, tr, files["events"]).items():
            regressors[f"{name}_response" if name in regressors else name] = response[scans]
        events = events_in_scans(timed, scans, tr)

    sizes = {name: np.abs(given).max() for name, given in regressors.items()}
    if band or companions.confounds:
        confounds = gapless_values(companions.confounds, used)[scans]
        steps = (confounds, censored, joins, band, tr, options.get("detrend", False), path)
        values = _cleaned_by_run(values, *steps)
        # Or they would put back what was just taken out of the series.
        if regressors:
            table = _cleaned_by_run(np.column_stack(list(regressors.values())), *steps)
            regressors = dict(zip(regressors, table.T, strict=True))
    if flat := [n for n, v in regressors.items() if np.ptp(v[~censored]) <= _ROUNDING * sizes[n]]:
        warn(f"Regressors that are constant, or are confounds too, were left out: {listed(flat)}.")

    series = pd.DataFrame(np.where(censored[:, None], np.nan, values), columns=names)
    if "low_pass" in band:
        warn(f"`low_pass` is set. {LOW_PASS_HARM}")
    elif filtered := low_pass_warning(series):
        warn(filtered)
    regressors = {name: given for name, given in regressors.items() if name not in flat}
    removed = what_was_removed(companions.confounds, options)
    return PreparedRun(series, censored, regressors, events, tr, joins, removed)


def _usable_series(
    recording: Recording, companions: Companions, scans: range, options: dict[str, Any], path: Path
) -> tuple[list[str], np.ndarray, np.ndarray]:
    """The regions' names, their kept scans, and which scans of the run are kept and uncensored."""
    rules = options.get("censor", {})
    used = np.isin(np.arange(len(companions.scrubbed)), scans) & ~companions.scrubbed
    series: list[Column] = []
    if recording.average is None:
        taken = [column for column in companions.own if companions.take(column)]
        if both := [c.name for c in taken if c.name in (chosen_names(options["regions"]) or [])]:
            raise InputError(f"{path}: {both[0]!r} cannot be in `regions` and serve another use.")
        own = [column for column in companions.own if column not in taken]
        series = choose_series(own, options["regions"], path)
        if not (empty := empty_in(series)).all():  # else the error should name a column
            used &= ~empty
    used &= ~censored_scans(rules, companions.flags, companions.motion, used)
    if not used.any():
        raise InputError(f"{path}: all {len(scans)} scans are censored.")
    if recording.average is None:
        names, values = [column.name for column in series], checked_values(series, used)[scans]
    else:
        names, values = recording.average(~used[scans])
    if rules.get("filled_rows", True):
        used[scans] &= ~filled_rows(values, used[scans], first=scans.start + 1)
    if lost := len(scans) - int(used.sum()):
        warn(f"{lost} of {len(scans)} scans ({lost / len(scans):.0%}) are censored.")
    warn_of_unsteady_scans(companions.confounds_table, used)
    return names, values, used


def _joins(lengths: list[int], total: int, scans: range, path: Path) -> list[int]:
    if lengths and sum(lengths) != total:
        raise InputError(f"`run_lengths` adds up to {sum(lengths)}, but {path} has {total} scans.")
    joins = [start - scans.start for start in np.cumsum(lengths).tolist() if start in scans[1:]]
    if joins:
        warn(
            f"{path} holds {len(joins) + 1} runs. The hybrid analysis keeps them apart, but the "
            "paper's method takes them as one."
        )
    return joins


def _cleaned_by_run(
    values: np.ndarray,
    confounds: np.ndarray,
    censored: np.ndarray,
    joins: list[int],
    band: dict[str, float],
    tr: float,
    detrend: bool,
    path: Path,
) -> np.ndarray:
    parts = []
    for start, end in pairwise([0, *joins, len(values)]):
        own, gaps = confounds[start:end], censored[start:end]
        # A column that only marks a censored scan costs nothing.
        count = int(own[~gaps].any(axis=0).sum())
        if count + min(values.shape[1], _LEAST_FREEDOM) >= (~gaps).sum():
            raise InputError(f"{path}: {(~gaps).sum()} scans are too few for {count} confounds.")
        if band:
            check_band(band, tr, end - start, path)
        parts.append(cleaned(values[start:end], own, gaps, band, tr if band else None, detrend))
    return np.vstack(parts)
