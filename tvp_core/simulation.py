"""Synthetic series from the model, with the coefficients that made them."""

from dataclasses import dataclass, field

import numpy as np

from tvp_core.errors import InputError
from tvp_core.settings import CONFIGS, require_positive, require_whole

STABILITY_RULES = ("stable", "bounded")
BOUND = 1_000.0

Loadings = list[np.ndarray]  # response (T, N, R), predictor (T, N, R), temporal (T, P, R)


@dataclass(frozen=True)
class Simulated:
    """This is one synthetic data set, in which `coefficients[t]` made row `lags + t` of `y`."""

    y: np.ndarray  # (rows, N)
    coefficients: np.ndarray  # (T, P, N, N): [t, lag, receiver, sender], T = rows - P
    omega: np.ndarray  # (N, N)
    attempts: int  # draws made, the accepted one included
    loadings: Loadings = field(default_factory=list)


def simulate(
    config: str,
    seed: int,
    *,
    n_series: int = 3,
    lags: int = 3,
    rank: int = 3,
    rows: int = 200,
    sigma2: float = 0.5,
    q: float = 0.01,
    stability: str = "stable",
    max_attempts: int = 100_000,
) -> Simulated:
    """Draw margins and Omega from the paper's priors, then a series; defaults are the paper's.

    Most such draws explode, so they are repeated until the VAR is stable at every t
    (`"stable"`) or until the series stays below 1,000 in size (`"bounded"`).
    The first `lags` rows are noise alone.
    """
    if config not in CONFIGS:
        raise InputError(f"config must be one of {', '.join(CONFIGS)}, not {config!r}")
    if stability not in STABILITY_RULES:
        raise InputError(f"stability must be {' or '.join(STABILITY_RULES)}, not {stability!r}")
    for name, count in (("n_series", n_series), ("lags", lags), ("rank", rank)):
        require_whole(name, count, least=1)
    require_whole("rows", rows, least=lags + 1)
    require_whole("seed", seed, least=0)
    require_positive("sigma2", sigma2)
    require_positive("q", q)

    rng = np.random.default_rng(seed)
    for attempt in range(1, max_attempts + 1):
        loadings = _draw_loadings(rng, config, (rows - lags, n_series, lags, rank), sigma2, q)
        if stability == "stable" and not _always_stable(loadings):
            continue
        coefficients = np.einsum("tir,tjr,tpr->tpij", *loadings)
        omega = _draw_omega(rng, n_series)
        noise = rng.standard_normal((rows, n_series)) @ np.linalg.cholesky(omega).T
        y = _run_var(coefficients, noise, BOUND if stability == "bounded" else np.inf)
        if y is not None:
            return Simulated(y, coefficients, omega, attempt, loadings)
    raise InputError(
        f"none of {max_attempts:,} draws of the {config} model was {stability}: "
        f"use fewer rows ({rows}), or a lower sigma2 ({sigma2}), q ({q}) or rank ({rank})"
    )


def spectral_radius(coefficients: np.ndarray) -> np.ndarray:
    """Return the companion matrix's largest root at each t, of coefficients (T, P, N, N).

    The VAR is stable where it is below 1.
    """
    n_times, lags, size, _ = coefficients.shape
    companion = np.tile(np.eye(lags * size, k=-size), (n_times, 1, 1))
    companion[:, :size] = coefficients.transpose(0, 2, 1, 3).reshape(n_times, size, lags * size)
    return np.abs(np.linalg.eigvals(companion)).max(axis=1)


def _draw_loadings(
    rng: np.random.Generator, config: str, shape: tuple[int, int, int, int], sigma2: float, q: float
) -> Loadings:
    n_times, n_series, lags, rank = shape
    row_scales = (np.ones(n_series), np.ones(n_series), 1 / np.arange(1, lags + 1))
    loadings = []
    for name, row_scale in zip(CONFIGS[1:], row_scales, strict=True):
        steps = np.zeros((n_times, row_scale.size, rank))
        steps[0] = np.sqrt(sigma2) * row_scale[:, None] * rng.standard_normal(steps.shape[1:])
        if name == config:
            steps[1:] = np.sqrt(q) * rng.standard_normal(steps[1:].shape)
        loadings.append(steps.cumsum(axis=0))
    return loadings


def _always_stable(loadings: Loadings) -> bool:
    # Random walks spread, so the last t rejects most draws and a sparse grid most of the rest.
    for times in (slice(-1, None), slice(None, None, 16), slice(None)):
        response, predictor, temporal = (loading[times] for loading in loadings)
        if response.shape[2] < response.shape[1]:
            # The R factors follow a smaller VAR with the same non-zero roots.
            coefficients = temporal[..., None] * (predictor.mT @ response)[:, None]
        else:
            coefficients = np.einsum("tir,tjr,tpr->tpij", response, predictor, temporal)
        if spectral_radius(coefficients).max() >= 1:
            return False
    return True


def _draw_omega(rng: np.random.Generator, n_series: int) -> np.ndarray:
    """Draw from the inverse-Wishart with N + 3 degrees of freedom and identity scale."""
    normals = rng.standard_normal((n_series + 3, n_series))
    return np.linalg.inv(normals.T @ normals)


def _run_var(coefficients: np.ndarray, noise: np.ndarray, bound: float) -> np.ndarray | None:
    lags = coefficients.shape[1]
    y = noise.copy()
    for t, matrices in enumerate(coefficients):
        y[t + lags] += np.einsum("pij,pj->i", matrices, y[t : t + lags][::-1])
        if not np.abs(y[t + lags]).max() < bound:
            return None
    return y
