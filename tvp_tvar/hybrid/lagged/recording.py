"""What is kept of a chain: sums over its draws, traces, and a few whole draws."""

from typing import NamedTuple

import numpy as np

from tvp_tvar.hybrid.lagged.compiler import compiled, inlined
from tvp_tvar.hybrid.lagged.leading import SMALLEST
from tvp_tvar.hybrid.lagged.model import FIRST_WALK, Design, State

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
    """Sums over draws, which add across chains."""
    (n_series, n_times), width = design.y.shape, len(design.x)
    return {
        "draws": np.zeros((), int),
        "average": np.zeros((2, n_series, width)),  # A_t's time average, and its square
        "departure": np.zeros((n_series, width, n_times), np.float32),
        # The draws in which each pair's leading coefficient is positive, and negative.
        "average_signs": np.zeros((n_series, n_series, 2, 1), np.int32),
        "signs": np.zeros((n_series, n_series, 2, n_times), np.int32),
        "departure_signs": np.zeros((n_series, n_series, 2, n_times), np.int32),
        "squared_change": np.zeros(n_times),
        "effects": np.zeros((n_series, len(design.z))),
    }


def record(tally: Arrays, design: Design, state: State, probed: tuple[np.ndarray, ...]) -> dict:
    """Add the draw to `tally`, and return the identified quantities that R-hat compares."""
    draw = Coefficients.of(design, state)
    squares = squared_change(design, state, draw)
    tally["draws"] += 1
    tally["average"] += (draw.average, draw.average**2)
    tally["squared_change"] += squares.mean(axis=0)
    tally["effects"] += state.effects(design)
    walk_at = np.full(draw.average.shape, -1)
    walk_at[draw.receivers, draw.columns] = np.arange(len(draw.walks))
    _add_paths(
        *(tally[name] for name in ("departure", "average_signs", "signs", "departure_signs")),
        walk_at,
        *(
            part.astype(np.float32)
            for part in (draw.average, draw.walks, draw.response, design.loadings)
        ),
    )

    times, receivers, columns = probed
    is_probe = walk_at[receivers, columns] == np.arange(len(draw.walks))[:, None]
    departures = (draw.response[receivers, :, times] * design.loadings.T[columns]).sum(axis=1)
    departures += (draw.walks[:, times] * is_probe).sum(axis=0)
    return {
        "change_size": np.sqrt(squares[:, design.usable].mean()),
        "coefficient": draw.average[receivers, columns] + departures,
        "omega": state.omega[receivers, columns],
    }


def squared_change(design: Design, state: State, draw: Coefficients) -> np.ndarray:
    """(N, T): the square of what connections' departures add to a series, in error variances.

    A change in a series' own lags is no change of connection.
    """
    inputs = draw.walks * design.x[draw.columns] * ~design.own[draw.receivers, draw.columns, None]
    totals = np.eye(len(design.y))[:, draw.receivers] @ inputs
    recent, own = design.x[: len(totals)], (design.loadings.T[:, None] @ draw.response)[:, 0]
    totals += state.tensor(design) @ design.tensor_inputs - own * recent
    variance = state.omega.diagonal() * state.tail / (state.tail - 2)
    return totals**2 * design.usable / variance[:, None]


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
    loadings: np.ndarray,
) -> None:
    """Tally A_t pair by pair, without ever holding all of it."""
    n_series, width, n_times = sums.shape
    lags = width // n_series
    total, departure = np.empty((2, n_times), np.float32), np.empty((2, n_times), np.float32)
    path, steady = np.empty(n_times, np.float32), np.empty((2, 1), np.float32)
    for i in range(n_series):
        for j in range(n_series):
            total[:], departure[:], steady[:] = 0, 0, 0
            for lag in range(lags):
                c, weight = lag * n_series + j, np.float32(1 / (lag + 1))
                path[:] = 0
                _lead(steady, weight, average[i, c], path)
                for r in range(len(loadings) if lag == 0 else 0):
                    _add(path, loadings[r, j], response[i, r])
                if walk_at[i, c] >= 0:
                    _add(path, np.float32(1), walks[walk_at[i, c]])
                if lag == 0 or walk_at[i, c] >= 0:
                    _add(sums[i, c], np.float32(1), path)
                    _lead(departure, weight, np.float32(0), path)
                _lead(total, weight, average[i, c], path)
            _count(average_signs[i, j], steady)
            _count(signs[i, j], total)
            _count(departure_signs[i, j], departure)


@inlined
def _add(total: np.ndarray, factor: float, values: np.ndarray) -> None:
    for t in range(len(total)):
        total[t] += factor * values[t]


@inlined
def _lead(leading: np.ndarray, weight: float, level: float, path: np.ndarray) -> None:
    """Keep at each t the value and the size of the leading lag so far.

    The leading lag has the largest coefficient once each is divided by its lag. One sign a draw
    keeps a wide posterior centred on zero near a half, however many lags there are.
    """
    for t in range(leading.shape[1]):
        value, size = level + path[t], abs(level + path[t]) * weight
        kept, largest = leading[0, t], leading[1, t]
        leading[0, t] = value if size > largest else kept
        leading[1, t] = size if size > largest else largest


@inlined
def _count(counts: np.ndarray, leading: np.ndarray) -> None:
    for t in range(counts.shape[1]):
        counts[0, t] += np.int32(leading[0, t] > np.float32(SMALLEST))
        counts[1, t] += np.int32(leading[0, t] < np.float32(-SMALLEST))
