"""The hybrid model's data, priors and parameters.

    y_t = C z_t + A_t x_t + e_t,        e_t ~ N(0, Omega / weight_t)
    A_t = S + D + W_t + sum_r b_t,r u_r'

x_t holds the P lags of all N series, and z_t the regressors. What lasts and what changes each have
a sparse and a diffuse term. S holds the own lags and a few strong connections, and D many weak
ones. W_t holds the walks of single entries of S. The sum is the paper's `response` tensor, with
u_r fixed at the leading principal components of lag 1, and b_t,r a sum of slow cosines. Its weights
are then the coefficients B of a linear regression, like D and C.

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
# As the variance of a new level, this keeps the level that an entry has.
HELD = 1e-30
COMPONENTS = 8
COSINES = 6
# The columns that are searched for a walk at once.
LANES = 32

# At each lag the own coefficients scatter about a common mean. These are the variance of that
# mean's normal prior, and the shape and scale of the scatter's inverse-gamma prior.
OWN_MEAN_VARIANCE, OWN_SCATTER_PRIOR = 1.0, (1.0, 0.01)
CONNECTION_VARIANCE = 0.1
# The inverse-gamma prior of the variance of each column of C. One that was fixed and wide would
# pull Omega, which scales it, toward 0 wherever regressors have little effect.
REGRESSOR_PRIOR = (0.5, 0.002)
# The mean and standard deviation of the logarithm of D's scale.
DIFFUSE_PRIOR = (np.log(0.03), 1.5)
# The tensor's scale, which is about its size of change, is half-normal with this variance.
TENSOR_VARIANCE = 0.1
# The Beta prior of the share of pairs that are connected.
CONNECTED_PRIOR = (1.0, 9.0)
# Those of the shares that change: of connections at lag 1, of those at later lags, and of own lags.
# Smooth series offer many faint walks in the last two, each of which would make the next likelier.
CHANGING_PRIOR = np.array([(1.0, 4.0), (1.0, 100.0), (1.0, 500.0)])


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
        """Return the (P N,) lag of each column, from 1."""
        return np.repeat(np.arange(1.0, self.lags + 1), len(self.y))

    @cached_property
    def own(self) -> np.ndarray:
        """Return the (N, P N) mask of the entries whose sender is their receiver."""
        return np.tile(np.eye(len(self.y), dtype=bool), self.lags)

    @cached_property
    def group(self) -> np.ndarray:
        """Return each of the (N, P N) entries' row of CHANGING_PRIOR."""
        return np.where(self.own, 2, self.lag > 1)

    @cached_property
    def x_in_blocks(self) -> np.ndarray:
        """Return x as (blocks, T, LANES), filled up with columns of 0."""
        filled = np.pad(self.x, ((0, -len(self.x) % LANES), (0, 0)))
        return np.ascontiguousarray(filled.reshape(-1, LANES, filled.shape[1]).mT)

    @cached_property
    def loadings(self) -> np.ndarray:
        """Return the (R, N) loadings u, which turn lag 1 into uncorrelated factors of unit
        variance.
        """
        recent = self.x[: len(self.y), self.usable]
        variances, axes = np.linalg.eigh(recent @ recent.T / recent.shape[1])
        loadings = axes[:, ::-1][:, :COMPONENTS] / np.sqrt(variances[::-1][:COMPONENTS])
        return np.ascontiguousarray((loadings * np.sign(loadings.sum(axis=0))).T)

    @cached_property
    def cosines(self) -> np.ndarray:
        """Return (COSINES, T) cosines, weighted as in a random walk about its mean, and of unit
        total variance.
        """
        order, n_times = np.arange(1, COSINES + 1)[:, None], self.y.shape[1]
        waves = np.cos(np.pi * order * (np.arange(n_times) + 0.5) / n_times) / order
        return waves / np.sqrt((waves**2).sum(axis=0).mean())

    @cached_property
    def tensor_inputs(self) -> np.ndarray:
        """Return the (R COSINES, T) products of each factor with each cosine."""
        factors = self.loadings @ self.x[: len(self.y)]
        return (factors[:, None] * self.cosines).reshape(-1, self.y.shape[1])

    @cached_property
    def inputs(self) -> np.ndarray:
        """Return the (columns, T) inputs that [D C B] multiplies."""
        return np.vstack([self.x, self.z, self.tensor_inputs])

    @cached_property
    def connection_variance(self) -> np.ndarray:
        """Return the (N, P N) prior variance of a connection in S."""
        ratio = self.error_sd[:, None] / np.tile(self.error_sd, self.lags)
        return CONNECTION_VARIANCE * ratio**2 / self.lag

    @cached_property
    def lag_odds(self) -> np.ndarray:
        """Return the (P,) prior odds that a pair acts at a lag, given that it acts at another."""
        return 1 / np.arange(1.0, self.lags + 1)

    @cached_property
    def diffuse_precision(self) -> np.ndarray:
        """Return the (P N, P N) precision of D's prior at scale 1, which treats senders apart.

        What lag p of a sender adds to its nearer lags has an effect of standard deviation 1 / p.
        A prior on the lags themselves would not suit smooth series, whose lags are nearly equal.
        """
        n_series = len(self.y)
        by_sender = self.x[:, self.usable].reshape(self.lags, n_series, -1).transpose(1, 0, 2)
        covariance = by_sender @ by_sender.mT / by_sender.shape[2] + 1e-6 * np.eye(self.lags)
        root = np.linalg.cholesky(covariance) * np.arange(1, self.lags + 1)
        return np.einsum("jpq,jk->pjqk", root @ root.mT, np.eye(n_series)).reshape(len(self.x), -1)

    def dense_precision(
        self, diffuse_scale: float, regressor_variance: np.ndarray, tensor_scale: float
    ) -> np.ndarray:
        """Return the precision K, where [D C B] has the matrix-normal prior of covariance Omega
        kron inv(K).
        """
        diagonal = np.full(len(self.inputs), len(self.loadings) / tensor_scale**2)
        diagonal[len(self.x) : -len(self.tensor_inputs)] = 1 / regressor_variance
        precision = np.diag(diagonal)
        precision[: len(self.x), : len(self.x)] = self.diffuse_precision / diffuse_scale**2
        return precision


