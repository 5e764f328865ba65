"""Each connection's regression over subjects, as observed and as rearranged.

docs/group-evidence.md explains the method. Values are (subject, lag, pair), and NaN where a subject
lacks a pair, which is then fitted on the others.
"""

from collections.abc import Iterator

import numpy as np

from tvp_tvar.groups.arrangements import Arrangements
from tvp_tvar.groups.design import GroupDesign, orthonormal
from tvp_tvar.hybrid.lagged.leading import at_lag, leading_lag
from tvp_tvar.shared.conventions import ratio

_PAIRS_AT_ONCE = 512  # so that a batch of arrangements stays in the processor's cache
_REWEIGHTINGS, _MOST_WEIGHT, _PAIRS_WEIGHED = 4, 4.0, 2_000
LEAST_SHARE = 0.25  # of the typical pair's variance
EXACT, _LEAST_SQUARE = 1e-6, 1e-24  # a freedom and a sum of squares that are only rounding


class Regression:
    """What the nuisance terms leave of the values, ready to be set against any tested column.

    With `weighted`, noisy kinds of subject count for less. With `floored`, a pair that is 0 in
    nearly all subjects cannot show a contrast by its lack of spread alone.
    """

    def __init__(
        self, values: np.ndarray, design: GroupDesign, weighted: bool, floored: bool
    ) -> None:
        count, _, pairs = values.shape
        self.is_contrast = design.columns is not None
        weights = np.ones((count, 1))
        if weighted and self.is_contrast:
            weights = subject_weights(values, design)[:, None]
        self.basis = orthonormal(weights * design.nuisance)
        self.freedom = 1 - (self.basis**2).sum(axis=1)
        self.tested = self._unit((weights * design.tested).T[None])[0]  # (columns, subjects)

        self.residuals: np.ndarray = np.zeros(values.shape, np.float32)
        self.subjects, self.error_freedom = np.zeros((2, pairs), np.float32)
        for present, some in by_missing_subjects(values):
            basis = orthonormal((weights * design.nuisance)[present])
            part = weights[present, None] * values[:, :, some][present]
            rest = np.zeros((count, *part.shape[1:]), np.float32)
            rest[present] = part - np.tensordot(basis, np.tensordot(basis.T, part, 1), 1)
            self.residuals[:, :, some] = rest
            self.subjects[some] = present.sum()
            self.error_freedom[some] = max(present.sum() - basis.shape[1] - 1, 0)
        self.totals = np.einsum("slp,slp->lp", self.residuals, self.residuals)
        typical = np.median(self.totals) if floored and self.is_contrast else 0
        self.least = np.float32(max(LEAST_SHARE * typical, _LEAST_SQUARE))

    def arranged(self, way: Arrangements, some: slice) -> np.ndarray:
        """Return (arrangements, columns, subjects): the tested columns rearranged, and refitted."""
        return self._unit(way.applied(self.tested, some))

    def statistics(
        self, x: np.ndarray
    ) -> Iterator[tuple[slice, np.ndarray, np.ndarray, np.ndarray]]:
        """Yield, for some pairs at a time: which, their leading lag, statistic, and Student's t².

        `x` is (arrangements, subjects), and each result (arrangements, pairs). With residuals r,
        slope b = x'r and errors e = r - b x, the errors' sum of squares is the larger of

            Student's:  r'r - b²            Welch's:  d Σ h e²,  h = x² / (freedom - x²)

        for d degrees of freedom. The statistic is b √(n / (b² + that)). It rises with t, and stays
        finite where the errors are 0.
        """
        count, lags, pairs = self.residuals.shape
        leverage = (x**2 / np.maximum(self.freedom - x**2, EXACT)).astype(np.float32)
        x = x.astype(np.float32)
        levered_x, own_leverage = leverage * x, (leverage * x**2).sum(axis=1)[:, None, None]
        for start in range(0, pairs, _PAIRS_AT_ONCE):
            some = slice(start, start + _PAIRS_AT_ONCE)
            rest = self.residuals[:, :, some].reshape(count, -1)
            shape, freedom = (len(x), lags, -1), self.error_freedom[some]
            # Where subjects lack a pair, x has about this share of its sum of squares.
            share = np.maximum(self.subjects[some], 1) / count
            product = (x @ rest).reshape(shape)
            slope = product / share
            explained = product * slope
            student = np.maximum(self.totals[:, some] - explained, self.least)
            errors = student
            if self.is_contrast:
                welch = (leverage @ rest**2).reshape(shape)
                welch -= 2 * slope * (levered_x @ rest).reshape(shape)
                welch += explained * own_leverage
                errors = np.maximum(student, welch * (freedom / share))
            statistic = slope * np.sqrt(count * share**2 * (freedom > 0) / (errors + explained))
            t_squared = explained * freedom / student
            if lags == 1:
                yield some, np.zeros((1, 1), int), statistic[:, 0], t_squared[:, 0]
            else:
                lag = leading_lag(product, axis=1)
                yield some, lag, at_lag(statistic, lag, axis=1), at_lag(t_squared, lag, axis=1)

    def _unit(self, columns: np.ndarray) -> np.ndarray:
        """Make each arrangement's (columns, subjects) orthonormal, and free of the nuisance."""
        size = np.linalg.norm(columns, axis=-1, keepdims=True)
        rest = ratio(columns - columns @ self.basis @ self.basis.T, size)
        for index in range(rest.shape[1]):
            column, earlier = rest[:, index], rest[:, :index]
            column -= np.einsum("acs,ac->as", earlier, np.einsum("acs,as->ac", earlier, column))
            left = np.linalg.norm(column, axis=1, keepdims=True)
            column[:] = ratio(column, left * (left > 1e-9))
        return rest


