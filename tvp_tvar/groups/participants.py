"""What a participants table says of the subjects, as the terms of a regression."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import factorial, prod

import numpy as np
import pandas as pd
from scipy.linalg import orth

from tvp_core.errors import InputError
from tvp_tvar.groups.table import Participants, Table
from tvp_tvar.shared.wording import listed


@dataclass(frozen=True)
class GroupDesign:
    """Connections are regressed on `x`, given the columns of `nuisance`."""

    subjects: list[str]
    x: np.ndarray  # (subjects,), with the nuisance terms taken out
    nuisance: np.ndarray  # (subjects, terms), orthonormal
    contrast: str = ""  # in words; empty for the subjects' mean
    warnings: list[str] = field(default_factory=list)
    column: pd.Series | None = None  # that is tested: two groups as text, or a covariate
    least_p: float = 0  # the share of the column's arrangements that are as good as its own

    @classmethod
    def of_mean(cls, subjects: Sequence[str]) -> "GroupDesign":
        if len(subjects) < 2:
            raise InputError(
                f"a group test needs two subjects, and there is only subject {subjects[0]}. "
                "A subject's runs count as one."
            )
        return cls(list(subjects), np.ones(len(subjects)), np.zeros((len(subjects), 0)))


def design_of(
    subjects: Sequence[str],
    participants: Participants | None,
    by: str | None,
    adjust: Sequence[str] = (),
    categories: Sequence[str] = (),
) -> GroupDesign:
    """Two values in the column `by` make two groups, and numbers a covariate; None is the mean."""
    if participants is None or by is None:
        return GroupDesign.of_mean(subjects)
    table, others = Table(participants, subjects, categories), [n for n in adjust if n != by]
    whole = pd.DataFrame({name: table.column(name, name == by) for name in [by, *others]})
    known, warnings = whole.dropna(), table.notes
    if left_out := whole.index.difference(known.index).tolist():
        warnings.insert(
            0, f"Left out of the test of {by}, for lack of a value: {listed(left_out)}."
        )

    x, column, contrast = _tested(known[by], table.place)
    terms = [pd.get_dummies(known[[name]]) for name in others]
    nuisance = _orthonormal(np.column_stack([np.ones(len(x)), *terms]).astype(float))
    rest = x - nuisance @ (nuisance.T @ x)
    read = [
        name if known[name].dtype == float else f"{name} ({known[name].nunique()} categories)"
        for name in others
    ]
    if len(x) < nuisance.shape[1] + 2 or rest.std() < 1e-8 * x.std():
        raise InputError(
            f"{table.place}: {len(x)} subjects cannot tell {by!r} from "
            f"{listed(read) or 'their mean'}. Add subjects, or adjust for less."
        )
    contrast += f", adjusted for {listed(read)}" if others else ""
    sizes = column.value_counts().tolist()
    least_p = (1 + (sizes == sizes[:1] * 2)) * prod(map(factorial, sizes)) / factorial(len(x))
    return GroupDesign(list(known.index), rest, nuisance, contrast, warnings, column, least_p)


def _tested(column: pd.Series, place: str) -> tuple[np.ndarray, pd.Series, str]:
    """The regressor, the column as a result shows it, and the effect in words."""
    counts, numeric = column.value_counts().sort_index(), column.dtype == float
    if len(counts) == 2:
        labels = column.map("{:g}".format) if numeric else column
        later = (column == counts.index[1]).to_numpy()
        sizes = f"{counts.iloc[1]} and {counts.iloc[0]} subjects"
        words = f"{column.name} {labels[later].iloc[0]} minus {labels[~later].iloc[0]} ({sizes})"
        return later.astype(float), labels, words
    if len(counts) < 2 or not numeric:
        raise InputError(
            f"{place}: {column.name!r} must hold two groups, or numbers, and for these subjects it "
            f"holds {listed(list(counts.index)) or 'nothing'}. Of more groups, compare two at a "
            "time, with n/a for the others."
        )
    return column.to_numpy(), column, f"the slope on {column.name}"


def _orthonormal(columns: np.ndarray) -> np.ndarray:
    """A basis of the columns' span, whatever their units."""
    sizes = np.abs(columns).max(axis=0)
    return orth(columns[:, sizes > 0] / sizes[sizes > 0])
