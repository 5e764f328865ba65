"""The hybrid model's data, priors and parameters.

    y_t = C z_t + A_t x_t + e_t,        e_t ~ N(0, Omega / weight_t)
    A_t = S + D + W_t + sum_r b_t,r (w_r kron u_r)'

x_t holds the P lags of all N series, and z_t the regressors. What lasts and what changes each have
a sparse and a diffuse term. S holds the own lags and a few strong connections, and D many weak
ones. W_t holds the walks of single entries of S, and the sum is the paper's `response` tensor.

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
# The same for the response b_r of a component of the tensor, which is off at 0.
COMPONENTS = 3
RESPONSE_SD = np.array([0.0, 0.03, 0.06, 0.1, 0.16, 0.25, 0.4, 0.7])
RESPONSE_CHANCE = np.array([7.0, 1, 1, 1, 1, 1, 1, 1]) / 14
RESPONSE_PERSISTENCE = np.exp(-1 / 160)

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
    error_root: np.ndarray  # (N, N): root of the covariance of the own autoregressions' errors

    @cached_property
    def error_sd(self) -> np.ndarray:
        return np.linalg.norm(self.error_root, axis=1)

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

    @cached_property
    def factor_variances(self) -> tuple[np.ndarray, np.ndarray]:
        """The prior variances of u_r (N,) and of w_r (P,)."""
        return 1 / (len(self.y) * self.error_sd**2), self.lag_odds**2

    @cached_property
    def _diffuse_shape(self) -> np.ndarray:
        return 1 / (self.lag * np.tile(self.error_sd, self.lags)) ** 2

    def dense_variance(self, diffuse_scale: float) -> np.ndarray:
        """(P N + K,): column m of [D C] has the prior N(0, this[m] Omega)."""
        diffuse = diffuse_scale**2 * self._diffuse_shape
        return np.concatenate([diffuse, np.full(len(self.z), REGRESSOR_VARIANCE)])


@dataclass
class State:
    """One draw of every parameter."""

    kind: np.ndarray  # (N, P N)
    sparse: np.ndarray  # (N, P N): S
    walks: np.ndarray  # (entries that change, T): of W_t, in the order of `changing`
    response_kind: np.ndarray  # (R,): places in RESPONSE_SD
    response: np.ndarray  # (R, N, T): b
    predictor: np.ndarray  # (R, N): u
    temporal: np.ndarray  # (R, P): w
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
        return np.divmod((self.kind >= FIRST_WALK).ravel().nonzero()[0], self.kind.shape[1])

    @property
    def steady(self) -> np.ndarray:
        """(N, P N): D + S, about which the walks move."""
        return self.sparse + self.dense[:, : self.sparse.shape[1]]

    @property
    def patterns(self) -> np.ndarray:
        """(R, P N): w_r kron u_r, which turns x_t into component r's factor."""
        return (self.temporal[:, :, None] * self.predictor[:, None]).reshape(len(self.temporal), -1)

    def changing_input(self, design: Design) -> np.ndarray:
        """(N, T): what W_t and the tensor add to y_t."""
        receivers, columns = self.changing
        total = np.eye(len(design.y))[:, receivers] @ (self.walks * design.x[columns])
        return total + np.einsum("rit,rt->it", self.response, self.patterns @ design.x)