def by_missing_subjects(values: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield a mask of subjects, with the places of some of the pairs that just these have."""
    present = np.isfinite(values[:, 0])
    alike: dict[bytes, list[int]] = {}
    for pair, pattern in enumerate(np.ascontiguousarray(np.packbits(present, axis=0).T)):
        alike.setdefault(pattern.tobytes(), []).append(pair)
    for pairs in alike.values():
        if present[:, pairs[0]].any():
            for start in range(0, len(pairs), 4 * _PAIRS_AT_ONCE):
                yield present[:, pairs[0]], np.array(pairs[start : start + 4 * _PAIRS_AT_ONCE])


def subject_weights(values: np.ndarray, design: GroupDesign) -> np.ndarray:
    """Return one over the spread, in all connections, that a subject's row of the design predicts.

    That makes subjects fit to shuffle. Each one's own spread is so noisy that it would cost power.
    """
    sample = values[:, :, :: -(-values.shape[2] // _PAIRS_WEIGHED)].reshape(len(values), -1)
    known = np.isfinite(sample)
    means = ratio(np.nansum(sample, axis=0, dtype=float), known.sum(axis=0))
    sample = np.where(known, sample, means)
    weights = np.ones(len(values))
    terms = orthonormal(np.hstack([design.tested, design.nuisance]))
    for _ in range(_REWEIGHTINGS):
        basis = orthonormal(weights[:, None] * design.nuisance)
        rest = weights[:, None] * sample
        squares = (rest - basis @ (basis.T @ rest)) ** 2 * known
        # A subject alone at its site is fitted exactly, and says nothing.
        freedom = 1 - (basis**2).sum(axis=1)
        counted = np.where(freedom > EXACT, freedom, 0) * known.mean(axis=1)
        variance = ratio(ratio(squares, squares.mean(axis=0)).sum(axis=1), counted)
        if not (told := variance > 0).any():
            break
        logs = np.log(np.where(told, variance, variance[told].mean()))
        weights /= np.exp(terms @ (terms.T @ logs) / 2)
        weights = np.clip(weights / np.median(weights), 1 / _MOST_WEIGHT, _MOST_WEIGHT)
    return weights
