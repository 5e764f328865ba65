"""The arrays of a chain, or of eight chains in lanes."""

from typing import Any, NamedTuple

import numpy as np

from tvp_core.kernels.arrays import allocate, as_cells
from tvp_core.settings import Settings

LOADINGS = ("response", "predictor", "temporal")


class State(NamedTuple):
    """NumPy sees these with a last axis of chains; `cells` is the compiled steps' view."""

    # Data
    y: Any  # (N, T)
    lagged: Any  # (P, N, T)
    predictor_moments: Any  # (P, P, N, N): products of lagged series, summed over t
    temporal_moments: Any  # (N, N, P, P): the same
    # Parameters
    response: Any  # (R, N, T or 1)
    predictor: Any  # (R, N, T or 1)
    temporal: Any  # (R, P, T or 1)
    q: Any  # (R, rows of the time-varying loading)
    own: Any  # (P, N)
    omega: Any  # (N, N)
    # Functions of the parameters, current between sweeps
    precision: Any  # (N, N)
    whitener: Any  # (N, N)
    target: Any  # (N, T): y less the own-lag term
    factors: Any  # (R, T)
    residual: Any  # (N, T)
    deviance: Any  # (1,)
    # Passed from step to step within a sweep
    predictor_design: Any  # (R, N, T)
    temporal_design: Any  # (R, P, T)
    gram: Any  # (R, R, T or 1)
    score: Any  # (R, T)
    factor_pull: Any  # (R, T)
    series_pull: Any  # (N, T)
    mixing: Any  # (M, K)
    observed: Any  # (T, M)
    predicted: Any  # (T, K)
    deviance_by_time: Any  # (T,)
    scratch: Any

    def cells(self) -> "State":
        return State(*map(as_cells, self))


def new_state(series: np.ndarray, settings: Settings, joint: bool) -> State:
    """Zero parameters, with the data of `series` (rows, N, chains) in place."""
    rows, n, chains = series.shape
    p, r, t = settings.lags, settings.rank, rows - settings.lags
    sizes = dict(zip(LOADINGS, (n, n, p), strict=True))
    times = {name: t if name == settings.config else 1 for name in LOADINGS}
    varying_rows = sizes.get(settings.config, 1)
    k = n if settings.config == "response" else r
    m, widest = min(n, k), max(n, p) + 8
    # Only pages that are touched take memory, so this bound can be loose.
    gains = t * m * (r * varying_rows + k) if joint else 0
    scratch = (
        gains + 4 * (widest * max(r, 3)) ** 2 + (n * p) ** 2 + t * widest * (3 * r + 12) + 4096
    )
    shapes = State(
        y=(n, t),
        lagged=(p, n, t),
        predictor_moments=(p, p, n, n),
        temporal_moments=(n, n, p, p),
        **{name: (r, sizes[name], times[name]) for name in LOADINGS},
        q=(r, varying_rows),
        own=(p, n),
        omega=(n, n),
        precision=(n, n),
        whitener=(n, n),
        target=(n, t),
        factors=(r, t),
        residual=(n, t),
        deviance=(1,),
        predictor_design=(r, n, t),
        temporal_design=(r, p, t),
        gram=(r, r, times["response"]),
        score=(r, t),
        factor_pull=(r, t),
        series_pull=(n, t),
        mixing=(m, k),
        observed=(t, m),
        predicted=(t, k),
        deviance_by_time=(t,),
        scratch=(scratch,),
    )
    state = State(*(allocate(shape, chains) for shape in shapes))
    state.y[...] = series[p:].swapaxes(0, 1)
    for lag in range(p):
        state.lagged[lag] = series[p - 1 - lag : -1 - lag].swapaxes(0, 1)
    for chain in range(chains):
        regressors = state.lagged[..., chain].reshape(p * n, t).copy()
        moments = (regressors @ regressors.T).reshape(p, n, p, n)
        state.predictor_moments[..., chain] = moments.transpose(0, 2, 1, 3)
        state.temporal_moments[..., chain] = moments.transpose(1, 3, 0, 2)
    return state
