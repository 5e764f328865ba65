"""The test of each connection's regression over subjects. docs/group-evidence.md derives it."""

from typing import NamedTuple

import numpy as np

from tvp_tvar.groups.participants import GroupDesign
from tvp_tvar.groups.permutation import family_wise_p, ratio
from tvp_tvar.hybrid.lagged.leading import at_lag, leading_lag

_PAIRS_AT_ONCE = 512  # so that a batch of permutations stays in the processor's cache
_REWEIGHTINGS, _MOST_WEIGHT = 4, 4.0
_LEAST_SHARE = 0.25  # of the typical pair's variance
_EXACT, _LEAST_SQUARE = 1e-6, 1e-24  # a freedom and a sum of squares that are only rounding


class Tested(NamedTuple):
    lag: np.ndarray  # for each pair, the index of its leading lag
    statistic: np.ndarray
    p: np.ndarray
    least_p: float


def regression_test(
    effects: np.ndarray, design: GroupDesign, permutations: int, seed: int
) -> Tested:
    """Of (subject, lag, pair).

    Flipping the residuals' signs allows for unequal spreads, and shuffling them allows for skew.
    Either alone passes too much where only the other holds, so a contrast keeps the larger p.
    """
    count, lags, _ = effects.shape
    weights = _weights(effects.reshape(count, -1), design)
    basis, freedom, rest = _fitted(effects.reshape(count, -1), design, weights)
    x = weights * design.x - basis @ (basis.T @ (weights * design.x))
    x /= np.linalg.norm(x)
    # Arranged residuals must be fitted again. The sums of squares that this would give are
    # multiplied out into `terms`, so that a few matrix products give them for all arrangements.
    full = np.column_stack([x, basis])
    shares = (count - full.shape[1]) * (x**2 / np.maximum(freedom - x**2, _EXACT))[:, None]
    refit = 2 * shares * full - full @ (full.T @ (shares * full))
    # A pair that is 0 in nearly all subjects must not show a contrast by its lack of spread alone.
    typical = 0 if design.column is None else np.median((rest**2).sum(axis=0))
    least = np.float32(max(_LEAST_SHARE * typical, _LEAST_SQUARE))
    terms = np.hstack([shares, full, refit]).T.astype(np.float32)

    def at_leading_lag(arranged: np.ndarray, part: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For (term, arrangement, subject). Every arrangement chooses its lags anew."""
        flat = part.reshape(count, -1)
        fit, back = (arranged[1:].reshape(-1, count) @ flat).reshape(
            2, len(full.T), -1, flat.shape[1]
        )
        # The errors' spread is Student's or Welch's, whichever is larger.
        student = (flat**2).sum(axis=0) - np.einsum("t...,t...->...", fit, fit)
        welch = abs(arranged[0]) @ flat**2 - np.einsum("t...,t...->...", fit, back)
        # This rises with the t statistic, but stays finite where the errors are 0.
        size = np.sqrt((np.maximum(np.maximum(student, least), welch) + fit[0] ** 2) / count)
        sums, statistic = (v.reshape(len(v), lags, -1) for v in (fit[0], fit[0] / size))
        if lags == 1:
            return np.zeros(statistic[:, 0].shape, int), statistic[:, 0]
        lag = leading_lag(sums, axis=1)
        return lag, at_lag(statistic, lag, axis=1)

    rest = rest.astype(np.float32).reshape(effects.shape)
    (lag,), (statistic,) = at_leading_lag(terms[:, None], rest)

    def p_of(residuals: np.ndarray, shuffle: bool) -> tuple[np.ndarray, float]:
        parts = np.array_split(residuals, 1 + len(lag) // _PAIRS_AT_ONCE, axis=2)

        def largest(rows: np.ndarray) -> np.ndarray:
            arranged = terms[:, rows.astype(int)] if shuffle else terms[:, None] * np.float32(rows)
            return np.max([abs(at_leading_lag(arranged, part)[1]).max(1) for part in parts], axis=0)

        return family_wise_p(abs(statistic), largest, count, permutations, seed, shuffle)

    p, least_p = p_of(rest, shuffle=False)
    if design.column is not None:
        shuffled, _ = p_of(ratio(rest, np.sqrt(freedom, dtype=np.float32)[:, None, None]), True)
        least_p = max(least_p, design.least_p)
        p = np.maximum(np.maximum(p, shuffled), design.least_p)
    return Tested(lag, statistic.astype(float), p, least_p)


def _fitted(
    values: np.ndarray, design: GroupDesign, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The weighted nuisance terms' basis, one less each subject's leverage, and the residuals."""
    basis = np.linalg.qr(weights[:, None] * design.nuisance)[0]
    freedom = 1 - (basis**2).sum(axis=1)
    rest = weights[:, None] * values
    rest -= basis @ (basis.T @ rest)
    # A subject alone at its site is fitted exactly, and says nothing.
    return basis, np.where(freedom > _EXACT, freedom, 0), rest


def _weights(values: np.ndarray, design: GroupDesign) -> np.ndarray:
    """One over the spread, in all connections, that a subject's group, site and covariates predict.

    That makes subjects fit to shuffle. Each one's own spread is so noisy that it would cost power.
    """
    weights = np.ones(len(values))
    terms = np.column_stack([design.x / np.linalg.norm(design.x), design.nuisance])
    for _ in range(0 if design.column is None else _REWEIGHTINGS):
        _, freedom, rest = _fitted(values, design, weights)
        rest **= 2
        variance = ratio(rest @ ratio(np.ones(1), rest.mean(axis=0)), freedom)
        if not (known := variance > 0).any():
            break
        logs = np.log(np.where(known, variance, variance[known].mean()))
        weights /= np.exp(terms @ (terms.T @ logs) / 2)
        weights = np.clip(weights / np.median(weights), 1 / _MOST_WEIGHT, _MOST_WEIGHT)
    return weights
