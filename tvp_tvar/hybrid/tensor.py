"""The paper's `response` tensor, for change that is spread over many connections.

Component r adds b_t,r f_t,r to y_t, where the factor f_t,r = u_r' X_t w_r sums up the past. Its
response b_r is `error_root` times N independent stationary walks, whose size is learnt.
"""

import numpy as np
from scipy.linalg import lapack

from tvp_tvar.hybrid import model
from tvp_tvar.hybrid.compiler import compiled
from tvp_tvar.hybrid.model import FIRST_WALK, Design, State
from tvp_tvar.hybrid.paths import draw_path, evidence

# A level's variance that holds it at 0: what lasts belongs to D.
_NO_LEVEL = 1e-30


def draw_component(
    rng: np.random.Generator,
    design: Design,
    state: State,
    r: int,
    residuals: np.ndarray,
    precision: np.ndarray,
) -> None:
    """Draw the size of b_r with b_r integrated out, then b_r, u_r and w_r. `residuals` follow."""
    now = state.response_kind[r]
    offer = now + (1 if rng.random() < 0.5 else -1)
    offer = offer if 0 <= offer < len(model.RESPONSE_SD) else now
    factor = state.patterns[r] @ design.x
    residuals += state.response[r] * factor
    if now or offer:
        # Along these axes both the prior and the errors are independent.
        strengths, axes = np.linalg.eigh(design.error_root.T @ precision @ design.error_root)
        axes = design.error_root @ axes
        signals = (axes.T @ precision) @ residuals * (state.weights * factor)
        log_odds = np.log(model.RESPONSE_CHANCE[offer] / model.RESPONSE_CHANCE[now])
        state.response_kind[r], paths = _draw_response(
            *(rng, now, offer, log_odds, strengths, state.weights * factor**2, signals),
            *(model.RESPONSE_SD, np.full(len(model.RESPONSE_SD), model.RESPONSE_PERSISTENCE)),
        )
        state.response[r] = axes @ paths

    # Given b_r, the residuals are one noisy observation of the factor at each t.
    pulled = precision @ state.response[r] * state.weights
    information, signal = (np.einsum("it,it->t", pulled, v) for v in (state.response[r], residuals))
    predictor_variance, temporal_variance = design.factor_variances
    past = design.x.reshape(design.lags, len(design.y), -1)
    by_series = (state.temporal[r] @ design.x.reshape(design.lags, -1)).reshape(design.y.shape)
    state.predictor[r] = _draw_regression(rng, by_series, information, signal, predictor_variance)
    by_lag = state.predictor[r] @ past
    state.temporal[r] = _draw_regression(rng, by_lag, information, signal, temporal_variance)
    residuals -= state.response[r] * (state.temporal[r] @ by_lag)


@compiled
def _draw_response(
    rng: np.random.Generator,
    now: int,
    offer: int,
    log_odds: float,
    strengths: np.ndarray,
    information: np.ndarray,
    signals: np.ndarray,
    sd: np.ndarray,
    persistence: np.ndarray,
) -> tuple[int, np.ndarray]:
    """A Metropolis step between two sizes, and then the N walks."""
    prior, work = (_NO_LEVEL, sd, persistence), np.empty((len(signals), 5, len(information)))
    for i in range(len(signals)):
        for t in range(len(information)):
            work[i, 0, t], work[i, 1, t] = strengths[i] * information[t], signals[i, t]
        log_odds += evidence(FIRST_WALK + offer, prior, work[i])[0] if offer else 0.0
        log_odds -= evidence(FIRST_WALK + now, prior, work[i])[0] if now else 0.0
    kind = offer if np.log(rng.random()) < log_odds else now
    paths = np.zeros(signals.shape)
    if kind:
        for i in range(len(signals)):
            draw_path(rng, FIRST_WALK + kind, prior, work[i], paths[i])
    return kind, paths


def _draw_regression(
    rng: np.random.Generator,
    inputs: np.ndarray,
    information: np.ndarray,
    signal: np.ndarray,
    variance: np.ndarray,
) -> np.ndarray:
    """Weights with the prior N(0, variance), where f = weights' inputs has that likelihood."""
    root = lapack.dpotrf((inputs * information) @ inputs.T + np.diag(1 / variance), lower=1)[0]
    noise = root @ rng.standard_normal(len(root))
    return lapack.dpotrs(root, inputs @ signal + noise, lower=1)[0]
