"""Do same-scan connections change more than in surrogates, and which of them?"""

import numpy as np
from scipy import special

from tvp_tvar.hybrid.same_scan.moves import local_sizes, pair_moves, steadied
from tvp_tvar.hybrid.same_scan.series import CleanSeries, unit_columns
from tvp_tvar.shared.conventions import LEVEL

SURROGATES = 399
# Once this many surrogates have reached the run in both views, more cannot make p small.
_ENOUGH = 20
# Steady BOLD scores about this share above its surrogates, which are Gaussian. Filled gaps blur a
# filtered series' spectrum, which adds up to this multiple of their share of the scans.
# Confounds and regressors add a multiple of the share of the scans that they take.
_ALLOWANCE, _FOR_GAPS, _FOR_CONFOUNDS = 0.025, 0.5, 0.1
# The view of all pairs gets this share of the level. Where it applies, it seldom needs more.
_SHARE_OF_ALL_PAIRS = 0.2
# Change is looked for in cosines with at least this period in scans, up to so many of them.
_SHORTEST_PERIOD, _MOST_COSINES = 20, 40
# Two views: several pairs that come and go, and one pair that switches once or twice. Each has the
# power of k by which it weighs cosine k, and the number of highest pairs that it averages.
_DECAYS, _LEADING = np.array([0.5, 1.25]), (5, 1)
_INEFFICIENCY = 1.25
_SCREENED, _REGIONS_AT_ONCE = 32, 64
# A pair must still change at this level when given up to so many regions linked to it.
_DIRECT_LEVEL, _MOST_GIVEN = 0.01, 8


def change_test(
    series: CleanSeries, links: np.ndarray, all_pairs_p: float, rng: np.random.Generator
) -> tuple[float, np.ndarray]:
    """Return the p of change, and the (pairs, 2) that change, the clearest first.

    `links` has each connection's strength, and 0 elsewhere. `all_pairs_p` is the p of a switch of
    the whole network. With k of n surrogates reaching the run in the better of two views of a few
    pairs, Bonferroni's rule shares the level among all three:

        p = min(2 (1 + k) / (1 + n) / 0.8,  all_pairs_p / 0.2)
    """
    new, surrogates = series.innovations()[0], series.surrogates(rng)
    scorer, allowance = _Scorer(new), _allowance(series)
    pairs, scores = scorer.screened_scores(new)
    observed, reached = _run_scores(scores), np.zeros(len(_LEADING))
    highest: list[np.ndarray] = []
    while len(highest) < SURROGATES and reached.min() < _ENOUGH:
        null = allowance * scorer.screened_scores(next(surrogates))[1]
        reached += _run_scores(null) >= observed
        highest.append(null.max(axis=1, keepdims=True))
    few_pairs_p = len(_LEADING) * (1 + reached.min()) / (1 + len(highest))
    p = min(few_pairs_p / (1 - _SHARE_OF_ALL_PAIRS), all_pairs_p / _SHARE_OF_ALL_PAIRS, 1)
    if p > LEVEL:
        return p, pairs[:0]
    # Each pair is set against every surrogate's highest pair, in its better view.
    pair_p = (1 + (np.array(highest) >= scores).sum(axis=0).min(axis=0)) / (1 + len(highest))
    order = np.lexsort((-scores.sum(axis=0), pair_p))
    return p, _direct(pairs[order[pair_p[order] <= LEVEL]], new, links, scorer)


def least_visible_switch(independent_scans: float, regions: int) -> float:
    """Return the correlation to which one pair must switch from 0, mid-run, to be found mostly.

    Its Fisher z then differs between the halves by z, with a standard error of 2 / √scans. The
    deviate that the test needs grows with the number of pairs. Planted switches show the result
    to be cautious: somewhat smaller ones are often found.
    """
    pairs = regions * (regions - 1) / 2
    needed = _INEFFICIENCY * (-special.ndtri(LEVEL / (4 * pairs)) + special.ndtri(0.8))
    return float(np.tanh(needed * 2 / np.sqrt(max(independent_scans, 1))))


def _allowance(series: CleanSeries) -> float:
    """Return the factor by which a steady run may score above its surrogates."""
    allowance = 1 + _ALLOWANCE + _FOR_GAPS * (1 - series.kept.mean())
    if series.denoised:
        allowance += _FOR_CONFOUNDS * series.removed.shape[1] / series.kept.sum()
    return float(allowance)


