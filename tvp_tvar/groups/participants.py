"""What a participants table says of the subjects, as the terms of a regression."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy.linalg import orth

from tvp_core.errors import InputError
from tvp_tvar.groups.subjects import UNNAMED
from tvp_tvar.inputs.entities import without_zeros
from tvp_tvar.inputs.tables.cells import read_cells
from tvp_tvar.inputs.tables.numbers import decimal_mark, is_missing, is_number, to_float
from tvp_tvar.inputs.tables.text import listed

Participants: TypeAlias = pd.DataFrame | Path | str
_ID_COLUMNS = ("participant_id", "subject")


@dataclass(frozen=True)
class GroupDesign:
    """Connections are regressed on `x`, given the columns of `nuisance`."""

    subjects: list[str]
    x: np.ndarray  # (subjects,), with the nuisance terms taken out
    nuisance: np.ndarray  # (subjects, terms), orthonormal
    contrast: str = ""  # in words; empty for the subjects' mean
    warnings: list[str] = field(default_factory=list)
    column: pd.Series | None = None  # that is tested: two groups as text, or a covariate

    @classmethod
    def of_mean(cls, subjects: Sequence[str]) -> "GroupDesign":
        if len(subjects) < 2:
            raise InputError(
                f"a group test needs two subjects, and there is only subject {subjects[0]}. "
                "A subject's runs count as one."
            )
        return cls(list(subjects), np.ones(len(subjects)), np.zeros((len(subjects), 0)))

    def adjusted(self, values: np.ndarray) -> np.ndarray:
        """(subjects, ...) without the nuisance terms."""
        return values - self.nuisance @ (self.nuisance.T @ values)


def design_of(
    subjects: Sequence[str],
    participants: Participants,
    by: str,
    adjust: Sequence[str] = (),
) -> GroupDesign:
    """Two values in the column `by` make two groups, and numbers a covariate.

    Subjects without names take the table's rows one by one.
    """
    place = "participants" if isinstance(participants, pd.DataFrame) else str(participants)
    table = _rows_of(subjects, _as_text(participants), place)
    names = list(dict.fromkeys([by, *adjust]))
    for name in names:
        if (count := list(table.columns).count(name)) != 1:
            problem = "is repeated" if count else f"is not among {listed(list(table.columns), 20)}"
            raise InputError(f"{place}: the column {name!r} {problem}")
    unknown = table[names].map(is_missing).any(axis=1)
    left_out = (
        f"Left out of the test of {by}, for lack of a value: {listed(list(table.index[unknown]))}."
    )
    table = table[~unknown]

    x, contrast = _tested(_parsed(table[by], place), place)
    column = table[by] if len(set(x)) == 2 else pd.Series(x, name=by)
    terms = [pd.get_dummies(_parsed(table[name], place).to_frame()) for name in names[1:]]
    nuisance = _orthonormal(np.column_stack([np.ones(len(x)), *terms]).astype(float))
    rest = x - nuisance @ (nuisance.T @ x)
    if len(x) < nuisance.shape[1] + 2 or rest.std() < 1e-8 * x.std():
        raise InputError(
            f"{place}: {len(x)} subjects cannot tell {by!r} from "
            f"{listed(names[1:]) or 'their mean'}. Add subjects, or adjust for less."
        )
    contrast += f", adjusted for {listed(names[1:])}" if names[1:] else ""
    warnings = [left_out] if unknown.any() else []
    return GroupDesign(list(table.index), rest, nuisance, contrast, warnings, column)


def _as_text(participants: Participants) -> pd.DataFrame:
    if isinstance(participants, pd.DataFrame):
        return participants.astype(object).map(lambda cell: "" if pd.isna(cell) else str(cell))
    path = Path(participants).expanduser()
    lines = [line for line in read_cells(path) if not line.is_comment]
    start = next((i for i, line in enumerate(lines) if _id_column(line.cells)), None)
    if start is None:
        raise InputError(f"{path}: no line names a column `participant_id` or `subject`")
    header, *rows = lines[start:]
    width = len(header.cells)
    for row in rows:
        if any(row.cells[width:]):
            raise InputError(f"{path}, line {row.number}: a value stands under no column name")
    return pd.DataFrame([(row.cells + [""] * width)[:width] for row in rows], columns=header.cells)


def _id_column(names: Sequence[object]) -> object:
    return next((name for known in _ID_COLUMNS for name in names if str(name).lower() == known), "")


def _rows_of(subjects: Sequence[str], table: pd.DataFrame, place: str) -> pd.DataFrame:
    if all(subject.startswith(UNNAMED) for subject in subjects):
        if len(table) != len(subjects):
            raise InputError(
                f"{place} has {len(table)} rows for a list of {len(subjects)} subjects. To match "
                "them by name, give the results as a mapping from subject to result."
            )
        return table.set_axis(list(subjects))
    column = _id_column(list(table.columns))
    ids = table.iloc[:, list(table.columns).index(column)] if column else table.index
    keys, wanted = pd.Index([_key(str(name)) for name in ids]), list(map(_key, subjects))
    counts = keys.value_counts().reindex(wanted, fill_value=0).to_numpy()
    for faulty, problem in ((counts == 0, "no row"), (counts > 1, "several rows")):
        if faulty.any():
            names = listed(np.array(subjects)[faulty].tolist())
            raise InputError(f"{place} has {problem} for the subjects {names}")
    return table.set_axis(keys).loc[wanted].set_axis(list(subjects))


def _key(subject: str) -> str:
    """sub-01, 01 and 1 are one subject: BIDS adds the prefix, and spreadsheets drop the zero."""
    return without_zeros(subject.removeprefix("sub-"))


def _parsed(column: pd.Series, place: str) -> pd.Series:
    """Numbers if every cell is one, and otherwise text."""
    numeric = column.map(is_number).astype(bool)
    if numeric.all():
        mark = decimal_mark(enumerate(column, 2), place)
        values = column.map(lambda cell: to_float(cell, mark)).astype(float)
        numeric = np.isfinite(values)
        if numeric.all():
            return values
    if numeric.any() and column.nunique() > 2:
        subject = column.index[~numeric][0]
        raise InputError(
            f"{place}: {column.name!r} holds numbers, but {column[subject]!r} for subject {subject}"
        )
    return column


def _tested(column: pd.Series, place: str) -> tuple[np.ndarray, str]:
    counts, numeric = column.value_counts().sort_index(), column.dtype == float
    if len(counts) == 2:
        first, second = (f"{value:g}" if numeric else value for value in counts.index)
        sizes = f"{counts.iloc[1]} and {counts.iloc[0]} subjects"
        x = (column == counts.index[1]).to_numpy(float)
        return x, f"{column.name} {second} minus {first} ({sizes})"
    if len(counts) < 2 or not numeric:
        raise InputError(
            f"{place}: {column.name!r} must hold two groups, or numbers, and for these subjects it "
            f"holds {listed(list(counts.index)) or 'nothing'}. Of more groups, compare two at a "
            "time, with n/a for the others."
        )
    return column.to_numpy(), f"the slope on {column.name}"


def _orthonormal(columns: np.ndarray) -> np.ndarray:
    """A basis of the columns' span, whatever their units."""
    sizes = np.abs(columns).max(axis=0)
    return orth(columns[:, sizes > 0] / sizes[sizes > 0])
