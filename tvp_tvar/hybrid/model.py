"""The hybrid model's data, priors and parameters.

    y_t = C z_t + (D + S + B_t) x_t + e_t,        e_t ~ N(0, Omega / weight_t)

x_t holds the P lags of all N series, and z_t the regressors. Three matrices add up to the
coefficients A_t: D is diffuse (dense and small), S is sparse (the own lags and the lasting
network), and B_t holds the walks of those entries of S that change.

Time is the last axis. A coefficient's column is `lag * N + sender`, with lags counted from 0.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

# An entry of S is absent, lasting, or has the walk number `kind - FIRST_WALK`.
ABSENT, LASTING, FIRST_WALK = 0, 1, 2
# A walk is a stationary AR(1). Its standard deviation is in units of the receiver's error, and its
# memory is the number of scans in which its autocorrelation falls to 1/e.
WALK_SD = np.repeat([0.3, 0.6, 1.2], 3)
WALK_PERSISTENCE = np.exp(-1 / np.tile([40.0, 160.0, 640.0], 3))

OWN_VARIANCE = 0.5
CONNECTION_VARIANCE = 0.1
REGRESSOR_VARIANCE = 10.0
# The mean and standard deviation of the logarithm of D's scale.
DIFFUSE_PRIOR = (np.log(0.03), 1.5)
# The Beta priors of the shares of pairs that are connected, and of entries of S that change.
CONNECTED_PRIOR = (1.0, 9.0)
CHANGING_PRIOR = (1.0, 4.0)


@dataclass(frozen=True)
class Design:
    """A run as a regression. The priors' units come with it."""

    y: np.ndarray  # (N, T)
    x: np.ndarray  # (P N, T)
    z: np.ndarray  # (K, T)
    usable: np.ndarray  # (T,): false where the scan, or one of its lags, is censored
    error_sd: np.ndarray  # (N,): of each series' own autoregression

    @property
    def lags(self) -> int:
        return len(self.x) // len(self.y)

    @cached_property
    def lag(self) -> np.ndarray:
        """(P N,): each column's lag, from 1."""
        return np.repeat(np.arange(1.0, self.lags + 1), len(self.y))

    @cached_property
    def own(self) -> np.ndarray:
        """(N, P N): where the sender is the receiver."""
        return np.tile(np.eye(len(self.y), dtype=bool), self.lags)

    @cached_property
    def inputs(self) -> np.ndarray:
        """(P N + K, T): x above z."""
        return np.vstack([self.x, self.z])

    @cached_property
    def sparse_variance(self) -> np.ndarray:
        """(N, P N): the prior variance of an entry of S that is not absent."""
        ratio = self.error_sd[:, None] / np.tile(self.error_sd, self.lags)
        return np.where(
            self.own, OWN_VARIANCE / self.lag**2, CONNECTION_VARIANCE * ratio**2 / self.lag
        )

    @cached_property
    def lag_odds(self) -> np.ndarray:
        """(P,): the prior odds that a pair acts at a lag, given that it acts at another."""
        return 1 / np.arange(1.0, self.lags + 1)

    def dense_variance(self, diffuse_scale: float) -> np.ndarray:
        """(P N + K,): column m of [D C] has the prior N(0, this[m] Omega)."""
        diffuse = (diffuse_scale / (self.lag * np.tile(self.error_sd, self.lags))) ** 2
        return np.concatenate([diffuse, np.full(len(self.z), REGRESSOR_VARIANCE)])


@dataclass
class State:
    """One draw of every parameter."""

    kind: np.ndarray  # (N, P N)
    sparse: np.ndarray  # (N, P N): S
    walks: np.ndarray  # (entries that change, T): of B_t, in the order of `changing`
    dense: np.ndarray  # (N, P N + K): [D C]
    diffuse_scale: float
    connected_share: float
    changing_share: np.ndarray  # (2,): among connections, and among own lags
    omega: np.ndarray  # (N, N)
    omega_prior: np.ndarray  # (3,): its firmness, common correlation and size
    weights: np.ndarray  # (T,)
    tail: float  # the errors' Student degrees of freedom

    @property
    def changing(self) -> tuple[np.ndarray, ...]:
        """The receivers and columns of the walks."""
        return np.nonzero(self.kind >= FIRST_WALK)

    @property
    def steady(self) -> np.ndarray:
        """(N, P N): D + S, about which the walks move."""
        return self.sparse + self.dense[:, : self.sparse.shape[1]]

    def walk_input(self, design: Design) -> np.ndarray:
        """(N, T): B_t x_t."""
        receivers, columns = self.changing
        return np.eye(len(design.y))[:, receivers] @ (self.walks * design.x[columns])

    def residuals(self, design: Design) -> np.ndarray:
        """(N, T): e_t."""
        coefficients = np.hstack([self.steady, self.dense[:, len(design.x) :]])
        return design.y - coefficients @ design.inputs - self.walk_input(design)
