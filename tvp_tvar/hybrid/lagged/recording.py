"""What is kept of a chain: sums over its draws, traces, and a few whole draws."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from tvp_tvar.hybrid.lagged.errors import cholesky
from tvp_tvar.hybrid.lagged.leading import leading_lag
from tvp_tvar.hybrid.lagged.model import FIRST_WALK, Design, State
from tvp_tvar.hybrid.lagged.signs import add_paths

Arrays = dict[str, np.ndarray]

_PROBES = 12


class Coefficients(NamedTuple):
    """One draw of A_t, as its time average and the two terms of its departure from that."""

    average: np.ndarray  # (N, P N)
    receivers: np.ndarray  # (walks,)
    columns: np.ndarray  # (walks,)
    walks: np.ndarray  # (walks, T)
    response: np.ndarray  # (N, R, T), whose cosines have no average

    @classmethod
    def of(cls, design: Design, state: State) -> "Coefficients":
        (receivers, columns), average, means = (
            state.changing,
            state.steady(design),
            state.walks.mean(axis=1),
        )
        average[receivers, columns] += means
        return cls(
            average, receivers, columns, state.walks - means[:, None], state.response(design)
        )


def empty_tally(design: Design) -> Arrays:
    """Return empty sums over draws, which add across chains."""
    (n_series, n_times), width = design.y.shape, len(design.x)
    return {
        "draws": np.zeros((), int),
        "average": np.zeros((2, n_series, width)),  # A_t's time average, and its square
        "departure": np.zeros((n_series, width, n_times), np.float32),
        # The chances that each pair's leading coefficient is positive, and negative: at each time
        # and, after the last, on average.
        "signs": np.zeros((n_series, n_series, 2, n_times + 1), np.float32),
        "departure_signs": np.zeros((n_series, n_series, 2, n_times), np.int32),
        "squared_change": np.zeros(n_times),
        "effects": np.zeros((n_series, len(design.z))),
    }


def record(tally: Arrays, design: Design, state: State, probed: tuple[np.ndarray, ...]) -> dict:
    """Add the draw to `tally`, and return the identified quantities that R-hat compares."""
    draw = Coefficients.of(design, state)
    squares = squared_change(design, state, draw)
    tally["draws"] += 1
    noise, covariance = diffuse_noise(design, state)
    variance = np.outer(state.omega.diagonal(), np.einsum("jpp->pj", covariance))
    tally["average"] += (draw.average - noise, (draw.average - noise) ** 2 + variance)
    tally["squared_change"] += squares.mean(axis=0)
    tally["effects"] += state.effects(design)
    walk_at = np.full(draw.average.shape, -1)
    walk_at[draw.receivers, draw.columns] = np.arange(len(draw.walks))
    lag, centre, sd = _one_lag_freed(draw.average, noise, covariance, state.omega.diagonal())
    parts = (centre, sd, draw.walks, draw.response, design.loadings)
    sums = (tally[name] for name in ("departure", "signs", "departure_signs"))
    add_paths(*sums, walk_at, lag, *(np.ascontiguousarray(part, np.float32) for part in parts))

    times, receivers, columns = probed
    is_probe = walk_at[receivers, columns] == np.arange(len(draw.walks))[:, None]
    departures = (draw.response[receivers, :, times] * design.loadings.T[columns]).sum(axis=1)
    departures += (draw.walks[:, times] * is_probe).sum(axis=0)
    return {
        "change_size": np.sqrt(squares[:, design.usable].mean()),
        "coefficient": draw.average[receivers, columns] + departures,
        "omega": state.omega[receivers, columns],
    }


def diffuse_noise(design: Design, state: State) -> tuple[np.ndarray, np.ndarray]:
    """Return D less its mean given all else, and the covariance (sender, P, P) among a sender's
    lags.

    For one receiver that covariance is multiplied by its entry of Omega.
    """
    (n_series, _), width = design.y.shape, len(design.x)
    prior, weighted = design.diffuse_precision / state.diffuse_scale**2, design.x * state.weights
    root = cholesky(weighted @ design.x.T + prior)
    inverse_root = lapack.dtrtri(root, lower=1)[0]
    residuals = design.y - state.walk_input(design) - state.on_inputs(design) @ design.inputs
    slope = state.dense[:, :width] @ prior - residuals @ weighted.T
    by_sender = inverse_root.T.reshape(design.lags, n_series, width).swapaxes(0, 1)
    return slope @ inverse_root.T @ inverse_root, by_sender @ by_sender.mT


def _one_lag_freed(
    average: np.ndarray, noise: np.ndarray, covariance: np.ndarray, error_variance: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each pair's likeliest leading lag; `average` with that lag at its mean; and its
    deviation.

    Given the pair's other lags, that one is normal. Averaging its exact chances takes far fewer
    draws than counting does. It is chosen without regard to the noise, or they would be biased.
    """
    n_series, precision = len(average), np.linalg.inv(covariance)
    average, noise = (part.reshape(n_series, -1, n_series) for part in (average, noise))
    lag, own = leading_lag(average - noise, axis=1), np.einsum("jpp->pj", precision)
    shift = (noise.transpose(2, 0, 1) @ precision).transpose(1, 2, 0) / own
    centre = average - shift * (lag[:, None] == np.arange(len(own))[:, None])
    sd = np.sqrt(error_variance[:, None] / own[lag, np.arange(n_series)])
    return lag, centre.reshape(n_series, -1), sd


