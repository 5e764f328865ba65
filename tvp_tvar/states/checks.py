"""How well states hold in units that took no part in finding them, and how many there are."""

from dataclasses import dataclass

import numpy as np
from scipy import stats
from sklearn.metrics import adjusted_rand_score

from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.states.markov import state_probabilities
from tvp_tvar.states.model import Bins, Patterns

MOST_STATES = 10
_FOLDS, _STARTS_IN_A_FOLD = 4, 2
# With fewer units than this, each is cut into parts, to have enough for a t test.
_ENOUGH_UNITS = 8
# More states must account for more than this share in addition.
_NEGLIGIBLE = 0.1


@dataclass(frozen=True)
class Holding:
    """What one number of states accounts for in each left-out unit, or part of one."""

    gains: np.ndarray

    @property
    def p(self) -> float:
        """Return the one-sided p that the states account for nothing."""
        if not np.ptp(self.gains):
            return 1.0
        return float(stats.ttest_1samp(self.gains, 0, alternative="greater").pvalue)


def holdings(bins: Bins, counts: range, seed: int) -> dict[int, Holding]:
    """Try each number of states in turn, until two in a row do not clearly improve on fewer."""
    units = bins.layout.run_units[-1] + 1
    folds = [np.arange(units) % min(_FOLDS, units) == fold for fold in range(min(_FOLDS, units))]
    if units < 3:  # fitting needs two, and a third to leave out
        return {}
    training = [bins.of_units(~left_out) for left_out in folds]
    parts = -(-_ENOUGH_UNITS // units)
    sizes = np.bincount(bins.layout.units)
    part = np.concatenate(
        [unit * parts + np.arange(n) * parts // n for unit, n in enumerate(sizes)]
    )
    found: dict[int, Holding] = {}
    for count in counts:
        gains = np.zeros(len(part))
        for left_out, others in zip(folds, training, strict=True):
            patterns = others.fits(count, _STARTS_IN_A_FOLD, seed)[0]
            gains[left_out[bins.layout.units]] = _gains(bins, left_out, patterns)
        found[count] = Holding(np.bincount(part, gains))
        if count - chosen_count(found) >= 2 and count > 3:
            break
    return found


def chosen_count(found: dict[int, Holding]) -> int:
    """Return the last number of states that clearly improves on the one chosen before it, or 1."""
    chosen, gains = 1, np.zeros(1)
    for count, holding in found.items():
        further = Holding(holding.gains - gains)
        if further.p <= LEVEL / 2 and further.gains.mean() > _NEGLIGIBLE * gains.mean():
            chosen, gains = count, holding.gains
    return chosen


def agreement_of_starts(fits: list[Patterns]) -> np.ndarray:
    """Return each other start's adjusted Rand index against the best."""
    best, *others = (fit.probabilities.argmax(axis=1) for fit in fits)
    return np.array([adjusted_rand_score(best, other) for other in others])


def agreement_of_halves(bins: Bins, count: int, starts: int, seed: int) -> float:
    """Return the adjusted Rand index of the states that two halves of the units give all bins."""
    first = np.arange(bins.layout.run_units[-1] + 1) % 2 == 0
    if len(first) < 4:
        return np.nan
    labels = []
    for half in (first, ~first):
        patterns = bins.of_units(half).fits(count, starts, seed)[0]
        scores = bins.likeness[:, half[bins.layout.units]] @ patterns.weights
        labels.append(patterns.decoded(scores, bins.layout).argmax(axis=1))
    return float(adjusted_rand_score(*labels))


def _gains(bins: Bins, left_out: np.ndarray, patterns: Patterns) -> np.ndarray:
    """Return by how much the states lessen each left-out bin's squared error.

    A bin's state is foretold from the scans around it but not next to it, so that noise cannot
    vouch for itself. For foretold shares w, scores s and products M, the gain is 2 s'w - w'Mw.

    M lacks each unit's products with itself, so it is too small for a state that few units have,
    and would reward needless states. Were it right, w'Mw would be at least s'w in sum.
    """
    rows, layout = left_out[bins.layout.units], bins.layout.of_units(left_out)
    scores = bins.likeness[np.ix_(rows, ~rows)] @ patterns.weights
    foretold = state_probabilities(*patterns.chain(scores, layout, None), blind=1)
    foretold -= layout.unit_means(foretold)
    agreement = (scores * foretold).sum(axis=1)
    size = (foretold @ patterns.products * foretold).sum(axis=1)
    if size.sum() < agreement.sum():
        return agreement
    return 2 * agreement - size
