"""From a run's raw series and its companions to what a model is given."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_tvar.inputs.censoring import (
    are_flags,
    censored_scans,
    displacement,
    displacement_column,
    kept_scans,
    warn_of_unsteady_scans,
)
from tvp_tvar.inputs.companions import Companions, find_companions
from tvp_tvar.inputs.confounds import cleaned_by_run
from tvp_tvar.inputs.denoising import what_was_removed
from tvp_tvar.inputs.events import event_regressors, events_in_scans, read_events
from tvp_tvar.inputs.gaps import empty_regions_warning, filled_rows
from tvp_tvar.inputs.side_tables import gapless_values
from tvp_tvar.inputs.spectrum import LOW_PASS_HARM, low_pass_warning
from tvp_tvar.inputs.tables.columns import Column, checked_values, empty_in
from tvp_tvar.inputs.tables.reader import choose_series, dates_of_columns
from tvp_tvar.inputs.tables.text import warn
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.wording import listed

_ROUNDING = 1e-9
_SAME_TR = 0.01
_MUCH_CENSORING = 0.25
_LONGEST_LIKELY_TR = 100


def prepare_run(
    columns: list[Column], stated_tr: float | None, files: dict[str, Path], options: dict[str, Any]
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Return the series, with NaN at the censored scans, and what is known about those scans.

    `columns` are a table's, or an image's regions. `files` are by role, and `options` are the keys
    of a source (docs/your-data.md).
    """
    path, rows_read = files["data"], len(columns[0].values)
    companions = find_companions(files, options, columns)
    dates = dates_of_columns(columns)
    total = len(companions.scrubbed)
    scans = kept_scans(total, options, path)
    if columns[0].lines:  # an image's regions have been chosen already
        columns = choose_series(companions.own, options["regions"], path, keep_empty=True)
    else:
        columns = companions.own
    all_names, columns = [column.name for column in columns], _without_empty(columns)
    values, used = _usable_values(columns, companions, scans, options.get("censor", {}))
    censored = ~used[scans]
    joins = _joins(options.get("run_lengths", []), total, scans, path)
    band = {key: value for key, value in options.items() if key in ("high_pass", "low_pass")}
    tr: Any = options.get("tr", stated_tr)
    if stated_tr and abs(tr - stated_tr) > _SAME_TR * tr:
        warn(f"{path} states {stated_tr:g} s between scans, but {tr:g} s was used.")
    if "tr" not in options and tr and tr >= _LONGEST_LIKELY_TR:
        raise InputError(
            f"{path} states {tr:g} seconds between scans, which is probably milliseconds under the "
            f"wrong unit. Set `tr` (--tr), such as {tr / 1000:g}."
        )
    if tr is None and (band or "events" in files):
        raise InputError(f"{path} does not state its repetition time. Set `tr`, in seconds.")

    table = gapless_values(companions.regressors, used)[scans]
    regressors = pd.DataFrame(table, columns=[column.name for column in companions.regressors])
    events = []
    if "events" in files:
        timed = read_events(files["events"], options.get("start_time", 0))
        for name, response in event_regressors(timed, total, tr, files["events"]).items():
            regressors[f"{name}_response" if name in regressors else name] = response[scans]
        events = events_in_scans(timed, scans, tr)

    # Where flags told which scans were cut, they are back in place as censored ones.
    has_unknown_gaps = "cut_scans" in options and total == rows_read
    if has_unknown_gaps:
        text = (
            f"The sidecar of {path} says that {options['cut_scans']} scans were cut out for head "
            "motion, but not which. Lags would cross those gaps, so none are fitted, and times are "
            "approximate. Give the flags that cut them as `confounds_file`, or use uncut series."
        )
        warn(Caution("cut_scans", text))

    sizes, unexplained = regressors.abs().max(), regressors.copy()
    confounds = gapless_values(companions.confounds, used)[scans]
    if band or companions.confounds:
        steps = (censored, joins, band, tr, options.get("detrend", False), path)
        values = cleaned_by_run(values, confounds, *steps)
        if regressors.size:
            unexplained[:] = cleaned_by_run(regressors.to_numpy().copy(), confounds, *steps)
        # The hybrid analysis fits these with the drift. Unfiltered, they would put back what the
        # filter took out of the series.
        if band and regressors.size:
            regressors[:] = cleaned_by_run(regressors.to_numpy().copy(), confounds[:, :0], *steps)
        if band and confounds.size:
            confounds = cleaned_by_run(confounds, confounds[:, :0], *steps)
    if flat := [n for n, v in unexplained.items() if np.ptp(v[~censored]) <= _ROUNDING * sizes[n]]:
        warn(f"Regressors that are constant, or are confounds too, were left out: {listed(flat)}.")

    values = np.where(censored[:, None], np.nan, values)
    if "low_pass" in band:
        warn(Caution("low_pass", f"`low_pass` is set. {LOW_PASS_HARM}"))
    elif filtered := low_pass_warning(values):
        warn(filtered)
    return pd.DataFrame(values, columns=[column.name for column in columns]), {
        "rows": len(scans),
        "first_scan": scans.start + 1,
        "tr": tr,
        "censored": np.flatnonzero(censored),
        "regressors": regressors.drop(columns=flat).to_dict("list"),
        "confounds": dict(zip(_distinct_names(companions.confounds), confounds.T, strict=True)),
        "all_regions": all_names,
        "mean_fd": mean_displacement(companions, options.get("censor", {}), scans),
        "unknown_gaps": has_unknown_gaps,
        "events": events,
        "dates": [] if dates is None or len(dates) != total else list(map(str, dates[scans])),
        "joins": joins,  # the rows at which a further run begins
        "denoising": what_was_removed(companions.confounds, options),
    }


