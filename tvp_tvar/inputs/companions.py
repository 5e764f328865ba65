"""All that goes with a run's series, scan by scan: its confounds, regressors and censoring."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.censoring import are_flags, censored_scans, censoring_columns
from tvp_tvar.inputs.denoising import strategy_confounds, strategy_of
from tvp_tvar.inputs.region_sets import chosen_names
from tvp_tvar.inputs.side_tables import aligned, choose_columns, read_side_table
from tvp_tvar.inputs.tables.columns import Column
from tvp_tvar.inputs.tables.text import warn
from tvp_tvar.shared.wording import listed


@dataclass(frozen=True)
class Companions:
    """A run's companions are columns by their use, with a row for each scan, kept or not."""

    own: list[Column]  # those of the run's own file that serve none of the uses below
    confounds_table: list[Column]
    confounds: list[Column]
    regressors: list[Column]
    flags: list[Column]
    motion: list[Column]
    scrubbed: np.ndarray  # the scans that `denoise` censors


def find_companions(
    files: dict[str, Path], options: dict[str, Any], own: list[Column]
) -> Companions:
    """Find the confounds, regressors and censoring that go with a run.

    `own` are the columns of the run's file.
    """
    run, scans = files["data"], len(own[0].values)
    offered: list[Column] = []
    if "confounds" in files:
        try:
            whole = read_side_table(files["confounds"])
            if (cut := _cut_scans(whole, scans, options, run)) is not None:
                scans, own = len(cut), [column.with_gaps(cut) for column in own]
            offered = aligned(whole, scans, options)
        except InputError as error:
            if needs_confounds_file(options):
                raise
            warn(f"Non-steady-state scans could not be looked for: {error}")
    given = [
        aligned(read_side_table(path, _own_name(path, run)), scans, options)
        for role, path in files.items()
        if role.startswith("regressors")
    ]
    beside = [column for column in own if column.lines]  # an image holds regions alone
    tables = [offered, *given, beside]

    flags, motion = censoring_columns(options.get("censor", {}), tables, run)
    named = choose_columns(
        options.get("regressors", []), [*given, offered, beside], "regressors", run
    )
    regressors = [c for t in given if not set(t) & set(named) for c in _whole(t, "regressors")]
    confounds = choose_columns(options.get("confounds", []), tables, "confounds", run)
    scrubbed = np.zeros(scans, bool)
    if strategy := strategy_of(options):
        chosen, scrubbed = strategy_confounds(strategy, offered, files.get("confounds_sidecar"))
        confounds = list(dict.fromkeys(chosen + confounds))
    elif "confounds" not in options:
        if not _is_menu(offered):
            confounds = [c for c in _whole(offered, "confounds") if not _among(c, flags)]
        elif are_flags(offered):
            flags = flags or offered[:1]
        elif flags or motion or named:
            warn(f"No column of {offered[0].path} was regressed out. Set `denoise` or `confounds`.")
        else:
            raise _must_choose(offered, "confounds")
    taken = [column for column in own if _among(column, [*confounds, *named, *flags, *motion])]
    if both := [c.name for c in taken if c.name in (chosen_names(options["regions"]) or [])]:
        raise InputError(f"{run}: {both[0]!r} cannot be in `regions` and serve another use.")
    own, regressors = [c for c in own if c not in taken], _told_apart(regressors + named, run)
    return Companions(own, offered, confounds, regressors, flags, motion, scrubbed)


def needs_confounds_file(options: dict[str, Any]) -> bool:
    """Tell whether the options need a confounds file.

    If not, it is only searched for non-steady-state scans.
    """
    censors = options.get("censor", {}).keys() & {"fd", "columns", "keep"}
    others = options.get("regressors") or options.get("denoise")
    return bool(options.get("confounds") != [] or censors or others)


def _cut_scans(
    table: list[Column], scans: int, options: dict[str, Any], run: Path
) -> np.ndarray | None:
    """Return the scans that a longer table censors, if the series lack just as
    many, as XCP-D's do.
    """
    rules, rows = options.get("censor", {}), len(table[0].values)
    if rows <= scans:
        return None
    try:
        flags, motion = censoring_columns(rules, [table], run)
    except InputError:  # they are in another file
        return None
    if not (flags or motion) and are_flags(table):
        flags = table[:1] if _is_menu(table) else table
    cut = censored_scans(rules, flags, motion, np.ones(rows, bool))
    if (~cut).sum() != scans:
        return None
    fact = f"{run} lacks as many scans as {table[0].path} censors"
    if "align" not in options:
        warn(f"{fact}, so they were put back as gaps: {listed(np.flatnonzero(cut) + 1)}.")
        return cut
    if np.ptp(np.flatnonzero(~cut)) >= scans:
        warn(f"{fact}. If they were cut out of it, remove `align`, and they go back as gaps.")
    return None


def _among(column: Column, others: list[Column]) -> bool:
    return any((other.path, other.position) == (column.path, column.position) for other in others)


def _is_menu(table: list[Column]) -> bool:
    """Tell whether it is a table like fMRIPrep's, whose columns are not meant
    to be used together.
    """
    return any(column.name == "framewise_displacement" for column in table)


def _must_choose(table: list[Column], setting: str) -> InputError:
    return InputError(
        f"{table[0].path} offers {len(table)} confounds, which are not meant to be used together. "
        f'Choose with `{setting}`, such as ["trans_?", "rot_?", csf], or set `denoise`.'
    )


def _whole(table: list[Column], setting: str) -> list[Column]:
    if _is_menu(table):
        raise _must_choose(table, setting)
    for column in table:
        if np.isnan(column.values).all():
            warn(f"{column.path}: column {column.name!r} holds no number and was left out.")
    return [column for column in table if not np.isnan(column.values).all()]


def _own_name(path: Path, run: Path) -> str:
    """Return what a file's name adds to that of its run: `rate` for s18-rate.txt and
    s18-series.txt.
    """
    words, shared = (re.findall(r"[^\W_]+", Path(each.name).stem) for each in (path, run))
    return "_".join(word for word in words if word not in shared) or path.stem


def _told_apart(columns: list[Column], run: Path) -> list[Column]:
    """Give the columns distinct names. Two files may use one name for different things."""
    names = [column.name for column in columns]
    return [
        replace(c, name=f"{_own_name(c.path, run)}_{c.name}") if names.count(c.name) > 1 else c
        for c in columns
    ]
