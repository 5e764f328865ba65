"""The arrays of a chain, or of eight chains in lanes. `tvp_core.kernels` defines the terms."""

from types import SimpleNamespace

import numpy as np

from tvp_core.kernels.arrays import allocate
from tvp_core.settings import Settings

LOADINGS = ("response", "predictor", "temporal")


def new_state(series: np.ndarray, settings: Settings, joint: bool) -> SimpleNamespace:
    """Return zero parameters beside `series` (rows, N, chains), each with a last axis of chains."""
    rows, n, chains = series.shape
    p, r, t = settings.lags, settings.rank, rows - settings.lags
    times = {name: t if name == settings.config else 1 for name in LOADINGS}
    varying_rows = {"static": 1, "response": n, "predictor": n, "temporal": p}[settings.config]
    k = n if settings.config == "response" else r
    m, widest = min(n, k), max(n, p) + 8
    # Only pages that are touched take memory, so the bound on work space can be loose.
    gains = t * m * (r * varying_rows + k) if joint else 0
    work = 4 * (widest * max(r, 3)) ** 2 + (n * p) ** 2 + t * widest * (3 * r + 12) + 4096
    shapes = {
        "y": (n, t),
        "lagged": (p, n, t),  # X_t
        "predictor_moments": (p, p, n, n),  # products of the lagged series, summed over t
        "temporal_moments": (n, n, p, p),  # the same, in another order
        # The parameters. A loading's first axis is its column.
        "response": (r, n, times["response"]),  # B1
        "predictor": (r, n, times["predictor"]),  # B2
        "temporal": (r, p, times["temporal"]),  # B3
        "q": (r, varying_rows),
        "own": (p, n),  # the own-lag coefficients
        "omega": (n, n),
        # Functions of the parameters, which are up to date between sweeps.
        "precision": (n, n),  # inv(Omega)
        "whitener": (n, n),  # the lower triangular W with W'W = inv(Omega)
        "target": (n, t),  # y_t less the own-lag term
        "factors": (r, t),  # f_t
        "residual": (n, t),  # target - B1 f_t
        "deviance": (1,),
        # Passed on within a sweep: see `kernels.model`, and from "mixing" on, `kernels.kalman`.
        "predictor_design": (r, n, t),
        "temporal_design": (r, p, t),
        "gram": (r, r, times["response"]),
        "score": (r, t),
        "factor_gradient": (r, t),
        "series_gradient": (n, t),
        "mixing": (m, k),
        "observed": (t, m),
        "predicted": (t, k),
        "deviance_by_time": (t,),
        "scratch": (gains + work,),
    }
    state = SimpleNamespace(**{name: allocate(shape, chains) for name, shape in shapes.items()})
    state.y[...] = series[p:].swapaxes(0, 1)
    for lag in range(p):
        state.lagged[lag] = series[p - 1 - lag : -1 - lag].swapaxes(0, 1)
    for chain in range(chains):
        regressors = state.lagged[..., chain].reshape(p * n, t).copy()
        moments = (regressors @ regressors.T).reshape(p, n, p, n)
        state.predictor_moments[..., chain] = moments.transpose(0, 2, 1, 3)
        state.temporal_moments[..., chain] = moments.transpose(1, 3, 0, 2)
    return state
