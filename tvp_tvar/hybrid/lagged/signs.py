"""Tallying one draw of A_t pair by pair, without ever holding all of it."""

import numpy as np

from tvp_tvar.hybrid.lagged.compiler import compiled, inlined
from tvp_tvar.hybrid.lagged.leading import SMALLEST
from tvp_tvar.hybrid.lagged.sparse import add

_ZERO, _HALF, _ONE, _SURE, _SMALLEST = np.array([0, 0.5, 1, 6, SMALLEST], np.float32)
# Abramowitz and Stegun's 26.2.19, highest power first. Unlike erf, it runs on whole vectors.
_TERMS = tuple(
    map(np.float32, [5.383e-6, 4.88906e-5, 3.80036e-5, 3.2776263e-3, 0.0211410061, 0.049867347, 1])
)


@compiled
def add_paths(
    sums: np.ndarray,
    signs: np.ndarray,
    departure_signs: np.ndarray,
    walk_at: np.ndarray,
    freed: np.ndarray,
    average: np.ndarray,
    sd: np.ndarray,
    walks: np.ndarray,
    response: np.ndarray,
    loadings: np.ndarray,
) -> None:
    """Add the departures to `sums`, and the signs of the leading ones to `departure_signs`.

    `signs` gets those of the leading coefficients as chances: each pair's lag `freed` is normal,
    about its value here and with the deviation `sd`.
    """
    n_series, width, n_times = sums.shape
    others, departure = np.empty((2, n_times + 1), np.float32), np.empty((2, n_times), np.float32)
    path, free = np.empty(n_times + 1, np.float32), np.empty(n_times + 1, np.float32)
    for i in range(n_series):
        for j in range(n_series):
            others[:], departure[:], free[:] = _ZERO, _ZERO, average[i, freed[i, j] * n_series + j]
            for lag in range(width // n_series):
                c, weight = lag * n_series + j, np.float32(1 / (lag + 1))
                path[:] = _ZERO
                for r in range(len(loadings) if lag == 0 else 0):
                    add(path[:-1], loadings[r, j], response[i, r])
                if walk_at[i, c] >= 0:
                    add(path[:-1], _ONE, walks[walk_at[i, c]])
                if lag == 0 or walk_at[i, c] >= 0:
                    add(sums[i, c], _ONE, path)
                    _lead(departure, weight, _ZERO, path)
                if lag == freed[i, j]:
                    add(free, _ONE, path)
                else:
                    _lead(others, np.float32(freed[i, j] + 1) * weight, average[i, c], path)
            _add_chances(signs[i, j], free, _ONE / sd[i, j], others)
            for t in range(n_times):
                departure_signs[i, j, 0, t] += np.int32(departure[0, t] > _SMALLEST)
                departure_signs[i, j, 1, t] += np.int32(departure[0, t] < -_SMALLEST)


@inlined
def _lead(leading: np.ndarray, weight: float, level: float, path: np.ndarray) -> None:
    """Find the leading lag one lag at a time, keeping the value and the weighted size of the leader
    so far.
    """
    for t in range(leading.shape[1]):
        value, size = level + path[t], abs(level + path[t]) * weight
        kept, largest = leading[0, t], leading[1, t]
        leading[0, t] = value if size > largest else kept
        leading[1, t] = size if size > largest else largest


@inlined
def _add_chances(chances: np.ndarray, free: np.ndarray, scale: float, others: np.ndarray) -> None:
    """Add a pair's chances of each sign to their sums.

    The free lag leads where it is larger than the rival's size, and else the rival does.
    """
    for t in range(len(free)):
        mean, rival, size = free[t], others[0, t], others[1, t]
        beaten = _normal_cdf((size - mean) * scale) - _normal_cdf((-size - mean) * scale)
        size = size if size > _SMALLEST else _SMALLEST
        chances[0, t] += _normal_cdf((mean - size) * scale) + (
            beaten if rival > _SMALLEST else _ZERO
        )
        chances[1, t] += _normal_cdf((-mean - size) * scale) + (
            beaten if rival < -_SMALLEST else _ZERO
        )


@inlined
def _normal_cdf(z: float) -> float:
    size, total = abs(z) if abs(z) < _SURE else _SURE, _ZERO
    for k in range(len(_TERMS)):
        total = total * size + _TERMS[k]
    for _ in range(4):
        total *= total
    return _ONE - _HALF / total if z > 0 else _HALF / total