class _Scorer:
    """A pair's score in each view is the slow power of its moves, about 1 without change."""

    def __init__(self, new: np.ndarray) -> None:
        scans = len(new)
        orders = np.arange(1, np.clip(2 * scans // _SHORTEST_PERIOD, 2, _MOST_COSINES) + 1)
        weights = orders ** -_DECAYS[:, None]
        self.weights = weights / weights.sum(axis=1, keepdims=True)
        self.cosines = np.sqrt(2) * np.cos(np.pi * np.outer(orders, np.arange(scans) + 0.5) / scans)
        self.inflation = _inflation(new)
        self.pairs = np.transpose(np.triu_indices(new.shape[1], 1))

    def screened_scores(self, new: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the pairs that seem to change most, and their (views, pairs) scores."""
        sizes, pairs = local_sizes(new), self.pairs
        if len(pairs) > _SCREENED:
            rough = (self._rough_scores(steadied(new, sizes)) / self.inflation)[*pairs.T]
            pairs = pairs[np.argpartition(-rough, _SCREENED)[:_SCREENED]]
        return pairs, self.scores(new.T[pairs.T], sizes.T[pairs.T]) / self.inflation[*pairs.T]

    def scores(self, ends: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """Return (views, pairs) scores, from each pair's two series and their local sizes.

        Both are (2, pairs, scans). For moves m and cosines c_k, the score is Σ w_k (c_k'm)² / m'm,
        and the least of the three kinds of moves counts.
        """
        moves = pair_moves(ends, sizes)
        slow = (moves @ self.cosines.T) ** 2 @ self.weights.T
        return (slow / np.maximum((moves**2).sum(axis=-1, keepdims=True), 1e-12)).min(axis=0).T

    def _rough_scores(self, x: np.ndarray) -> np.ndarray:
        """Return (N, N) quick scores above the diagonal, from sums over blocks of a few scans.

        They use the correlation's moves, x_i x_j - r (x_i² + x_j²) / 2, of variance (1 - r²)².
        """
        n_series, width = x.shape[1], max(len(x) // (2 * len(self.cosines)), 1)
        x, count = unit_columns(x).astype(np.float32), len(x) // width
        blocks = x[: count * width].reshape(count, width, n_series)
        cosines = self.cosines[:, width // 2 :: width][:, :count]
        cosines = (cosines - cosines.mean(axis=1, keepdims=True)).T * self.weights.prod(0) ** 0.25
        cosines = cosines.T.astype(np.float32)
        squares, correlation = cosines @ (blocks**2).sum(axis=1) / 2, x.T @ x / len(x)
        rough = np.zeros((n_series, n_series))
        for start in range(0, n_series, _REGIONS_AT_ONCE):
            some, later = slice(start, start + _REGIONS_AT_ONCE), slice(start, None)
            r = correlation[some, later]
            products = blocks[:, :, some].transpose(0, 2, 1) @ blocks[:, :, later]
            slow = (cosines @ products.reshape(count, -1)).reshape(-1, *r.shape)
            slow -= r * (squares[:, some, None] + squares[:, None, later])
            rough[some, later] = np.einsum("kij,kij->ij", slow, slow) / (1.01 - r**2) ** 2
        return rough


def _inflation(new: np.ndarray) -> np.ndarray:
    """Return (N, N): how far autocorrelations ρ alone raise slow power, 1 + 2 Σ ρ_i ρ_j."""
    squares = np.maximum((new**2).sum(axis=0), 1e-12)
    echoes = np.array([(new[lag:] * new[:-lag]).sum(axis=0) for lag in range(1, 5)]) / squares
    return np.maximum(1 + 2 * echoes.T @ echoes, 0.5)


def _run_scores(scores: np.ndarray) -> np.ndarray:
    return np.array([np.sort(row)[-n:].mean() for row, n in zip(scores, _LEADING, strict=True)])


def _direct(pairs: np.ndarray, new: np.ndarray, links: np.ndarray, scorer: _Scorer) -> np.ndarray:
    """Drop the pairs that change only because a connection between them and a third does."""
    links = np.abs(links)
    links[*pairs.T] = links[*pairs.T[::-1]] = 1
    freedom, direct = 1 / (scorer.weights**2).sum(axis=1), np.zeros(len(pairs), bool)
    for index, pair in enumerate(pairs):
        closeness = links[pair].sum(axis=0)
        closeness[pair] = 0
        given = new[:, np.argsort(-closeness)[: min(np.count_nonzero(closeness), _MOST_GIVEN)]]
        rest = unit_columns(new[:, pair] - given @ np.linalg.lstsq(given, new[:, pair])[0])
        score = (
            scorer.scores(rest.T[:, None], local_sizes(rest).T[:, None]) / _inflation(rest)[0, 1]
        )
        direct[index] = special.chdtrc(freedom, freedom * score[:, 0]).min() <= _DIRECT_LEVEL
    return pairs[direct]