def squared_change(design: Design, state: State, draw: Coefficients) -> np.ndarray:
    """Return the (N, T) square of what connections' departures add to a series, in error variances.

    A change in a series' own lags is no change of connection.
    """
    inputs = draw.walks * design.x[draw.columns] * ~design.own[draw.receivers, draw.columns, None]
    totals = np.eye(len(design.y))[:, draw.receivers] @ inputs
    recent, own = design.x[: len(totals)], (design.loadings.T[:, None] @ draw.response)[:, 0]
    totals += state.tensor(design) @ design.tensor_inputs - own * recent
    variance = state.omega.diagonal() * state.tail / (state.tail - 2)
    return totals**2 * design.usable / variance[:, None]


def probes(design: Design) -> tuple[np.ndarray, ...]:
    """Return the times, receivers and columns of the entries of A_t to trace, the same in every
    chain.

    They are at lag 1, for the pairs that least squares finds strongest: most others stay near 0.
    """
    n_series, n_times = design.y.shape
    y, x = design.y[:, design.usable], design.x[:n_series, design.usable]
    unexplained = y - x * ((y * x).sum(axis=1) / (x * x).sum(axis=1))[:, None]
    strength = np.abs(unexplained @ x.T) / np.linalg.norm(unexplained, axis=1)[:, None]
    strongest = np.argsort(-strength.ravel().round(6), kind="stable")[:_PROBES]
    times = np.linspace(0, n_times - 1, len(strongest)).astype(int)
    return times, *np.divmod(strongest, n_series)


def whole_draw(design: Design, state: State) -> dict[str, float | np.ndarray]:
    """Return the parameters at the last usable scan: all that a forecast needs."""
    last = np.flatnonzero(design.usable)[-1]
    walk = np.zeros(state.kind.shape, np.float32)
    walk[state.changing] = state.walks[:, last]
    return {
        "steady": state.steady(design).astype(np.float32),
        "walk": walk,
        "walk_kind": np.maximum(state.kind - FIRST_WALK, -1).astype(np.int8),
        "response": state.response(design)[..., last].copy(),
        "tensor_scale": state.tensor_scale,
        "omega": state.omega,
        "tail": state.tail,
        "diffuse_scale": state.diffuse_scale,
        "connected_share": state.connected_share,
    }
