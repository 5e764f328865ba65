"""Simple rivals of the tensor models.

Each is fitted to the first `n_train` rows of `y` and predicts every later row from the rows
before it. It returns the log predictive densities (n,) and the predictive means (n, N).
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize, stats

from tvp_tvar.shared.autoregression import fit_autoregressions, lagged

Scored = tuple[np.ndarray, np.ndarray]

# The fewest degrees of freedom, beyond N, that give the inverse-Wishart prior a mean.
PRIOR_FREEDOM = 2
JOINT_ROUNDS = 20
TIGHTNESS_RANGE = (1e-3, 1e2)


def independent_ar(y: np.ndarray, lags: int, n_train: int) -> Scored:
    """Score N separate AR(P) models, each with the Student predictive of a flat prior."""
    fit = fit_autoregressions(y[:n_train], lags)
    train, later = np.split(lagged(y, lags), [n_train - lags])
    inverse_gram = np.linalg.pinv(np.einsum("tpi,tqi->ipq", train, train))
    leverage = np.einsum("tpi,ipq,tqi->ti", later, inverse_gram, later)
    mean, scale = fit.predict(later), np.sqrt(fit.variance * (1 + leverage))
    return stats.t.logpdf(y[n_train:], fit.degrees_of_freedom, mean, scale).sum(axis=1), mean


def correlated_ar(y: np.ndarray, lags: int, n_train: int) -> Scored:
    """Score the same AR(P) means with a full error covariance, as every VAR here has.

    A VAR can beat independent series through that covariance alone; to beat this one, the past
    of one series must help to predict another.
    """
    fit = fit_autoregressions(y[:n_train], lags)
    mean = fit.predict(lagged(y, lags)[n_train - lags :])
    scatter = np.diag(fit.variance) + fit.residuals.T @ fit.residuals
    return _log_student(y[n_train:] - mean, scatter, fit.degrees_of_freedom, 1.0), mean


def joint_ar(y: np.ndarray, lags: int, n_train: int) -> Scored:
    """Score the model of `correlated_ar` with its equations fitted together, by iterated least
    squares.

    Correlated errors then sharpen each other's coefficients (Zellner's seemingly unrelated
    regressions), which makes this the strongest rival that has no connections.
    """
    fit = fit_autoregressions(y[:n_train], lags)
    train, later = np.split(lagged(y, lags), [n_train - lags])
    present, residuals = y[lags:n_train], fit.residuals
    gram = _regressors(y[:n_train], lags).T @ _regressors(y[:n_train], lags)
    for _ in range(JOINT_ROUNDS):
        precision = np.linalg.inv(np.diag(fit.variance) + residuals.T @ residuals)
        shift = np.einsum("tpi,ti->pi", train, present @ precision)
        own = np.linalg.solve(gram * np.tile(precision, (lags, lags)), shift.ravel())
        residuals = present - (train * own.reshape(shift.shape)).sum(axis=1)
    mean = (later * own.reshape(shift.shape)).sum(axis=1)
    scatter = np.diag(fit.variance) + residuals.T @ residuals
    return _log_student(y[n_train:] - mean, scatter, fit.degrees_of_freedom, 1.0), mean


def shrinkage_var(y: np.ndarray, lags: int, n_train: int) -> Scored:
    """Score a VAR(P) with the conjugate Minnesota prior that best explains the training rows."""
    posterior = minnesota_posterior(y[:n_train], lags, *choose_shrinkage(y[:n_train], lags))
    return posterior.score(y, n_train)


@dataclass(frozen=True)
class MinnesotaPosterior:
    """The posterior is normal-inverse-Wishart, with regressors ordered by lag and then series."""

    lags: int
    mean: np.ndarray  # (NP, N)
    precision_root: np.ndarray  # (NP, NP), lower triangular
    scatter: np.ndarray  # (N, N)
    log_evidence: float  # up to a constant that the shrinkage does not touch

    def score(self, y: np.ndarray, n_train: int) -> Scored:
        later = _regressors(y, self.lags)[n_train - self.lags :]
        whitened = linalg.solve_triangular(self.precision_root, later.T, lower=True)
        mean, inflation = later @ self.mean, 1 + (whitened**2).sum(axis=0)
        return _log_student(y[n_train:] - mean, self.scatter, n_train - self.lags, inflation), mean


def minnesota_posterior(
    train: np.ndarray, lags: int, tightness: float, persistence: float
) -> MinnesotaPosterior:
    """Shrink each series' first own lag to `persistence`, and every other coefficient to zero.

    Lag p of series j in equation i has the prior variance tightness^2 Omega_ii / (p^2 s_j^2),
    where s_j^2 is the error variance of j's own AR(P), and also the prior mean of Omega_jj.
    """
    past, present = _regressors(train, lags), train[lags:]
    n_times, n_series = present.shape
    variance = fit_autoregressions(train, lags).variance
    prior_precision = np.outer(np.arange(1, lags + 1) ** 2, variance).ravel() / tightness**2
    prior_mean = persistence * np.eye(lags * n_series, n_series)

    root = np.linalg.cholesky(past.T @ past + np.diag(prior_precision))
    shift = linalg.cho_solve((root, True), past.T @ (present - past @ prior_mean))
    residuals = present - past @ (prior_mean + shift)
    scatter = np.diag(variance) + residuals.T @ residuals + (shift.T * prior_precision) @ shift
    log_evidence = (
        n_series * (np.log(prior_precision).sum() / 2 - np.log(np.diag(root)).sum())
        - (n_times + n_series + PRIOR_FREEDOM) / 2 * np.linalg.slogdet(scatter).logabsdet
    )
    return MinnesotaPosterior(lags, prior_mean + shift, root, scatter, float(log_evidence))


def choose_shrinkage(train: np.ndarray, lags: int) -> tuple[float, float]:
    """Return the tightness and persistence with the highest marginal likelihood."""

    def loss(point: np.ndarray) -> float:
        return -minnesota_posterior(train, lags, np.exp(point[0]), point[1]).log_evidence

    bounds = [np.log(TIGHTNESS_RANGE), (0, 1)]
    log_tightness, persistence = optimize.minimize(loss, [np.log(0.2), 0.5], bounds=bounds).x
    return float(np.exp(log_tightness)), float(persistence)


def _regressors(y: np.ndarray, lags: int) -> np.ndarray:
    return lagged(y, lags).reshape(len(y) - lags, -1)


def _log_student(
    errors: np.ndarray, scatter: np.ndarray, observations: int, inflation: np.ndarray | float
) -> np.ndarray:
    """Log density of errors with covariance inflation x Omega, Omega being inverse-Wishart."""
    freedom = observations + PRIOR_FREEDOM + 1
    scaled = errors / np.sqrt(np.reshape(inflation, (-1, 1)))
    density = stats.multivariate_t.logpdf(scaled, shape=scatter / freedom, df=freedom)
    return np.atleast_1d(density) - errors.shape[1] / 2 * np.log(inflation)
