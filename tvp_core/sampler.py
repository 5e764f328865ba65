"""The Gibbs sampler: which compiled steps make a sweep, and in what order."""

from collections.abc import Mapping, Sequence

import numpy as np

from tvp_core.errors import InputError, NumericalError
from tvp_core.kernels import columns, kalman, levels, model, moves, variances
from tvp_core.kernels.lanes import Cells
from tvp_core.kernels.random import new_streams
from tvp_core.settings import Settings
from tvp_core.state import LOADINGS, new_state

# With this few series the joint draw costs little more than the blocked one.
_FEW_SERIES = 4
# Knots of the interweaving move, in turn: each spacing frees q at another time scale.
_SPACINGS = (8, 32)


class Sampler:
    """One chain, or eight in lanes, for `series` of shape (rows, N, chains)."""

    def __init__(self, series: np.ndarray, settings: Settings, seeds: Sequence[int]) -> None:
        _, n_series, chains = series.shape
        self.settings = settings
        settings.check_size(n_series)
        self.nu = settings.degrees_of_freedom(n_series)
        self.joint = _draws_jointly(settings, n_series, chains)
        self.values = new_state(series, settings, self.joint)
        self.cells = self.values.cells()
        self.streams = new_streams(seeds)
        self._work = self.streams, self.cells.scratch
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
        if settings.config != "static":
            usual = self.prior_variance[settings.config]
            self.prior_variance[settings.config] = settings.first_state_scale * usual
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
        self.set_design("temporal")
        self._set_factors("temporal")
        self._set_residual()

    def sweep(self) -> None:
        if self.settings.own_lags:
            self.draw_own_lags()
        self.draw_response()
        self.set_factor_likelihood()
        self.draw_inner("predictor")
        self.draw_inner("temporal")
        if self.settings.scheme == "fast":
            self.move_along_scale_ridge()
        self._set_residual()
        self.draw_omega()
        self.sweeps += 1

    def draw_own_lags(self) -> None:
        s = self.cells
        model.set_series_pull(s.series_pull, s.precision, s.residual)
        given = (
            s.lagged,
            s.predictor_moments,
            s.precision,
            s.series_pull,
            self.prior_variance["own"],
        )
        levels.draw_own_lags(s.own, s.target, *given, *self._work)
        self._set_residual()

    def draw_response(self) -> None:
        s, sigma2 = self.cells, self.prior_variance["response"][0]
        if self.per_series and not self.joint:
            given = s.factors, s.q, s.precision
            columns.draw_response_columns(s.response, s.residual, *given, *self._work)
        if self.per_series and self.joint:
            self._draw_path()
        else:
            given = s.factors, s.precision, s.residual
            levels.draw_response_level(s.response, *given, sigma2, *self._work)
        if self.per_series:
            self._draw_q()

    def draw_inner(self, name: str) -> None:
        """The predictor or temporal loading, given the current factor likelihood."""
        s, varies = self.cells, name == self.settings.config
        self.set_design(name)
        if varies and self.joint:
            self._draw_path()
        else:
            self.set_factor_pull()
            if varies:
                self.draw_inner_columns()
            regressors = self._designs[name], self._other(name), getattr(s, f"{name}_moments")
            given = s.gram, s.factor_pull, self.prior_variance[name]
            levels.draw_inner_level(getattr(s, name), *regressors, *given, *self._work)
        if varies:
            self._draw_q()
        self._set_factors(name)

    def draw_inner_columns(self) -> None:
        s, name = self.cells, self.settings.config
        given = self._designs[name], s.gram, s.q, self.prior_variance[name]
        columns.draw_inner_columns(getattr(s, name), s.factor_pull, *given, *self._work)

    def _draw_q(self) -> None:
        path = getattr(self.cells, self.settings.config)
        variances.draw_q(self.cells.q, path, *self.q_prior, self.streams)
        if self.settings.scheme == "fast":
            self.interweave_q()

    def interweave_q(self) -> None:
        s, name = self.cells, self.settings.config
        if self.per_series:
            self._set_residual()
            model.set_series_pull(s.series_pull, s.precision, s.residual)
            likelihood = s.series_pull, self._designs[name], s.precision
        else:
            self._set_factors(name)
            self.set_factor_pull()
            likelihood = s.factor_pull, self._designs[name], s.gram[..., 0]
        spacing = _SPACINGS[self.sweeps % len(_SPACINGS)]
        given = *likelihood, self.per_series, spacing, *self.q_prior
        moves.interweave_q(getattr(s, name), s.q, *given, *self._work)

    def move_along_scale_ridge(self) -> None:
        s = self.cells
        priors = tuple(self.prior_variance[name] for name in LOADINGS)
        loadings = s.response, s.predictor, s.temporal
        moves.move_along_scale_ridge(loadings, s.factors, s.q, priors, *self.q_prior, *self._work)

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
            *self._work,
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
            self.set_design(self.settings.config)
        kalman.filter_path(s.deviance_by_time, s.predicted, *self._state_space(), s.scratch)
        return self.values.deviance_by_time

    def _draw_path(self) -> None:
        path = getattr(self.cells, self.settings.config)
        kalman.draw_path(path, *self._state_space(), *self._work)

    def _state_space(self) -> tuple[Cells, Cells, np.ndarray, Cells, Cells, bool]:
        s, name = self.cells, self.settings.config
        given = s.response, s.whitener, s.target, self.per_series
        kalman.set_observation(s.mixing, s.observed, s.deviance_by_time, *given, s.scratch)
        prior = self.prior_variance[name]
        return self._designs[name], s.q, prior, s.mixing, s.observed, self.per_series

    def set_design(self, name: str) -> None:
        over_lags = name == "predictor"
        model.set_design(self._designs[name], self.cells.lagged, self._other(name), over_lags)

    def _other(self, inner: str) -> Cells:
        return self.cells.temporal if inner == "predictor" else self.cells.predictor

    def set_factor_likelihood(self) -> None:
        s = self.cells
        model.set_factor_likelihood(s.gram, s.score, s.response, s.precision, s.target, s.scratch)

    def set_factor_pull(self) -> None:
        s = self.cells
        model.set_factor_pull(s.factor_pull, s.gram, s.score, s.factors)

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
