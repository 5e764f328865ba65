"""Do same-scan connections change more than in surrogates, and which of them?"""

from dataclasses import dataclass

import numpy as np
from scipy import fft, special

from tvp_tvar.hybrid.same_scan.moves import local_sizes, pair_moves, steadied

LEVEL = 0.05
SURROGATES = 199
# A change is looked for in cosines with at least this period in scans, up to so many of them.
_SHORTEST_PERIOD, _MOST_COSINES = 30, 40
# So many pairs pass the screening, and the run's score is the mean of the highest few.
_SCREENED, _LEADING = 32, 5
_REGIONS_AT_ONCE = 64
# A pair must still change at this level when given up to so many regions linked to it.
_DIRECT_LEVEL, _MOST_GIVEN = 0.01, 8


@dataclass(frozen=True)
class ChangeTest:
    p: float
    score: float
    surrogates: np.ndarray  # their scores
    pairs: np.ndarray  # (changing pairs, 2), the clearest first


def run_change_test(new: np.ndarray, links: np.ndarray, rng: np.random.Generator) -> ChangeTest:
    """Of the innovations `new` (scans, N). `links` has each connection's strength, and else 0."""
    scorer, waves = _Scorer(new), fft.rfft(new, axis=0)
    pairs, scores = scorer.highest(new)
    null = []
    for _ in range(SURROGATES):
        # One phase for all series keeps every correlation, at every lag, but spreads it evenly.
        turns = np.exp(2j * np.pi * rng.random((len(waves), 1)))
        turns[[0, -1]] = 1
        null.append(scorer.highest(fft.irfft(waves * turns, len(new), axis=0))[1][:_LEADING])
    score, surrogates = scores[:_LEADING].mean(), np.mean(null, axis=1)
    p = _p_value(score, surrogates)
    clear = _p_value(scores, np.max(null, axis=1)) <= LEVEL
    named = _direct(pairs[clear & (p <= LEVEL)], new, links, scorer)
    return ChangeTest(float(p), float(score), surrogates, named)


class _Scorer:
    """A pair's score is the slow power of its moves, about 1 where it does not change."""

    def __init__(self, new: np.ndarray) -> None:
        scans = len(new)
        orders = np.arange(1, np.clip(2 * scans // _SHORTEST_PERIOD, 2, _MOST_COSINES) + 1)
        self.weights = orders**-0.5 / (orders**-0.5).sum()
        cosines = np.cos(np.pi * np.outer(orders, np.arange(scans) + 0.5) / scans)
        self.cosines = np.sqrt(2 * self.weights[:, None]) * cosines
        self.width = max(scans // (3 * len(orders)), 1)
        self.inflation = _inflation(new)

    def highest(self, new: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The pairs that pass the screening and their scores, the highest first."""
        sizes = local_sizes(new)
        pairs = self._screened(steadied(new, sizes))
        scores = self.scores(new.T[pairs.T], sizes.T[pairs.T], self.inflation[*pairs.T])
        order = np.argsort(-scores, kind="stable")
        return pairs[order], scores[order]

    def scores(self, ends: np.ndarray, sizes: np.ndarray, inflation: np.ndarray) -> np.ndarray:
        """The least of the three kinds of moves. `ends` and `sizes` are (2, pairs, scans)."""
        moves = pair_moves(ends, sizes)
        slow, whole = ((moves @ self.cosines.T) ** 2).sum(axis=-1), (moves**2).sum(axis=-1)
        return (slow / np.where(whole > 0, whole, np.inf)).min(axis=0) / inflation

    def _screened(self, x: np.ndarray) -> np.ndarray:
        """A rough score of every pair's correlation, from sums over blocks of a few scans."""
        n_series, count = x.shape[1], len(x) // self.width
        if n_series * (n_series - 1) // 2 <= _SCREENED:
            return np.transpose(np.triu_indices(n_series, 1))
        x = (x / np.sqrt(np.maximum((x**2).mean(axis=0), 1e-12))).astype(np.float32)
        blocks = x[: count * self.width].reshape(count, self.width, n_series)
        cosines = self.cosines[:, self.width // 2 :: self.width][:, :count]
        cosines = (cosines - cosines.mean(axis=1, keepdims=True)).astype(np.float32)
        squares, correlation = cosines @ (blocks**2).sum(axis=1) / 2, x.T @ x / len(x)
        rough = np.zeros((n_series, n_series))
        for start in range(0, n_series, _REGIONS_AT_ONCE):
            some, later = slice(start, start + _REGIONS_AT_ONCE), slice(start, None)
            r = correlation[some, later]
            products = blocks[:, :, some].transpose(0, 2, 1) @ blocks[:, :, later]
            slow = (cosines @ products.reshape(count, -1)).reshape(-1, *r.shape)
            slow -= r * (squares[:, some, None] + squares[:, None, later])
            rough[some, later] = np.einsum("kij,kij->ij", slow, slow) / (1.01 - r**2) ** 2
        upper = np.transpose(np.triu_indices(n_series, 1))
        return upper[np.argpartition(-(rough / self.inflation)[*upper.T], _SCREENED)[:_SCREENED]]


def _inflation(new: np.ndarray) -> np.ndarray:
    """(N, N): by how much the series' autocorrelations alone raise a product's slow power."""
    squares = np.maximum((new**2).sum(axis=0), 1e-12)
    echoes = np.array([(new[lag:] * new[:-lag]).sum(axis=0) for lag in range(1, 5)]) / squares
    return np.maximum(1 + 2 * echoes.T @ echoes, 0.5)


def _p_value(scores: np.ndarray, null: np.ndarray) -> np.ndarray:
    return (1 + (null >= np.expand_dims(scores, -1)).sum(axis=-1)) / (1 + len(null))


def _direct(pairs: np.ndarray, new: np.ndarray, links: np.ndarray, scorer: _Scorer) -> np.ndarray:
    """Without the pairs that change only because a connection between them and a third does."""
    links = np.abs(links)
    links[*pairs.T] = links[*pairs.T[::-1]] = 1
    freedom, direct = 1 / (scorer.weights**2).sum(), np.zeros(len(pairs), bool)
    for index, pair in enumerate(pairs):
        closeness = links[pair].sum(axis=0)
        closeness[pair] = 0
        given = new[:, np.argsort(-closeness)[: min(np.count_nonzero(closeness), _MOST_GIVEN)]]
        rest = new[:, pair] - given @ np.linalg.lstsq(given, new[:, pair])[0]
        rest /= rest.std(axis=0)
        score = scorer.scores(rest.T[:, None], local_sizes(rest).T[:, None], _inflation(rest)[0, 1])
        direct[index] = special.chdtrc(freedom, freedom * score[0]) <= _DIRECT_LEVEL
    return pairs[direct]
