"""The model written out literally from the paper, with every Kronecker product built. Slow."""

import numpy as np
from scipy.linalg import block_diag

from tvp_core.sampler import Sampler
from tvp_core.settings import Settings
from tvp_core.state import LOADINGS

PROPER_PRIORS = {"sigma2": 0.6, "nu": 9.0, "omega_scale": 4.0, "q_shape": 1.5, "q_scale": 0.2}
PROPER_PRIORS["first_state_scale"] = 2.5


def prior_variances(settings, n_series, name):
    decay = 1 / np.arange(1, settings.lags + 1) ** 2
    widening = settings.first_state_scale if name == settings.config else 1
    return widening * settings.sigma2 * (decay if name == "temporal" else np.ones(n_series))


def prior_draw(generator, settings, n_series, n_times, count):
    """`count` draws of every parameter, along the last axis."""
    draw = {}
    for name in LOADINGS:
        variances = prior_variances(settings, n_series, name)
        shape = (settings.rank, len(variances))
        draw[name] = generator.normal(size=(*shape, 1, count)) * np.sqrt(variances)[:, None, None]
        if name == settings.config:
            draw["q"] = settings.q_scale / generator.gamma(settings.q_shape, size=(*shape, count))
            steps = generator.normal(size=(*shape, n_times - 1, count))
            steps *= np.sqrt(draw["q"])[:, :, None]
            draw[name] = np.concatenate([draw[name], steps], axis=2).cumsum(axis=2)
    own_sd = settings.own_lags * np.sqrt(settings.own_sigma2) / np.arange(1, settings.lags + 1)
    draw["own"] = generator.normal(size=(settings.lags, n_series, count)) * own_sd[:, None, None]
    normals = generator.normal(size=(count, n_series, int(settings.nu)))
    wishart = normals @ normals.swapaxes(1, 2) / settings.omega_scale
    draw["omega"] = np.linalg.inv(wishart).transpose(1, 2, 0)
    return draw


def mean_of(draw, lagged):
    """(N, T, count), from the definition of the CP decomposition."""
    tensor = "rn...,rm...,rp...,pm...->n..."
    own = np.einsum("pnc,pntc->ntc", draw["own"], lagged)
    return np.einsum(tensor, *(draw[name] for name in LOADINGS), lagged) + own


def sampler_at_prior_draw(config, n_series, rank, chains=1, n_times=7, lags=2, seed=0, **options):
    generator = np.random.default_rng(seed)
    settings = Settings(lags, config, rank, 2, 0, **PROPER_PRIORS, **options)
    series = generator.normal(size=(n_times + lags, n_series, chains))
    sampler = Sampler(series, settings, [seed * 8 + chain for chain in range(chains)])
    sampler.set_parameters(prior_draw(generator, settings, n_series, n_times, chains))
    return sampler


class Dense:
    """One chain's current state. Vectors stack a loading's columns, as vec does."""

    def __init__(self, sampler, chain=0):
        self.settings = sampler.settings
        self.now = {k: v[..., chain].copy() for k, v in vars(sampler.values).items()}
        self.lags, self.n_series, self.n_times = self.now["lagged"].shape
        own_term = np.einsum("pn,pnt->tn", self.now["own"], self.now["lagged"])
        self.y = (self.now["y"].T - own_term).ravel()
        self.noise = np.kron(np.eye(self.n_times), self.now["omega"])

    def loading(self, name, t):
        return self.now[name][:, :, t if name == self.settings.config else 0].T

    def z(self, name, t):
        """The paper's Z_{t,j}, with the columns of Z_{t,2} put back in vec order."""
        rank, n = self.settings.rank, self.n_series
        b1, b2, b3 = (self.loading(loading, t) for loading in LOADINGS)
        big_x = self.now["lagged"][:, :, t].T
        superdiagonal = np.eye(rank * rank)[:: rank + 1]
        if name == "response":
            return np.kron(big_x.T.ravel() @ np.kron(b3, b2) @ superdiagonal.T, np.eye(n))
        if name == "temporal":
            return b1 @ superdiagonal @ np.kron(np.eye(rank), b2.T @ big_x)
        by_rows = b1 @ superdiagonal @ np.kron(b3.T @ big_x.T, np.eye(rank))
        return by_rows[:, np.arange(n * rank).reshape(n, rank).T.ravel()]

    def vector(self, name):
        return self.now[name].transpose(2, 0, 1).ravel()

    def design(self, name):
        blocks = [self.z(name, t) for t in range(self.n_times)]
        return block_diag(*blocks) if name == self.settings.config else np.vstack(blocks)

    def prior_precision(self, name):
        first = np.tile(prior_variances(self.settings, self.n_series, name), self.settings.rank)
        if name != self.settings.config:
            return np.diag(1 / first)
        variances = np.concatenate([first, np.tile(self.now["q"].ravel(), self.n_times - 1)])
        difference = np.eye(variances.size) - np.eye(variances.size, k=-first.size)
        return difference.T @ np.diag(1 / variances) @ difference

    def posterior(self, name):
        """The appendix's V and m: a loading's conditional is N(inv(V) m, inv(V))."""
        weighted = np.linalg.solve(self.noise, self.design(name)).T
        return weighted @ self.design(name) + self.prior_precision(name), weighted @ self.y

    def deviance(self):
        residual = self.y - self.design("response") @ self.vector("response")
        quadratic = residual @ np.linalg.solve(self.noise, residual)
        return np.linalg.slogdet(2 * np.pi * self.noise)[1] + quadratic

    def marginal_deviance(self):
        """The appendix's closed form."""
        name = self.settings.config
        v, m = self.posterior(name)
        log_determinants = (
            np.linalg.slogdet(2 * np.pi * self.noise)[1]
            - np.linalg.slogdet(self.prior_precision(name))[1]
            + np.linalg.slogdet(v)[1]
        )
        quadratic = self.y @ np.linalg.solve(self.noise, self.y) - m @ np.linalg.solve(v, m)
        return log_determinants + quadratic
