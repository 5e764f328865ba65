"""What a participants table says of the subjects, as the terms of a regression."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from math import factorial, prod

import numpy as np
import pandas as pd
from scipy.linalg import null_space, orth

from tvp_core.errors import InputError
from tvp_tvar.groups.table import Participants, Table
from tvp_tvar.inputs.frames import as_text
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.wording import listed

_MOST_COMPARISONS = 45  # between ten groups


@dataclass(frozen=True)
class GroupDesign:
    """Connections are regressed on the columns of `tested`, given those of `nuisance`."""

    subjects: list[str]
    tested: np.ndarray  # (subjects, columns)
    nuisance: np.ndarray  # (subjects, terms), orthonormal
    # For each effect that is reported, its weights on the coefficients of `tested`.
    comparisons: dict[str, np.ndarray] = field(default_factory=lambda: {"": np.ones(1)})
    contrast: str = ""  # in words; empty for the subjects' mean
    warnings: list[str] = field(default_factory=list)
    columns: pd.DataFrame | None = None  # that are tested: groups as text, covariates as floats
    adjusted: pd.DataFrame | None = None  # the columns that are allowed for
    unit: float = 1  # a covariate's standard deviation, by which an effect is standardised
    least_p: float = 0  # the share of the column's arrangements that are as good as its own
    strata: np.ndarray | None = None  # a number for each subject; shuffling keeps within these
    families: np.ndarray | None = None  # a number for each subject; these are rearranged whole
    motion: pd.Series | None = None  # the table's column of head movement, if it has one

    @classmethod
    def of_mean(cls, subjects: Sequence[str]) -> "GroupDesign":
        if len(subjects) < 2:
            raise InputError(
                f"a group test needs two subjects, and there is only subject {listed(subjects)}. "
                "A subject's runs count as one."
            )
        return cls(list(subjects), np.ones((len(subjects), 1)), np.zeros((len(subjects), 0)))

    @property
    def x(self) -> np.ndarray:
        """Return the first tested column, with the nuisance terms taken out."""
        return self.tested[:, 0] - self.nuisance @ (self.nuisance.T @ self.tested[:, 0])

    def each_comparison(self) -> list["GroupDesign"]:
        """Return a design of one tested column for each comparison, whose slope is its effect."""
        if len(self.comparisons) == 1:
            return [self]
        designs = []
        for weights in self.comparisons.values():
            own = self.tested @ weights / (weights @ weights)
            others = np.hstack([self.nuisance, self.tested @ null_space(weights[None])])
            designs.append(replace(self, tested=own[:, None], nuisance=orthonormal(others)))
        return designs

    def without_adjusting(self, name: str) -> "GroupDesign":
        """Return the design as it would be if this column were not allowed for."""
        if self.adjusted is None or name not in self.adjusted:
            return self
        return replace(self, nuisance=_terms_of(self.adjusted.drop(columns=name)))


def design_of(
    subjects: Sequence[str],
    participants: Participants | None,
    by: str | None,
    adjust: Sequence[str] = (),
    categories: Sequence[str] = (),
    reference: Sequence[str] = (),
    families: str | None = None,
    visits: Iterable[tuple[str, str]] = (),
) -> GroupDesign:
    """Build the design that tests a column `by`, an interaction "a*b", or with None the mean.

    `reference` names groups that come first, wherever they occur. `visits` are the subjects'
    sessions that were scanned, by which a table with a row for each visit is read.
    """
    if participants is None or (by is None and families is None):
        return GroupDesign.of_mean(subjects)
    table = Table(participants, subjects, categories, visits)
    tested = [] if by is None else table.factors(by)
    others = [name for name in dict.fromkeys(adjust) if name not in tested] if tested else []
    columns = {name: table.column(name, name in tested) for name in [*tested, *others]}
    whole = pd.DataFrame(columns, index=list(subjects))
    known, warnings = whole.dropna(), table.notes
    if left_out := whole.index.difference(known.index).tolist():
        text = f"Left out of the test of {by}, for lack of a value: {listed(left_out)}."
        warnings.insert(0, Caution("missing_value", text))
    design = GroupDesign.of_mean(subjects)
    if tested:
        design = _with_tested(known, tested, list(map(as_text, reference)), table.place)
    if families is None:
        warnings += table.relatives_warning(known.index, allowed_for=[*tested, *others])
        return replace(design, warnings=warnings, motion=table.motion(known.index))
    numbers = table.family_numbers(families, known.index)
    if len(set(numbers)) < 3:
        raise InputError(f"{table.place}: {families!r} holds fewer than three families.")
    motion = table.motion(known.index)
    return replace(design, warnings=warnings, families=numbers, motion=motion)


def orthonormal(columns: np.ndarray) -> np.ndarray:
    """Return a basis of the columns' span, whatever their units."""
    sizes = np.abs(columns).max(axis=0, initial=0)
    if not (sizes > 0).any():
        return columns[:, :0]
    return orth(columns[:, sizes > 0] / sizes[sizes > 0], rcond=1e-10)


