"""Fitting states to the likeness of a study's bins of scans. docs/change.md has the method.

A bin's matrix of co-movements is its unit's own level, plus its state's pattern, plus noise. The
patterns are never formed: each is a weighted sum of bins, and is known by its inner products.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage
from sklearn.cluster import KMeans
from sklearn.utils.extmath import randomized_svd

from tvp_tvar.states.markov import state_probabilities

_WINDOW = 30  # scans, in the windows that are clustered for a start
_DIRECTIONS = 12
# Decoding takes the slowest noise for changes of state, so what is left understates the noise.
_HIDDEN_NOISE = 1.5
_MOST_ROUNDS, _SETTLED = 25, 0.002


@dataclass(frozen=True)
class Layout:
    """How steps of `width` scans make up runs, and runs make up units."""

    lengths: np.ndarray  # (runs,): the steps in each
    run_units: np.ndarray  # (runs,): each one's unit, rising from 0
    width: int

    @cached_property
    def units(self) -> np.ndarray:
        """Return the unit of each step."""
        return self.run_units.repeat(self.lengths)

    def unit_means(self, values: np.ndarray) -> np.ndarray:
        """Return, for each row of (steps, columns), the mean of its unit's rows."""
        sizes = np.bincount(self.units)
        return (np.add.reduceat(values, np.cumsum(sizes) - sizes) / sizes[:, None])[self.units]

    def of_units(self, chosen: np.ndarray) -> "Layout":
        """Return the layout of the units that a mask has `chosen`."""
        runs = chosen[self.run_units]
        renumbered = np.unique(self.run_units[runs], return_inverse=True)[1]
        return Layout(self.lengths[runs], renumbered, self.width)


@dataclass(frozen=True)
class Patterns:
    """The states' patterns, as weights on the bins that they were fitted to."""

    weights: np.ndarray  # (bins, states)
    products: np.ndarray  # (states, states): the patterns' inner products
    precision: np.ndarray  # (states, states): of the noise in one scan's scores
    leaving: float  # the probability that the chain draws a new state at a scan
    probabilities: np.ndarray  # (bins, states)
    explained: float  # the bins' sum of squares that other units' patterns account for

    def decoded(
        self, scores: np.ndarray, layout: Layout, shares: np.ndarray | None = None
    ) -> np.ndarray:
        """Return each step's probabilities, from its (steps, states) products with the patterns."""
        rounds = 3 if shares is None else 1
        for _ in range(rounds):
            probabilities = state_probabilities(*self.chain(scores, layout, shares))
            shares = layout.unit_means(probabilities)
        return probabilities

    def chain(
        self, scores: np.ndarray, layout: Layout, shares: np.ndarray | None
    ) -> tuple[np.ndarray, np.ndarray, float]:
        """Return the arguments of `state_probabilities`.

        Scores are about their unit's mean, which holds each pattern by its share of the time. With
        those put back as s, state k's log likelihood is s'Λ m_k - m_k'Λ m_k / 2, for its products
        m_k and the precision Λ.
        """
        if shares is None:
            shares = self.probabilities.mean(axis=0)
        pull = layout.width * self.precision @ self.products
        evidence = (scores + shares @ self.products) @ pull - (self.products * pull).sum(axis=0) / 2
        return evidence, layout.lengths, min(layout.width * self.leaving, 0.5)


@dataclass(frozen=True)
class Bins:
    """The likeness of some units' bins, from which states are fitted."""

    likeness: np.ndarray  # (bins, bins)
    layout: Layout

    def of_units(self, chosen: np.ndarray) -> "Bins":
        """Return the bins of the units that a mask has `chosen`."""
        bins = chosen[self.layout.units]
        return Bins(self.likeness[np.ix_(bins, bins)], self.layout.of_units(chosen))

    def fits(self, count: int, starts: int, seed: int) -> list[Patterns]:
        """Fit so many states from each of several starts, and return the fits, the best first."""
        fits = []
        for start in range(starts):
            # Each start clusters windows in another number of their leading directions.
            windows = self._windows[:, : count - 1 + start % 4]
            labels = (
                KMeans(count, n_init=1, random_state=(seed + start) % 2**32).fit(windows).labels_
            )
            fits.append(self._refined(np.eye(count)[labels]))
        return sorted(fits, key=lambda fit: -fit.explained)

    @cached_property
    def _windows(self) -> np.ndarray:
        """Return each bin's window, in the directions in which windows of different units are
        alike.
        """
        size = max(round(_WINDOW / self.layout.width), 1)
        smooth = ndimage.uniform_filter(self.likeness, size)
        left, sizes, right = randomized_svd(
            smooth, min(2 * _DIRECTIONS, len(smooth)), random_state=0
        )
        # The matrix lacks its diagonal blocks, so some of its large eigenvalues are negative.
        eigenvalues = sizes * (left * right.T).sum(axis=0)
        order = np.argsort(-eigenvalues)
        return left[:, order] * np.sqrt(np.abs(eigenvalues[order]))

    def _refined(self, probabilities: np.ndarray) -> Patterns:
        """Alternate between fitting the patterns and decoding each unit with the others' ones."""
        for _ in range(_MOST_ROUNDS):
            patterns, scores = self._fitted(probabilities)
            shares = self.layout.unit_means(probabilities)
            before, probabilities = probabilities, patterns.decoded(scores, self.layout, shares)
            if np.abs(probabilities - before).mean() < _SETTLED:
                break
        return self._fitted(probabilities)[0]

    def _fitted(self, probabilities: np.ndarray) -> tuple[Patterns, np.ndarray]:
        """Regress the bins on their states within each unit, and return the bins' scores too."""
        shares = self.layout.unit_means(probabilities)
        centred = probabilities - shares
        squares = np.diag(probabilities.sum(axis=0)) - shares.T @ shares
        # The small ridge keeps a state that one unit has to itself from growing without bound.
        weights = centred @ np.linalg.inv(squares + 1e-3 * len(centred) * np.eye(len(squares)))
        scores = (self.likeness @ weights.astype(np.float32)).astype(float)
        products = weights.T @ scores
        products = (products + products.T) / 2
        errors = scores - centred @ products
        unsure = np.diag(probabilities.sum(axis=0)) - probabilities.T @ probabilities
        noise = (errors.T @ errors + products @ unsure @ products) / len(errors)
        # Neighbouring bins share some noise, and so count for less.
        lags = range(1, max(round(_WINDOW / self.layout.width), 1) + 1)
        echo = sum((errors[lag:] * errors[:-lag]).sum() for lag in lags)
        noise *= self.layout.width * (1 + 2 * max(echo, 0) / max((errors**2).sum(), 1e-300))
        precision = np.linalg.pinv(_HIDDEN_NOISE * noise, rtol=1e-5, hermitian=True)
        explained = float((centred * scores).sum())
        return Patterns(
            weights, products, precision, self._leaving(probabilities), probabilities, explained
        ), scores

    def _leaving(self, probabilities: np.ndarray) -> float:
        """Return the rate of new draws, at each scan, that would give the changes of state seen."""
        changes = np.diff(probabilities.argmax(axis=1)) != 0
        changes[np.cumsum(self.layout.lengths)[:-1] - 1] = False  # between runs
        rate = (1 + changes.sum()) / (len(changes) * self.layout.width)
        return float(rate / (1 - 1 / probabilities.shape[1]))