def _without_empty(columns: list[Column]) -> list[Column]:
    """Drop the regions that hold only 0 or no value, as those outside a scan's field do."""
    filled = [column for column in columns if not (column.missing | (column.values == 0)).all()]
    if len(filled) < 2:  # later checks name the cause
        return columns
    if empty := [column.name for column in columns if column not in filled]:
        warn(empty_regions_warning(empty))
    return filled


def _distinct_names(columns: list[Column]) -> list[str]:
    names = [column.name for column in columns]
    return [f"{name}_{n}" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


def mean_displacement(companions: Companions, rules: dict[str, Any], scans: range) -> float | None:
    """Return the head's mean movement between scans in millimetres, or None if it is not given."""
    motion = companions.motion or displacement_column(companions.confounds_table)
    if not motion or are_flags(motion):
        return None
    if len(motion) == 1:
        moved = motion[0].values[scans]
    else:
        moved = displacement(motion, rules["motion"], np.ones(len(motion[0].values), bool))[scans]
    return float(np.nanmean(moved)) if np.isfinite(moved).any() else None


def _usable_values(
    series: list[Column], companions: Companions, scans: range, rules: dict[str, Any]
) -> tuple[np.ndarray, np.ndarray]:
    """Return the kept scans of the series, and which scans of the run are kept and uncensored."""
    used = np.isin(np.arange(len(companions.scrubbed)), scans) & ~companions.scrubbed
    if not (empty := empty_in(series)).all():  # else the error should name a column
        used &= ~empty
    used &= ~censored_scans(rules, companions.flags, companions.motion, used)
    if not used.any():
        raise InputError(f"{series[0].path}: all {len(scans)} scans are censored.")
    values = checked_values(series, used)[scans]
    if rules.get("filled_rows", True):
        used[scans] &= ~filled_rows(values, used[scans], first=scans.start + 1)
    if lost := len(scans) - int(used.sum()):
        share = lost / len(scans)
        code = "much_censoring" if share > _MUCH_CENSORING else "censoring"
        warn(Caution(code, f"{lost} of {len(scans)} scans ({share:.0%}) are censored."))
    warn_of_unsteady_scans(companions.confounds_table, used)
    return values, used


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
