"""What is kept of a chain: sums over its draws, traces, and a few whole draws."""

import numpy as np

from tvp_tvar.hybrid.model import FIRST_WALK, Design, State

Arrays = dict[str, np.ndarray]

# The smallest coefficient that counts as a connection, between series of unit variance.
SMALLEST = 0.02
_PROBES = 12


def empty_tally(design: Design) -> Arrays:
    """Sums that add across chains. `add_draw` says what each is."""
    (n_series, n_times), width = design.y.shape, len(design.x)
    return {
        "draws": np.zeros((), int),
        "average": np.zeros((2, n_series, width)),
        "departure": np.zeros((n_series, width, n_times), np.float32),
        "lasting_signs": np.zeros((2, n_series, n_series), np.int32),
        "sign_changes": np.zeros((2, n_series, n_series, n_times), np.int32),
        "changing": np.zeros((n_series, n_series), np.int32),
        "squared_change": np.zeros(n_times),
        "effects": np.zeros((n_series, len(design.z))),
    }


def add_draw(tally: Arrays, design: Design, state: State) -> None:
    n_series, n_times = design.y.shape
    average, departures = about_average(state)
    receivers, columns = state.changing
    tally["draws"] += 1
    tally["average"] += (average, average**2)
    tally["departure"][receivers, columns] += departures
    tally["squared_change"] += squared_change(design, state)
    tally["effects"] += state.dense[:, len(design.x) :]

    # Most pairs have one sign throughout, so only the others' differences are counted by time.
    by_lag = average.reshape(n_series, -1, n_series).transpose(0, 2, 1)
    lasting = signs(by_lag)
    pairs, pair_of = np.unique(receivers * n_series + columns % n_series, return_inverse=True)
    receivers, senders = np.divmod(pairs, n_series)
    paths = np.repeat(by_lag[receivers, senders, None], n_times, axis=1)
    paths[pair_of, :, columns // n_series] += departures
    tally["lasting_signs"] += lasting
    tally["sign_changes"][:, receivers, senders] += (
        signs(paths) - lasting[:, receivers, senders, None]
    )
    tally["changing"][receivers, senders] += 1


def signs(coefficients: np.ndarray) -> np.ndarray:
    """(2, ...): is the leading coefficient of (..., lag) above SMALLEST; is it below -SMALLEST?

    The leading lag has the largest coefficient once each is divided by its lag. One sign a draw
    keeps a wide posterior centred on zero near a half, however many lags there are.
    """
    lags = np.arange(1, coefficients.shape[-1] + 1)
    leading = (np.abs(coefficients) / lags).argmax(axis=-1)[..., None]
    value = np.take_along_axis(coefficients, leading, axis=-1)[..., 0]
    return np.array([value > SMALLEST, value < -SMALLEST], np.int32)


def about_average(state: State) -> tuple[np.ndarray, np.ndarray]:
    """A_t's time average (N, P N), and the departures from it of the entries that change."""
    average, offsets = state.steady, state.walks.mean(axis=1)
    average[state.changing] += offsets
    return average, state.walks - offsets[:, None]


def squared_change(design: Design, state: State) -> np.ndarray:
    """(T,): the square of what connections' departures add to a series, in error variances.

    It is averaged over the receivers. A change in a series' own lags is no change of connection.
    """
    receivers, columns = state.changing
    inputs = about_average(state)[1] * design.x[columns] * ~design.own[receivers, columns, None]
    totals = np.eye(len(design.y))[:, receivers] @ inputs
    variance = state.omega.diagonal() * state.tail / (state.tail - 2)
    return (1 / variance) @ totals**2 / len(totals) * design.usable


def change_size(design: Design, state: State) -> float:
    """The root mean square of that over the run."""
    return float(np.sqrt(squared_change(design, state).sum() / design.usable.sum()))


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


def trace_point(
    design: Design, state: State, deviance: float, probed: tuple[np.ndarray, ...]
) -> dict[str, float | np.ndarray]:
    """Identified quantities, which R-hat compares between chains."""
    times, receivers, columns = probed
    walkers, walk_columns = state.changing
    is_probe = (walkers[:, None] == receivers) & (walk_columns[:, None] == columns)
    return {
        "deviance": deviance,
        "change_size": change_size(design, state),
        "coefficient": state.steady[receivers, columns] + (state.walks[:, times] * is_probe).sum(0),
        "omega": state.omega[receivers, columns],
    }


def whole_draw(design: Design, state: State) -> dict[str, float | np.ndarray]:
    """All that a forecast from the last usable scan needs."""
    walk = np.zeros(state.kind.shape, np.float32)
    walk[state.changing] = state.walks[:, np.flatnonzero(design.usable)[-1]]
    return {
        "steady": state.steady.astype(np.float32),
        "walk": walk,
        "walk_kind": np.maximum(state.kind - FIRST_WALK, -1).astype(np.int8),
        "omega": state.omega,
        "tail": state.tail,
        "diffuse_scale": state.diffuse_scale,
        "connected_share": state.connected_share,
    }
