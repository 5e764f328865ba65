"""The posterior of A_t, and the Granger probabilities that follow from it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from tvp_core.errors import InputError
from tvp_core.settings import require_fraction


@dataclass
class Connectivity:
    """The posterior of the coefficients A_t is summarised by `mean`, `sd` and two probabilities.

    Their index 0 of t is row `lags` of the series, counting from 0. The fields are sums over draws,
    which add across chains; for a static model they hold one time.
    """

    draws: int
    n_times: int
    deltas: np.ndarray
    sums: np.ndarray  # (A or its square, receiver, sender, lag, time)
    any_lag: np.ndarray  # (delta, receiver, sender, time): draws with some |A| > delta
    signed: np.ndarray  # (delta, sign, receiver, sender, lag, time): draws with sign A > delta

    @classmethod
    def empty(
        cls, deltas: Sequence[float], n_series: int, lags: int, n_times: int, varies: bool
    ) -> "Connectivity":
        pairs, times = (n_series, n_series), n_times if varies else 1
        return cls(
            draws=0,
            n_times=n_times,
            deltas=np.array(deltas, dtype=float),
            sums=np.zeros((2, *pairs, lags, times)),
            any_lag=np.zeros((len(deltas), *pairs, times), np.int32),
            signed=np.zeros((len(deltas), 2, *pairs, lags, times), np.int32),
        )

    @property
    def mean(self) -> np.ndarray:
        """Return the posterior mean of A_t, as [t, lag, receiver, sender]."""
        return self._over_time(self.sums[0].transpose(3, 2, 0, 1) / self.draws)

    @property
    def sd(self) -> np.ndarray:
        """Return the posterior standard deviation of A_t, as [t, lag, receiver, sender]."""
        first, second = self.sums / self.draws
        return self._over_time(np.sqrt(np.maximum(second - first**2, 0)).transpose(3, 2, 0, 1))

    def probability(self, delta: float | None = None) -> np.ndarray:
        """Return the paper's P(|A| > delta at some lag), as [t, receiver, sender].

        It is 0 for a series' link to itself.
        """
        return self._share(self.any_lag[self._position(delta)])

    def signed_probability(self, delta: float | None = None) -> np.ndarray:
        """Return the largest P(A > delta) or P(A < -delta) of any lag, as [t, receiver, sender].

        Unlike the paper's probability, this stays near a half for a wide posterior centred on 0.
        """
        return self._share(self.signed[self._position(delta)].max(axis=(0, 3)))

    def _position(self, delta: float | None) -> int:
        recorded = self.deltas.tolist()
        if delta is None and len(recorded) == 1:
            return 0
        if delta not in recorded:
            raise InputError(f"delta must be one of those recorded, {recorded}, not {delta}")
        return recorded.index(delta)

    def _share(self, counts: np.ndarray) -> np.ndarray:
        return self._over_time(counts.transpose(2, 0, 1) * (1 - np.eye(len(counts))) / self.draws)

    def _over_time(self, values: np.ndarray) -> np.ndarray:
        return np.broadcast_to(values, (int(self.n_times), *values.shape[1:])).copy()


def pool(chains: Iterable[Connectivity]) -> Connectivity:
    """Return the connectivity of all the chains' draws together."""
    remaining = iter(chains)
    total = next(remaining)
    for chain in remaining:
        if chain.sums.shape != total.sums.shape or not np.array_equal(chain.deltas, total.deltas):
            raise InputError("chains of different models or deltas cannot be pooled")
        total = Connectivity(
            draws=int(total.draws + chain.draws),
            n_times=int(total.n_times),
            deltas=total.deltas,
            sums=total.sums + chain.sums,
            any_lag=total.any_lag + chain.any_lag,
            signed=total.signed + chain.signed,
        )
    return total


def discoveries(probability: np.ndarray, rate: float) -> np.ndarray:
    """Mark, at each t, the most links whose mean probability of being false is at most `rate`.

    This is the Bayesian false discovery rate of Newton et al. (2004). Tied links go together.
    """
    require_fraction("the false discovery rate", rate)
    doubt = 1 - probability.reshape(len(probability), -1)
    ordered = np.sort(doubt, axis=1)
    within_rate = ordered.cumsum(axis=1) <= rate * np.arange(1, doubt.shape[1] + 1)
    last_of_tie = np.diff(ordered, axis=1, append=np.inf) > 0
    cut = np.where(within_rate & last_of_tie & (ordered < 1), ordered, -1).max(axis=1)
    return (doubt <= cut[:, None]).reshape(probability.shape)
