"""How a shock to one series spreads to the others: impulse responses and spillovers."""

from typing import Any

import numpy as np
import xarray as xr

from tvp_core.errors import InputError, NumericalError
from tvp_tvar.dynamics.bands import BAND, Arrays, band, named_band, over_time
from tvp_tvar.dynamics.choices import (
    EVERY_TIME,
    is_single,
    positions_among,
    positions_in_time,
    time_labels,
)
from tvp_tvar.dynamics.draws import Draws
from tvp_tvar.shared.conventions import PAIR
from tvp_tvar.shared.wording import listed

_SPILLOVER_DIMS = {
    "table": PAIR,
    "sent": ("series",),
    "received": ("series",),
    "net": ("series",),
    "total": (),
}


def impacts(omega: np.ndarray, order: np.ndarray | None = None) -> np.ndarray:
    """Return what a shock of one standard deviation does at once, as (..., receiver, sender).

    Without an order the shocks are generalised (Pesaran and Shin, 1998): column j is
    Omega[:, j] / sqrt(Omega[j, j]). With one, they are the Cholesky factor in that order.
    """
    if order is None:
        return omega / np.sqrt(np.diagonal(omega, axis1=-2, axis2=-1))[..., None, :]
    back = np.argsort(order)
    return np.linalg.cholesky(omega[..., order[:, None], order])[..., back[:, None], back]


def responses_to(impact: np.ndarray, coefficients: np.ndarray, steps: int) -> np.ndarray:
    """Return the (D, steps + 1, N, N) responses of a VAR with (D, P, N, N) coefficients.

    R_0 is the (D, N, N) impact, and R_h = A_1 R_(h-1) + ... + A_P R_(h-P).
    """
    count, lags, size, _ = coefficients.shape
    # With A_P first, the last P responses in a row make each step one product.
    side_by_side = coefficients[:, ::-1].transpose(0, 2, 1, 3).reshape(count, size, lags * size)
    responses = np.empty((count, steps + 1, size, size))
    responses[:, 0] = impact
    with np.errstate(over="ignore", invalid="ignore"):
        for step in range(1, steps + 1):
            known = min(step, lags)
            past = responses[:, step - known : step].reshape(count, known * size, size)
            np.matmul(side_by_side[..., -known * size :], past, out=responses[:, step])
    return responses


def variance_shares(impact: np.ndarray, coefficients: np.ndarray, horizon: int) -> np.ndarray:
    """Return each sender's share (D, receiver, sender) of a receiver's forecast error variance.

    share[i, j] is the sum of R_h[i, j]^2 over h < horizon, scaled so that each row sums to 1.
    """
    responses = responses_to(impact, coefficients, horizon - 1)
    with np.errstate(over="ignore", invalid="ignore"):
        variance = np.einsum("dhij,dhij->dij", responses, responses)
        return variance / variance.sum(axis=-1, keepdims=True)


def impulse_responses(
    draws: Draws, steps: int, times: Any = None, order: Any = None, level: float = 0.9
) -> xr.Dataset:
    """Return the responses that `Dynamics.impulse_responses` describes."""
    impact = impacts(draws.omega, _cholesky_order(draws, order))
    if times is None:
        times = draws.times.sizes["time"]

    def summary(coefficients: np.ndarray) -> Arrays:
        responses = responses_to(impact, coefficients, steps)
        _refuse_overflow(responses, f"steps={steps}")
        return band(responses * draws.scale[:, None], level)

    positions = positions_in_time(draws.times, times)
    found = over_time(draws, positions, summary, dict.fromkeys(BAND, ("step", *PAIR)))
    when = np.array(time_labels(draws.times))[positions]
    found = found.assign_coords(step=np.arange(steps + 1), when=("time", when))
    return _labelled(found, draws, times, order, level)


def spillovers(
    draws: Draws, horizon: int, times: Any = None, order: Any = None, level: float = 0.9
) -> xr.Dataset:
    """Return the spillovers that `Dynamics.spillovers` describes."""
    impact = impacts(draws.omega, _cholesky_order(draws, order))
    between_series = 1 - np.eye(len(draws.names))
    if times is None:
        times = EVERY_TIME

    def summary(coefficients: np.ndarray) -> Arrays:
        table = 100 * variance_shares(impact, coefficients, horizon)
        _refuse_overflow(table, f"horizon={horizon}")
        crossing = table * between_series
        sent, received = crossing.sum(axis=1), crossing.sum(axis=2)
        measures = table, sent, received, sent - received, received.mean(axis=1)
        found: Arrays = {}
        for name, values in zip(_SPILLOVER_DIMS, measures, strict=True):
            found |= named_band(name, values, level)
        return found

    dims = {
        name + end: axes
        for name, axes in _SPILLOVER_DIMS.items()
        for end in ("", "_lower", "_upper")
    }
    found = over_time(draws, positions_in_time(draws.times, times), summary, dims)
    found = found.assign_coords(series=draws.names).assign_attrs(horizon=horizon, units="percent")
    return _labelled(found, draws, times, order, level)


def _cholesky_order(draws: Draws, order: Any) -> np.ndarray | None:
    if order is None:
        return None
    if isinstance(order, str) and order == "cholesky":
        return np.arange(len(draws.names))
    positions = positions_among(draws.names, order, "order")
    if len(positions) < len(draws.names):
        missing = np.delete(draws.names, positions).tolist()
        raise InputError(f"order must name every series once, and lacks {listed(missing)}")
    return positions


def _refuse_overflow(values: np.ndarray, asked: str) -> None:
    if not np.isfinite(values).all():
        raise NumericalError(
            f"{asked} is too far ahead: some draws of the coefficients are explosive, and their "
            "responses overflow. Ask for fewer steps."
        )


def _labelled(found: xr.Dataset, draws: Draws, times: Any, order: Any, level: float) -> xr.Dataset:
    if is_single(times) and not (isinstance(times, str) and times == EVERY_TIME):
        found = found.squeeze("time")
    shocks = "generalised" if order is None else "Cholesky"
    found = found.assign_coords(dict.fromkeys(PAIR, draws.names))
    return found.assign_attrs(shocks=shocks, level=level)
