"""The Gibbs sampler of the paper's Section 3, one method for each draw.

    y_t = B1 f_t + e_t,    f_t[r] = B2[:, r]' X_t B3[:, r],    e_t ~ N(0, Omega)

Given two loadings, this is a regression on the third: y_t = Z_t b + e_t, with b = vec(B). The
loading that varies follows b_t = b_{t-1} + N(0, diag(q)) from b_1 ~ N(0, Sigma), and a static one
has the prior N(0, Sigma). The arithmetic is in `tvp_core.kernels`, which defines the other terms.
"""

from collections.abc import Mapping, Sequence
from types import SimpleNamespace

import numpy as np

from tvp_core.errors import InputError, NumericalError
from tvp_core.kernels import columns, kalman, levels, model, moves, variances
from tvp_core.kernels.arrays import as_cells
from tvp_core.kernels.lanes import Cells
from tvp_core.kernels.random import new_streams
from tvp_core.settings import Settings
from tvp_core.state import LOADINGS, new_state

# With this few series the joint draw costs little more than the blocked one.
_FEW_SERIES = 4
_FIRST_Q = 0.01


class Sampler:
    """A sampler runs one chain, or eight in lanes, on `series` of shape (rows, N, chains)."""

    def __init__(self, series: np.ndarray, settings: Settings, seeds: Sequence[int]) -> None:
        _, n_series, chains = series.shape
        settings.check_size(n_series)
        self.settings, self.seeds, self.sweeps = settings, seeds, 0
        self.joint = _draws_jointly(settings, n_series, chains)
        self.per_series = settings.config == "response"
        self.nu = settings.degrees_of_freedom(n_series)
        self.q_prior = float(settings.q_shape), float(settings.q_scale)
        self.prior_variance = settings.prior_variances(n_series)
        # The same memory twice: `values` as NumPy sees it, and `cells` as the kernels do.
        self.values = new_state(series, settings, self.joint)
        self.cells = s = SimpleNamespace(**{k: as_cells(v) for k, v in vars(self.values).items()})
        self.streams = new_streams(seeds)
        self._work = self.streams, s.scratch
        # The response loading's design is the factors, the same for each of its rows.
        designs = s.factors[:, None], s.predictor_design, s.temporal_design
        self._designs = dict(zip(LOADINGS, designs, strict=True))

    def start(self) -> None:
        """Draw loadings from their prior, level in time, and make errors as large as the series."""
        values = self.values
        for chain, seed in enumerate(self.seeds):
            generator = np.random.default_rng(seed)
            for name in LOADINGS:
                deviation = np.sqrt(self.prior_variance[name])
                draw = generator.normal(0.0, deviation, (self.settings.rank, deviation.size))
                getattr(values, name)[..., chain] = draw[..., None]
            y = values.y[..., chain].copy()
            scatter = y @ y.T + self.settings.omega_scale * np.eye(len(y))
            values.omega[..., chain] = scatter / (y.shape[1] + self.nu)
        self.set_parameters({"q": np.array(_FIRST_Q)})

    def sweep(self) -> None:
        """Draw every parameter once.

        Steps 1 and 2 go loading by loading, step 4 comes straight after step 1, and step 3 last.
        """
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

    def draw_response(self) -> None:
        """Draw B1, by steps 1 and 4 if it varies and else by step 2. Its Z_t is f_t' kron I."""
        if self.per_series and self.joint:
            self.draw_path()
        else:
            if self.per_series:
                self.draw_columns()
            self.draw_level("response")
        if self.per_series:
            self.draw_q()

    def draw_inner(self, name: str) -> None:
        """Draw B2 or B3, by steps 1 and 4 if it varies and otherwise by step 2.

        Its Z_t has blocks B1[:, r] B3[:, r]' X_t' or B1[:, r] B2[:, r]' X_t.
        """
        varies = name == self.settings.config
        self.set_design(name)
        if varies and self.joint:
            self.draw_path()
        else:
            self.set_factor_gradient()
            if varies:
                self.draw_columns()
            self.draw_level(name)
        if varies:
            self.draw_q()
        self._set_factors(name)

    def draw_path(self) -> None:
        """Draw b_1..b_T jointly (step 1), given y_t = Z_t b_t + e_t and b_t = b_{t-1} + N(0, Q)."""
        path = getattr(self.cells, self.settings.config)
        kalman.draw_path(path, *self._state_space(), *self._work)

    def draw_columns(self) -> None:
        """Draw the path one column of B_t at a time, given the others (step 1, blocked)."""
        s, name = self.cells, self.settings.config
        if self.per_series:
            given: tuple[Cells, ...] = s.residual, s.factors, s.q, s.precision
            columns.draw_response_columns(s.response, *given, *self._work)
        else:
            given = s.factor_gradient, self._designs[name], s.gram, s.q, self.prior_variance[name]
            columns.draw_inner_columns(getattr(s, name), *given, *self._work)

    def draw_level(self, name: str) -> None:
        """Draw a static loading, or a path's b_1 with every b_t - b_1 held (step 2).

        b ~ N(inv(V) m, inv(V)), for V = inv(Sigma) + sum_t Z_t' inv(Omega) Z_t and m = sum_t Z_t'
        inv(Omega) y_t.
        """
        s, prior = self.cells, self.prior_variance[name]
        if name == "response":
            given = s.factors, s.precision, s.residual, prior[0]
            levels.draw_response_level(s.response, *given, *self._work)
        else:
            regressors = self._designs[name], self._other(name), getattr(s, f"{name}_moments")
            likelihood = *regressors, s.gram, s.factor_gradient
            levels.draw_inner_level(getattr(s, name), *likelihood, prior, *self._work)

    def draw_omega(self) -> None:
        """Draw Omega ~ IW(nu + T, S + sum_t e_t e_t'), which is step 3."""
        s, prior = self.cells, (self.nu, float(self.settings.omega_scale))
        results = s.omega, s.precision, s.whitener, s.deviance
        variances.draw_omega(*results, s.residual, *prior, *self._work)

    def draw_q(self) -> None:
        """Draw each q ~ IG(shape + (T-1)/2, scale + sum_t (b_t - b_{t-1})^2 / 2), as step 4."""
        path = getattr(self.cells, self.settings.config)
        variances.draw_q(self.cells.q, path, *self.q_prior, self.streams)
        if self.settings.scheme == "fast":
            self.interweave_q()

    def draw_own_lags(self) -> None:
        """Draw d in y_t - B1 f_t = sum_p diag(y_{t-p}) d_p + e_t. The paper has no such term."""
        s = self.cells
        model.set_series_gradient(s.series_gradient, s.precision, s.residual)
        given = s.lagged, s.predictor_moments, s.precision, s.series_gradient
        levels.draw_own_lags(s.own, s.target, *given, self.prior_variance["own"], *self._work)
        self._set_residual()

    def interweave_q(self) -> None:
        """Move q to c^2 q and b_t to l_t + c (b_t - l_t), where the line l joins held knots.

        The paper has no such move.
        """
        s, name = self.cells, self.settings.config
        if self.per_series:
            self._set_residual()
            model.set_series_gradient(s.series_gradient, s.precision, s.residual)
            likelihood = s.series_gradient, self._designs[name], s.precision
        else:
            self._set_factors(name)
            self.set_factor_gradient()
            likelihood = s.factor_gradient, self._designs[name], s.gram[..., 0]
        spacing = moves.SPACINGS[self.sweeps % len(moves.SPACINGS)]
        given = *likelihood, self.per_series, spacing, *self.q_prior
        moves.interweave_q(getattr(s, name), s.q, *given, *self._work)

    def move_along_scale_ridge(self) -> None:
        """Move Bj[:, r] to c Bj[:, r] and Bk[:, r] to Bk[:, r] / c, which leaves A_t as it is.

        The paper has no such move.
        """
        s = self.cells
        priors = tuple(self.prior_variance[name] for name in LOADINGS)
        loadings = s.response, s.predictor, s.temporal
        moves.move_along_scale_ridge(loadings, s.factors, s.q, priors, *self.q_prior, *self._work)

    def deviance_by_time(self, residual: np.ndarray) -> np.ndarray:
        """Return each t's deviance (T, chains) of residuals (N, T, chains), given Omega."""
        whitener = self.values.whitener
        whitened = sum(whitener[:, n, None] * residual[n] for n in range(len(residual)))
        log_scale = np.log(2 * np.pi / np.diagonal(whitener).T ** 2).sum(axis=0)
        return np.square(whitened).sum(axis=0) + log_scale

    def filter(self) -> np.ndarray:
        """Return each t's deviance given the past (T, chains), with the path integrated out."""
        s = self.cells
        if not self.per_series:
            self.set_design(self.settings.config)
        kalman.filter_path(s.deviance_by_time, s.predicted, *self._state_space(), s.scratch)
        return self.values.deviance_by_time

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

    def set_factor_gradient(self) -> None:
        s = self.cells
        model.set_factor_gradient(s.factor_gradient, s.gram, s.score, s.factors)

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
