"""What is kept of a chain: sums over its draws, traces, and a few whole draws."""

from typing import NamedTuple

import numpy as np

from tvp_tvar.hybrid.compiler import compiled, inlined
from tvp_tvar.hybrid.model import FIRST_WALK, Design, State

Arrays = dict[str, np.ndarray]

# The smallest coefficient, or change in one, that counts between series of unit variance.
SMALLEST = 0.02
_PROBES = 12


class Coefficients(NamedTuple):
    """One draw of A_t, as its time average and the two terms of its departure from that."""

    average: np.ndarray  # (N, P N)
    receivers: np.ndarray  # (walks,)
    columns: np.ndarray  # (walks,)
    walks: np.ndarray  # (walks, T)
    response: np.ndarray  # (components that are on, N, T)
    patterns: np.ndarray  # (components that are on, P N)

    @classmethod
    def of(cls, state: State) -> "Coefficients":
        on, (receivers, columns) = state.response_kind > 0, state.changing
        response, patterns = state.response[on], state.patterns[on]
        walk_means, response_means = state.walks.mean(axis=1), response.mean(axis=2)
        average = state.steady + response_means.T @ patterns
        average[receivers, columns] += walk_means
        walks, response = state.walks - walk_means[:, None], response - response_means[..., None]
        return cls(average, receivers, columns, walks, response, patterns)


def empty_tally(design: Design) -> Arrays:
    """Sums over draws, which add across chains."""
    (n_series, n_times), width = design.y.shape, len(design.x)
    return {
        "draws": np.zeros((), int),
        "average": np.zeros((2, n_series, width)),  # A_t's time average, and its square
        "departure": np.zeros((n_series, width, n_times), np.float32),
        # The draws in which each pair's leading coefficient is positive, and negative.
        "average_signs": np.zeros((2, n_series, n_series, 1), np.int32),
        "signs": np.zeros((2, n_series, n_series, n_times), np.int32),
        "departure_signs": np.zeros((2, n_series, n_series, n_times), np.int32),
        "squared_change": np.zeros(n_times),
        "effects": np.zeros((n_series, len(design.z))),
    }


def record(tally: Arrays, design: Design, state: State, probed: tuple[np.ndarray, ...]) -> dict:
    """Add the draw to `tally`, and return the identified quantities that R-hat compares."""
    draw = Coefficients.of(state)
    squares = squared_change(design, state, draw)
    tally["draws"] += 1
    tally["average"] += (draw.average, draw.average**2)
    tally["squared_change"] += squares
    tally["effects"] += state.dense[:, len(design.x) :]
    walk_at = np.full(draw.average.shape, -1)
    walk_at[draw.receivers, draw.columns] = np.arange(len(draw.walks))
    _add_paths(
        *(tally[name] for name in ("departure", "average_signs", "signs", "departure_signs")),
        walk_at,
        *(part.astype(np.float32) for part in (draw.average, *draw[3:])),
    )

    times, receivers, columns = probed
    is_probe = walk_at[receivers, columns] == np.arange(len(draw.walks))[:, None]
    departures = (draw.response[:, receivers, times] * draw.patterns[:, columns]).sum(axis=0)
    departures += (draw.walks[:, times] * is_probe).sum(axis=0)
    return {
        "change_size": change_size(design, squares),
        "coefficient": draw.average[receivers, columns] + departures,
        "omega": state.omega[receivers, columns],
    }


def squared_change(design: Design, state: State, draw: Coefficients) -> np.ndarray:
    """(T,): the square of what connections' departures add to a series, in error variances.

    It is averaged over the receivers. A change in a series' own lags is no change of connection.
    """
    inputs = draw.walks * design.x[draw.columns] * ~design.own[draw.receivers, draw.columns, None]
    totals = np.eye(len(design.y))[:, draw.receivers] @ inputs
    for response, pattern in zip(draw.response, draw.patterns, strict=True):
        totals += response * ((pattern * ~design.own) @ design.x)
    variance = state.omega.diagonal() * state.tail / (state.tail - 2)
    return (1 / variance) @ totals**2 / len(totals) * design.usable


