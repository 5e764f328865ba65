"""Which scans to leave out: at a run's ends, by head motion, or by the flags in its tables."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.gaps import flagged_scans
from tvp_tvar.inputs.side_tables import choose_columns, matches
from tvp_tvar.inputs.tables.columns import Column, checked_values
from tvp_tvar.inputs.tables.text import warn
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.wording import listed

_HEAD_RADIUS = 50  # mm, as in Power et al. (2012)
# Where each program puts its three rotations, and the millimetres moved for each of their units.
MOTION_PROGRAMS = {
    "spm": (slice(3, 6), _HEAD_RADIUS),
    "fsl": (slice(0, 3), _HEAD_RADIUS),
    "afni": (slice(0, 3), np.radians(_HEAD_RADIUS)),
    "hcp": (slice(3, 6), np.radians(_HEAD_RADIUS)),
}
_OTHER_WAY_ROUND = (
    "Name it under `censor.keep` if 1 means keep, as in AFNI's files.",
    "Name it under `censor.columns` if 1 means censor.",
)
_LOPSIDED = 10  # a head turns about as far as it shifts, and a wrong unit is a factor of 57
_DISPLACEMENT = re.compile(r"framewise_?displacement|fd", re.IGNORECASE)
_FILTERED = "_filtered"
_UNSTEADY = re.compile(r"non_?steady_?state.*", re.IGNORECASE)


def kept_scans(scans: int, options: dict[str, Any], place: object) -> range:
    """Return the positions that `drop_scans` leaves."""
    first, last = options.get("drop_scans", (0, 0))
    if first + last >= scans:
        raise InputError(f"{place}: dropping {first} and {last} scans leaves none of its {scans}.")
    return range(first, scans - last)


def censoring_columns(
    rules: dict[str, Any], tables: Sequence[list[Column]], run: Path
) -> tuple[list[Column], list[Column]]:
    """Return the flags that `rules` names, and the columns that give the movement."""
    keys = ("columns", "keep")
    flags = [c for k in keys for c in choose_columns(rules.get(k, []), tables, f"censor.{k}", run)]
    if "fd" not in rules:
        return flags, []
    if "motion" in rules:
        # Six more may follow, the parameters' derivatives.
        found = [table[:6] for table in tables if len(table) in (6, 12) and table[0].path != run]
        advice = "no file of six motion parameters. Give it as `confounds_file`"
    else:
        found = list(filter(None, map(displacement_column, tables)))
        advice = (
            "no column framewise_displacement. Give a `confounds_file` that has one or, for a "
            f"file of six motion parameters, set `censor.motion` to one of {list(MOTION_PROGRAMS)}"
        )
    if not found:
        raise InputError(f"`censor.fd` is set, but {run} has {advice}.")
    if found[0][0].name.lower().endswith(_FILTERED):
        text = f"Scans are censored by {found[0][0].name}, from which breathing was filtered out."
        warn(Caution("filtered_motion", text))
    # XCP-D gives its flags the name of the movement that set them.
    return (flags + found[0], []) if are_flags(found[0]) else (flags, found[0])


def displacement_column(table: list[Column]) -> list[Column]:
    """Return a table's column of head movement, if any: the filtered one, where XCP-D wrote it."""
    columns = [c for c in table if _DISPLACEMENT.fullmatch(c.name.lower().removesuffix(_FILTERED))]
    return sorted(columns, key=lambda column: not column.name.lower().endswith(_FILTERED))[:1]


def are_flags(columns: list[Column]) -> bool:
    return all(np.isin(column.values, (0, 1)).all() for column in columns)


def censored_scans(
    rules: dict[str, Any], flags: list[Column], motion: list[Column], judged: np.ndarray
) -> np.ndarray:
    """Mark those of the scans `judged` that a flag marks, or that moved by more than `fd`."""
    censored = np.zeros(len(judged), dtype=bool)
    for column in flags:
        keeps = any(matches(column, pattern) for pattern in rules.get("keep", []))
        place, values = f"{column.path}: column {column.name!r}", column.values[:, None]
        remedy = _OTHER_WAY_ROUND[keeps]
        censored |= flagged_scans(1 - values if keeps else values, judged, place, remedy)
    if motion:
        censored |= displacement(motion, rules.get("motion"), judged) > rules["fd"]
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


def displacement(motion: list[Column], program: str | None, judged: np.ndarray) -> np.ndarray:
    """Return the head's movement into each scan in millimetres, which is 0 for the first."""
    if program is None:
        values = np.concatenate([np.nan_to_num(motion[0].values[:1]), motion[0].values[1:]])
        return checked_values([replace(motion[0], values=values)], judged)[:, 0]
    parameters = checked_values(motion)
    steps = np.abs(np.diff(parameters, axis=0, prepend=parameters[:1]))
    moved, fitting = {}, []
    for name, (turns, millimetres) in MOTION_PROGRAMS.items():
        turned, shifted = steps[:, turns].sum(1) * millimetres, np.delete(steps, turns, 1).sum(1)
        moved[name] = turned + shifted
        less, more = sorted([turned.sum(), shifted.sum()])
        if more < _LOPSIDED * less:
            fitting.append(name)
    if fitting and program not in fitting:
        raise InputError(
            f"{motion[0].path}: the columns do not fit `motion: {program}`, whose order and units "
            f"would make the head's turns and shifts unlike in size. They fit {listed(fitting)}."
        )
    return moved[program]
