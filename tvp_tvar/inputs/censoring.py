"""Which scans to leave out: at a run's ends, by head motion, or by the flags in its tables."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.side_tables import choose_columns
from tvp_tvar.inputs.tables.columns import Column, checked_values
from tvp_tvar.inputs.tables.text import warn

_HEAD_RADIUS = 50  # mm, as in Power et al. (2012)
_SHIFTS, _RADIANS, _DEGREES = [1] * 3, [_HEAD_RADIUS] * 3, [np.radians(_HEAD_RADIUS)] * 3
# The millimetres moved for each unit of a program's six motion parameters.
_MILLIMETRES = {"spm": _SHIFTS + _RADIANS, "fsl": _RADIANS + _SHIFTS, "afni": _DEGREES + _SHIFTS}
_DISPLACEMENT = re.compile(r"framewise_?displacement|fd", re.IGNORECASE)
_UNSTEADY = re.compile(r"non_?steady_?state.*", re.IGNORECASE)


def kept_scans(scans: int, options: dict[str, Any], place: object) -> range:
    """The positions that `drop_scans` leaves."""
    first, last = options.get("drop_scans", (0, 0))
    if first + last >= scans:
        raise InputError(f"{place}: dropping {first} and {last} scans leaves none of its {scans}.")
    return range(first, scans - last)


def censoring_columns(
    rules: dict[str, Any], tables: Sequence[list[Column]], run: Path
) -> tuple[list[Column], list[Column]]:
    """The flags that `rules` names, and the columns that give the framewise displacement."""
    flags = choose_columns(rules.get("columns", []), tables, "censor.columns", run)
    if "fd" not in rules:
        return flags, []
    if "motion" in rules:
        found = [table for table in tables if len(table) == 6 and table[0].path != run]
        advice = "no file of six motion parameters. Give it as `confounds_file`"
    else:
        found = [[c] for table in tables for c in table if _DISPLACEMENT.fullmatch(c.name)]
        advice = (
            "no column framewise_displacement. Give a `confounds_file` that has one or, for a "
            f"file of six motion parameters, set `censor.motion` to one of {list(_MILLIMETRES)}"
        )
    if not found:
        raise InputError(f"`censor.fd` is set, but {run} has {advice}.")
    return flags, found[0]


def censored_scans(
    rules: dict[str, Any], flags: list[Column], motion: list[Column], judged: np.ndarray
) -> np.ndarray:
    """Those of the scans `judged` that a flag marks, or that moved by more than `fd`."""
    censored = np.zeros(len(judged), dtype=bool)
    if flags:
        values = checked_values(flags, judged)
        for position in np.flatnonzero(~np.isin(values[judged], (0, 1)).all(axis=0))[:1]:
            raise InputError(
                f"{flags[position].path}: column {flags[position].name!r} cannot flag scans to "
                "censor, since it holds other values than 0 (keep) and 1 (censor)."
            )
        censored |= values.any(axis=1)
    if motion:
        censored |= _displacement(motion, rules.get("motion"), judged) > rules["fd"]
    return censored & judged


def warn_of_unsteady_scans(table: list[Column], used: np.ndarray) -> None:
    flags = [column for column in table if _UNSTEADY.fullmatch(column.name)]
    scans = np.flatnonzero(used & np.any([column.values == 1 for column in flags], axis=0))
    if len(scans):
        warn(
            f"{flags[0].path} flags {len(scans)} of the scans used as non-steady-state: they are "
            "brighter in all regions at once, which can pass for connections. Leave them out "
            f"with `drop_scans: [{scans[-1] + 1}, 0]`."
        )


def _displacement(motion: list[Column], program: str | None, judged: np.ndarray) -> np.ndarray:
    """In millimetres. The first scan has no earlier one to have moved from."""
    if program is None:
        values = np.concatenate([np.nan_to_num(motion[0].values[:1]), motion[0].values[1:]])
        return checked_values([replace(motion[0], values=values)], judged)[:, 0]
    parameters = checked_values(motion)
    return np.abs(np.diff(parameters, axis=0, prepend=parameters[:1])) @ _MILLIMETRES[program]