@dataclass
class State:
    """One draw of every parameter."""

    kind: np.ndarray  # (N, P N)
    sparse: np.ndarray  # (N, P N): S, less `own_mean` in the own lags
    own_mean: np.ndarray  # (P,)
    own_scatter: np.ndarray  # (P,)
    walks: np.ndarray  # (entries that change, T): of W_t, in the order of `changing`
    dense: np.ndarray  # (N, columns): [D C B]
    diffuse_scale: float
    regressor_variance: np.ndarray  # (K,)
    tensor_scale: float
    connected_share: float
    changing_share: np.ndarray  # (3,): by `Design.group`
    omega: np.ndarray  # (N, N)
    omega_prior: np.ndarray  # (3,): its firmness, common correlation and size
    weights: np.ndarray  # (T,)
    tail: float  # the errors' Student degrees of freedom

    @property
    def changing(self) -> tuple[np.ndarray, ...]:
        """Return the receivers and columns of the walks."""
        return np.divmod((self.kind >= FIRST_WALK).ravel().nonzero()[0], self.kind.shape[1])

    def sparse_total(self, design: Design) -> np.ndarray:
        """Return S, as (N, P N)."""
        return self.sparse + design.own * self.own_mean.repeat(len(design.y))

    def sparse_variance(self, design: Design) -> np.ndarray:
        """Return the (N, P N) prior variance of an entry of `sparse` that is not absent."""
        return np.where(
            design.own, self.own_scatter.repeat(len(design.y)), design.connection_variance
        )

    def lasting_odds(self, design: Design) -> np.ndarray:
        """Return the (2, P) odds of lasting against absent, if the entry's pair has no other lag or
        has one.
        """
        share, lag_odds = self.connected_share, design.lag_odds
        first = share / (1 - share) / ((1 + lag_odds).prod() - 1)
        lasting = 1 - self.changing_share[np.minimum(np.arange(design.lags), 1)]
        return np.outer([first, 1], lag_odds * lasting)

    def changing_odds(self, design: Design) -> np.ndarray:
        """Return each of the (N, P N) entries' odds of changing against lasting."""
        return (self.changing_share / (1 - self.changing_share))[design.group]

    def steady(self, design: Design) -> np.ndarray:
        """Return S + D, as (N, P N), about which the coefficients move."""
        return self.sparse_total(design) + self.dense[:, : len(design.x)]

    def on_inputs(self, design: Design) -> np.ndarray:
        """Return [S + D, C, B], as (N, columns)."""
        return np.hstack([self.steady(design), self.dense[:, len(design.x) :]])

    def effects(self, design: Design) -> np.ndarray:
        """Return the regressors' effects C, as (N, K)."""
        return self.dense[:, len(design.x) : -len(design.tensor_inputs)]

    def tensor(self, design: Design) -> np.ndarray:
        """Return a view of B, as (N, R COSINES)."""
        return self.dense[:, -len(design.tensor_inputs) :]

    def response(self, design: Design) -> np.ndarray:
        """Return the tensor's response b, as (N, R, T)."""
        paths = self.tensor(design).reshape(-1, COSINES) @ design.cosines
        return paths.reshape(len(self.dense), len(design.loadings), -1)

    def walk_input(self, design: Design) -> np.ndarray:
        """Return what the walks add to each series, W_t x_t, as (N, T)."""
        receivers, columns = self.changing
        return np.eye(len(design.y))[:, receivers] @ (self.walks * design.x[columns])