def _with_tested(
    known: pd.DataFrame, names: list[str], reference: list[str], place: str
) -> GroupDesign:
    """Build the design from the complete rows, in which the columns `names` are tested."""
    factors = [_Factor.of(known[name], reference, place) for name in names]
    shown = pd.DataFrame({factor.column.name: factor.column for factor in factors})
    adjusted, factor = known.drop(columns=names), factors[0]
    read = [
        name if column.dtype == float else f"{name} ({column.nunique()} categories)"
        for name, column in adjusted.items()
    ]
    if len(factors) == 2:
        adjusted, factor = known, factors[0].times(factors[1])
    nuisance = _terms_of(adjusted)
    rest = factor.terms - nuisance @ (nuisance.T @ factor.terms)
    sizes = np.linalg.svdvals(rest / np.linalg.norm(factor.terms, axis=0).clip(1e-300))
    if len(known) <= nuisance.shape[1] + rest.shape[1] or sizes.min() < 1e-8:
        raise InputError(
            f"{place}: {len(known)} subjects cannot tell {'*'.join(names)!r} from "
            f"{listed(read) or 'their mean'}. Add subjects, or adjust for less."
        )
    if len(factor.comparisons) > _MOST_COMPARISONS:
        raise InputError(
            f"{place}: {'*'.join(names)!r} has too many groups to compare. If it holds amounts, "
            "take it out of `categories`."
        )
    # Subjects are shuffled only within the column of the most categories, which is mostly a site.
    labelled = [column for _, column in adjusted.items() if column.dtype != float]
    strata = pd.factorize(max(labelled, key=pd.Series.nunique))[0] if labelled else None
    counts = shown.value_counts().tolist()
    alike = prod(map(factorial, counts)) * (2 if counts == counts[:1] * 2 else 1)
    return GroupDesign(
        subjects=list(known.index),
        tested=factor.terms,
        nuisance=nuisance,
        comparisons=factor.comparisons,
        contrast=factor.words + (f", adjusted for {listed(read)}" if read else ""),
        columns=shown,
        adjusted=adjusted,
        unit=factor.unit,
        least_p=alike / factorial(len(known)),
        strata=strata,
    )


def _terms_of(columns: pd.DataFrame) -> np.ndarray:
    """Return an orthonormal basis of a constant, the columns of numbers, and each category."""
    terms = [pd.get_dummies(columns[[name]]) for name in columns]
    centred = [term - term.mean() for term in (term.astype(float) for term in terms)]
    return orthonormal(np.column_stack([np.ones(len(columns)), *centred]))


@dataclass(frozen=True)
class _Factor:
    """A tested column, or the product of two, as regressors."""

    column: pd.Series  # as a result shows it
    terms: np.ndarray
    comparisons: dict[str, np.ndarray]
    words: str
    unit: float = 1

    @classmethod
    def of(cls, column: pd.Series, reference: list[str], place: str) -> "_Factor":
        name, counts = column.name, column.value_counts().sort_index()
        if len(counts) < 2 or (column.dtype != float and counts.max() < 2 < len(counts)):
            raise InputError(
                f"{place}: {name!r} must hold two groups or more, or numbers, and for these "
                f"subjects it holds {listed(list(counts.index)) or 'nothing'}."
            )
        if column.dtype == float and len(counts) > 2:
            words = f"the slope on {name}"
            terms = (column - column.mean()).to_numpy()[:, None]
            return cls(column, terms, {words: np.ones(1)}, words, column.std())
        labels, sizes = column.map(as_text), counts.rename(index=as_text)
        if len(sizes) > 2 and sizes.min() < 2:
            raise InputError(
                f"{place}: {name!r} holds {listed(list(sizes.index))}, but only one subject has "
                f"{sizes.idxmin()}. Mend that, or write n/a to leave the subject out."
            )
        first = [group.casefold() for group in reference]
        levels = sorted(sizes.index, key=lambda level: level.casefold() not in first)
        coding = np.eye(len(levels))[:, 1:]
        comparisons = {
            f"{levels[later]} minus {levels[earlier]}": coding[later] - coding[earlier]
            for earlier, later in combinations(range(len(levels)), 2)
        }
        words = f"any difference in {name} ({listed([f'{sizes[k]} {k}' for k in levels], 10)})"
        if len(levels) == 2:
            sized = f"{sizes[levels[1]]} and {sizes[levels[0]]} subjects"
            words = f"{name} {levels[1]} minus {levels[0]} ({sized})"
        return cls(labels, coding[[levels.index(label) for label in labels]], comparisons, words)

    def times(self, other: "_Factor") -> "_Factor":
        """Return the interaction: how this one's effect differs with the other."""
        terms = np.einsum("si,sj->sij", self.terms, other.terms).reshape(len(self.terms), -1)
        comparisons = {
            f"({mine}) × ({theirs})": np.kron(weights, other_weights)
            for mine, weights in self.comparisons.items()
            for theirs, other_weights in other.comparisons.items()
        }
        words = f"the interaction of {self.column.name} and {other.column.name}"
        if len(comparisons) == 1:
            words += f", as {listed(comparisons)}"
        return _Factor(self.column, terms, comparisons, words, self.unit * other.unit)


def refuse_unknown_reference(designs: Iterable[GroupDesign], reference: Sequence[str]) -> None:
    """Refuse a reference that is a group of none of the tested columns."""
    tested = [design.columns for design in designs if design.columns is not None]
    labelled = (column for table in tested for _, column in table.items() if column.dtype != float)
    groups = sorted({group for column in labelled for group in column})
    for name in map(as_text, reference):
        if name.casefold() not in map(str.casefold, groups):
            raise InputError(
                f"the reference {name!r} is no tested group: {listed(groups) or 'none'}"
            )
