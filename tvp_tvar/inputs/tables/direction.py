"""Seeing from a table's numbers that its series lie in the rows."""

from pathlib import Path

import numpy as np

from tvp_core.errors import InputError

_FEWEST_TO_JUDGE = 10
_SMOOTH = 0.25  # a correlation between neighbours
_FAR_LARGER = 30  # of variances: in raw fMRI that of the regions' levels is about 1,000 times


def check_direction(columns: list[np.ndarray], path: Path) -> None:
    numbers = [column for column in columns if np.isfinite(column).any()]
    rows = len(columns[0])
    if len(numbers) > rows + 1:
        sign = f"has {rows} rows and {len(numbers)} columns of numbers"
    # The first column may count the rows.
    elif len(numbers) < 2 or not (sign := sign_of_series_in_rows(np.column_stack(numbers[1:]))):
        return
    raise InputError(
        f"{path} {sign}, so it is likely transposed: time must run down the rows. "
        "Set `transpose` to true if each row is a series, or to false if each column is."
    )


def refuse_matrix(values: np.ndarray, place: object) -> None:
    """Refuse a square, symmetric table: it holds connections between regions, and not series."""
    if values.shape[0] != values.shape[1] or len(values) < 3 or not np.isfinite(values).any():
        return
    if np.ptp(values[np.isfinite(values)]) and np.allclose(values, values.T, 1e-4, equal_nan=True):
        raise InputError(
            f"{place} is square and symmetric, so it is a matrix of connections and not series. "
            "Matrices go to `group_test(matrices, network='correlation')`, to "
            "`tvp-tvar analyse --matrices`, or into the config's `group.matrices`."
        )


def sign_of_series_in_rows(values: np.ndarray) -> str:
    whole = np.isfinite(values)
    values = values[whole.any(axis=1)][:, whole[whole.any(axis=1)].all(axis=0)]
    if min(values.shape) < _FEWEST_TO_JUDGE or not values.any():
        return ""
    values = values / np.abs(values).max()
    row_means, column_means = values.mean(axis=1), values.mean(axis=0)
    # What is left without each series' level and the signal that all share, either way round.
    rest = values - row_means[:, None] - column_means + values.mean()
    along, down = np.mean(rest[:, 1:] * rest[:, :-1]), np.mean(rest[1:] * rest[:-1])
    if along > max(_SMOOTH, 4 / np.sqrt(rest.size)) * rest.var() and down < along / 2:
        return "is smooth along its rows but not down its columns"
    # Changes, since a level that all series share may wander far, but does so in small steps.
    if np.diff(row_means).var() > 2 * _FAR_LARGER * max(rest.var(), column_means.var()):
        return "has a level of its own in each row, and much the same in every column"
    by_chance = rest.var() / rest.shape[1]
    if _FAR_LARGER * row_means.var() < min(by_chance, column_means.var()):
        return "has rows of one mean, as if each had been standardised"
    return ""