def change_size(design: Design, squares: np.ndarray) -> float:
    """The root of the mean of `squared_change` over the run."""
    return float(np.sqrt(squares.sum() / design.usable.sum()))


def probes(design: Design) -> tuple[np.ndarray, ...]:
    """The times, receivers and columns of the entries of A_t to trace, the same in every chain.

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
    """The parameters at the last usable scan: all that a forecast needs."""
    last = np.flatnonzero(design.usable)[-1]
    walk = np.zeros(state.kind.shape, np.float32)
    walk[state.changing] = state.walks[:, last]
    return {
        "steady": state.steady.astype(np.float32),
        "walk": walk,
        "walk_kind": np.maximum(state.kind - FIRST_WALK, -1).astype(np.int8),
        "response_kind": state.response_kind.copy(),
        "response": state.response[..., last].copy(),
        "pattern": state.patterns,
        "omega": state.omega,
        "tail": state.tail,
        "diffuse_scale": state.diffuse_scale,
        "connected_share": state.connected_share,
    }


@compiled
def _add_paths(
    sums: np.ndarray,
    average_signs: np.ndarray,
    signs: np.ndarray,
    departure_signs: np.ndarray,
    walk_at: np.ndarray,
    average: np.ndarray,
    walks: np.ndarray,
    response: np.ndarray,
    patterns: np.ndarray,
) -> None:
    """Tally A_t pair by pair, without ever holding all of it."""
    n_series, width, n_times = sums.shape
    lags = width // n_series
    departure, leading = np.empty((lags, n_times), np.float32), np.empty((2, n_times), np.float32)
    zeros, still = np.zeros(lags, np.float32), np.zeros((lags, 1), np.float32)
    for i in range(n_series):
        for j in range(n_series):
            level, moves = average[i, j::n_series], len(patterns) > 0
            sign = _count(average_signs, i, j, level, still, leading)
            for lag in range(lags):
                moves |= walk_at[i, lag * n_series + j] >= 0
            if not moves:
                for t in range(n_times if sign else 0):
                    signs[int(sign < 0), i, j, t] += 1
                continue
            for lag in range(lags):
                c = lag * n_series + j
                path, total = departure[lag], sums[i, c]
                path[:] = 0
                if walk_at[i, c] >= 0:
                    _add(path, np.float32(1), walks[walk_at[i, c]])
                for r in range(len(patterns)):
                    _add(path, patterns[r, c], response[r, i])
                _add(total, np.float32(1), path)
            _count(signs, i, j, level, departure, leading)
            _count(departure_signs, i, j, zeros, departure, leading)


@inlined
def _add(total: np.ndarray, factor: float, values: np.ndarray) -> None:
    for t in range(len(total)):
        total[t] += factor * values[t]


@inlined
def _count(
    counts: np.ndarray, i: int, j: int, level: np.ndarray, paths: np.ndarray, leading: np.ndarray
) -> int:
    """Count the sign of the leading lag of `level + paths` at each t, and return the first.

    The leading lag has the largest coefficient once each is divided by its lag. One sign a draw
    keeps a wide posterior centred on zero near a half, however many lags there are.
    """
    value, size, n_times = leading[0], leading[1], paths.shape[1]
    for lag in range(len(paths)):
        weight, offset = np.float32(1 / (lag + 1)), level[lag]
        for t in range(n_times):
            new = offset + paths[lag, t]
            leads = (lag == 0) | (abs(new) * weight > size[t])
            value[t], size[t] = (
                (new if leads else value[t]),
                (abs(new) * weight if leads else size[t]),
            )
    limit = np.float32(SMALLEST)
    for t in range(n_times):
        counts[0, i, j, t] += value[t] > limit
        counts[1, i, j, t] += value[t] < -limit
    return int(value[0] > limit) - int(value[0] < -limit)
