"""Each series regressed on its own past: a baseline, and the source of surrogate data."""

from dataclasses import dataclass

import numpy as np

from tvp_core.errors import InputError


@dataclass(frozen=True)
class Autoregressions:
    """Least-squares AR(P) fits without intercept, one for each of N series."""

    coefficients: np.ndarray  # (P, N)
    residuals: np.ndarray  # (T, N)

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.residuals) - len(self.coefficients)

    @property
    def variance(self) -> np.ndarray:
        return (self.residuals**2).sum(axis=0) / self.degrees_of_freedom

    def predict(self, past: np.ndarray) -> np.ndarray:
        return np.einsum("tpi,pi->ti", past, self.coefficients)


def lagged(y: np.ndarray, lags: int) -> np.ndarray:
    """Return each row's past as (T, P, N), where [t, p] is the row p + 1 steps before row `lags +
    t` of `y`.
    """
    return np.stack([y[lags - lag : len(y) - lag] for lag in range(1, lags + 1)], axis=1)


def fit_autoregressions(y: np.ndarray, lags: int) -> Autoregressions:
    if len(y) <= 2 * lags:
        raise InputError(
            f"too few rows: an AR({lags}) needs at least {2 * lags + 1}, and there are {len(y)}"
        )
    past, present = lagged(y, lags), y[lags:]
    coefficients = np.einsum("ipt,ti->pi", np.linalg.pinv(past.transpose(2, 0, 1)), present)
    return Autoregressions(coefficients, present - np.einsum("tpi,pi->ti", past, coefficients))
