"""The Gibbs sampler: which compiled steps make a sweep, and in what order."""

from collections.abc import Mapping, Sequence

import numpy as np

from tvp_core.errors import InputError, NumericalError
from tvp_core.kernels import columns, kalman, levels, model, moves, variances
from tvp_core.kernels.lanes import Cells
from tvp_core.kernels.random import new_streams
from tvp_core.settings import Settings
from tvp_core.state import LOADINGS, new_state

# With this few series the joint draw is cheap enough to be the better buy.
_FEW_SERIES = 4
# Knots of the interweaving move, in turn: each spacing frees q at another time scale.
_SPACINGS = (16, 64)


class Sampler:
    """One chain, or eight in lanes, for `series` of shape (rows, N, chains)."""

    def __init__(self, series: np.ndarray, settings: Settings, seeds: Sequence[int]) -> None:
        _, n_series, chains = series.shape
        self.settings = settings
        self.nu = settings.degrees_of_freedom(n_series)
        self.joint = _draws_jointly(settings, n_series, chains)
        self.values = new_state(series, settings, self.joint)
        self.cells = self.values.cells()
        self.streams = new_streams(seeds)
        self.sweeps = 0
        self.per_series = settings.config == "response"
        self.q_prior = float(settings.q_shape), float(settings.q_scale)
        decay = 1.0 / np.arange(1, settings.lags + 1) ** 2
        even = np.full(n_series, float(settings.sigma2))
        self.prior_variance = {
            "response": even,
            "predictor": even,
            "temporal": settings.sigma2 * decay,
            "own": settings.own_sigma2 * decay,
        }
        # The response loading's design is the factors, the same for each of its rows.
        self._designs = {
            "response": self.cells.factors[:, None],
            "predictor": self.cells.predictor_design,
            "temporal": self.cells.temporal_design,
        }

    def set_parameters(self, parameters: Mapping[str, np.ndarray]) -> None:
        """Overwrite the named parameters, and bring what depends on them up to date."""
        values = self.values
        for name, value in parameters.items():
            getattr(values, name)[...] = value
        for chain in range(values.y.shape[-1]):
            try:
                whitener = np.tril(np.linalg.inv(np.linalg.cholesky(values.omega[..., chain])))
            except np.linalg.LinAlgError:
                raise NumericalError("the error covariance is not positive definite") from None
            values.whitener[..., chain] = whitener
            values.precision[..., chain] = whitener.T @ whitener
        values.target[...] = values.y - (values.own[:, :, None] * values.lagged).sum(axis=0)
        self._set_design("temporal")
        self._set_factors("temporal")
        self._set_residual()

    def sweep(self) -> None:
        s, settings = self.cells, self.settings
        if settings.own_lags:
            self.draw_own_lags()
        self.draw_response()
        model.set_factor_likelihood(s.gram, s.score, s.response, s.precision, s.target, s.scratch)
        self.draw_inner("predictor")
        self.draw_inner("temporal")
        if settings.scheme == "fast":
            self.move_along_scale_ridge()
        self._set_residual()
        self.draw_omega()
        self.sweeps += 1

    def draw_own_lags(self) -> None:
        s = self.cells
        model.set_series_pull(s.series_pull, s.precision, s.residual)
        given = s.lagged, s.lag_gram, s.precision, s.series_pull, self.prior_variance["own"]
        levels.draw_own_lags(s.own, s.target, *given, self.streams, s.scratch)
        self._set_residual()

    def draw_response(self) -> None:
        s, work = self.cells, (self.streams, self.cells.scratch)
        if self.per_series and self.joint:
            self._draw_path()
        else:
            if self.per_series:
                columns.draw_response_columns(
                    s.response, s.residual, s.factors, s.q, s.precision, *work
                )
            sigma2 = self.prior_variance["response"][0]
            levels.draw_response_level(
                s.response, s.factors, s.precision, s.residual, sigma2, *work
            )
        if self.per_series:
            self.draw_q()

    def draw_inner(self, name: str) -> None:
        """The predictor or temporal loading, given the current factor likelihood."""
        s, work = self.cells, (self.streams, self.cells.scratch)
        loading, design, prior = getattr(s, name), self._designs[name], self.prior_variance[name]
        varies = name == self.settings.config
        self._set_design(name)
        if varies and self.joint:
            self._draw_path()
        else:
            model.set_factor_pull(s.factor_pull, s.gram, s.score, s.factors)
            if varies:
                columns.draw_inner_columns(
                    loading, s.factor_pull, design, s.gram, s.q, prior, *work
                )
            levels.draw_inner_level(loading, design, s.gram, s.factor_pull, prior, *work)
        if varies:
            self.draw_q()
        self._set_factors(name)

    def draw_q(self) -> None:
        s, name = self.cells, self.settings.config
        path = getattr(s, name)
        variances.draw_q(s.q, path, *self.q_prior, self.streams)
        if self.settings.scheme == "plain" or not _SPACINGS:
            return
        if self.per_series:
            self._set_residual()
            model.set_series_pull(s.series_pull, s.precision, s.residual)
            likelihood = s.series_pull, self._designs[name], s.precision
        else:
            self._set_factors(name)
            model.set_factor_pull(s.factor_pull, s.gram, s.score, s.factors)
            likelihood = s.factor_pull, self._designs[name], s.gram[..., 0]
        spacing = _SPACINGS[self.sweeps % len(_SPACINGS)]
        moves.interweave_q(
            path, s.q, *likelihood, self.per_series, spacing, *self.q_prior, self.streams, s.scratch
        )

    def move_along_scale_ridge(self) -> None:
        s = self.cells
        priors = tuple(self.prior_variance[name] for name in LOADINGS)
        loadings = s.response, s.predictor, s.temporal
        moves.move_along_scale_ridge(
            loadings, s.factors, s.q, priors, *self.q_prior, self.streams, s.scratch
        )

    def draw_omega(self) -> None:
        s = self.cells
        prior = self.nu, float(self.settings.omega_scale)
        variances.draw_omega(
            s.omega,
            s.precision,
            s.whitener,
            s.deviance,
            s.residual,
            *prior,
            self.streams,
            s.scratch,
        )

    def deviance_by_time(self, residual: np.ndarray) -> np.ndarray:
        """Each t's deviance (T, chains) for residuals (N, T, chains), at the current Omega."""
        whitener = self.values.whitener
        whitened = sum(whitener[:, n, None] * residual[n] for n in range(len(residual)))
        log_scale = np.log(2 * np.pi / np.diagonal(whitener).T ** 2).sum(axis=0)
        return np.square(whitened).sum(axis=0) + log_scale

    def filter(self) -> np.ndarray:
        """Each t's deviance given the past (T, chains), the time-varying loading integrated out."""
        s = self.cells
        if not self.per_series:
            self._set_design(self.settings.config)
        kalman.filter_path(s.deviance_by_time, s.predicted, *self._state_space(), s.scratch)
        return self.values.deviance_by_time

    def _draw_path(self) -> None:
        path = getattr(self.cells, self.settings.config)
        kalman.draw_path(path, *self._state_space(), self.streams, self.cells.scratch)

    def _state_space(self) -> tuple[Cells, Cells, np.ndarray, Cells, Cells, bool]:
        s, name = self.cells, self.settings.config
        given = s.response, s.whitener, s.target, self.per_series
        kalman.set_observation(s.mixing, s.observed, s.deviance_by_time, *given, s.scratch)
        prior = self.prior_variance[name]
        return self._designs[name], s.q, prior, s.mixing, s.observed, self.per_series

    def _set_design(self, name: str) -> None:
        s, over_lags = self.cells, name == "predictor"
        other = s.temporal if over_lags else s.predictor
        model.set_design(self._designs[name], s.lagged, other, over_lags)

    def _set_factors(self, name: str) -> None:
        model.set_factors(self.cells.factors, self._designs[name], getattr(self.cells, name))

    def _set_residual(self) -> None:
        s = self.cells
        model.set_residual(s.residual, s.target, s.response, s.factors)


def _draws_jointly(settings: Settings, n_series: int, chains: int) -> bool:
    if settings.state_draw == "auto":
        return chains > 1 or settings.scheme == "plain" or n_series <= _FEW_SERIES
    if settings.state_draw == "blocked" and chains > 1:
        raise InputError("state_draw must be auto or joint for chains in lanes")
    return settings.state_draw == "joint"
