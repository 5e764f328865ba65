"""Faults of a table that would give false findings: wild scans, joined runs, copies and sums."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tvp_core.errors import InputError
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.wording import listed

# A jump is measured between this many scans on each side, in multiples of the usual difference.
_SIDE, _JUMP = 20, 2.5
_ENOUGH_SERIES = 50  # to see a jump in; more would only cost time
# Of the size that a direction would have among unrelated series. Rounding to a fiftieth of a
# standard deviation leaves less than this of a direction that was removed.
_COLLINEAR = 0.02
_EXACT = 1e-6
# A wild scan is this many robust standard deviations out in most series, and such scans are rare.
_WILD, _RARE = 10, 0.05


def wild_scans(values: np.ndarray, limit: float = _WILD) -> np.ndarray:
    """Mark the scans that lie far from the rest, such as those before a scanner settles.

    One would bend the drift and the scale of a run.

    Censored rows are NaN.
    """
    kept = np.isfinite(values).all(axis=1)
    wild = np.zeros(len(values), bool)
    if kept.any():
        wild[kept] = (np.abs(_in_usual_sizes(values[kept])) > limit).mean(axis=1) > 0.5
    return wild & (wild.sum() <= _RARE * kept.sum())


def wild_warning(wild: np.ndarray) -> str:
    if not wild.any():
        return ""
    return Caution(
        "wild_scans",
        f"In these scans most series are over {_WILD} standard deviations from their usual level, "
        f"so they were censored: {listed((np.flatnonzero(wild) + 1).tolist())}. Look at them: a "
        "scanner that had not settled, or a faulty image, is the usual cause.",
    )


def jumps(values: np.ndarray) -> list[int]:
    """Return the rows at which the series step to a new level. Censored rows are NaN.

    A step is sudden, unlike drift or the response to a task, and it lasts, unlike a spike.
    """
    rows = np.flatnonzero(np.isfinite(values).all(axis=1))
    if len(rows) <= 2 * _SIDE:
        return []
    half = _SIDE // 2  # mirrored at each end, so that a run as short as this shows too
    values = values[rows, :: max(1, values.shape[1] // _ENOUGH_SERIES)]
    values = np.pad(values, [(half, half), (0, 0)], "symmetric")
    levels = np.median(sliding_window_view(values, _SIDE, axis=0), axis=-1)
    lasting = _in_usual_sizes(levels[_SIDE:] - levels[:-_SIDE])
    sudden = _in_usual_sizes(np.diff(values, axis=0)[_SIDE - 1 : 1 - _SIDE])
    both = np.minimum(np.abs(sudden), np.abs(lasting)) * (sudden * lasting > 0)
    sizes = np.sqrt((both**2).mean(axis=1))
    # Beside a large step, an ordinary wobble would seem to last too.
    largest = sliding_window_view(np.pad(sizes, _SIDE), 2 * _SIDE + 1).max(axis=1)
    return rows[half : 1 - half][(sizes > _JUMP) & (sizes == largest)].tolist()


def jump_warning(values: np.ndarray) -> str:
    starts = jumps(values)
    if not starts:
        return ""
    pieces = (f"y[{a}:{b}]" for a, b in zip(["", *starts], [*starts, ""], strict=True))
    return Caution(
        "jumps",
        f"The series jump to a new level after {listed(starts)} scans, which can pass for "
        "connections or for change. If the table holds several runs, name them: "
        f"`analyse([{listed(list(pieces))}])` in Python, `--run-lengths` on the command line, or a "
        "source's `run_lengths`. If the head moved there, split the run in the same way.",
    )


def refuse_copies(series: np.ndarray, unexplained: np.ndarray, names: list[str]) -> None:
    """Refuse a series that is a copy of another, or that the regressors explain altogether.

    Both arrays are (scans, N): the z-scores, and what the regressors leave of them.
    """
    correlation = np.triu(np.abs(np.corrcoef(series.T)), 1)
    copies = np.argwhere(correlation > 1 - _EXACT**2)
    if len(copies):
        first, second = copies[0]
        raise InputError(f"series {names[second]!r} is a copy of {names[first]!r}; leave one out")
    explained = np.flatnonzero(unexplained.std(axis=0) < _EXACT)
    if len(explained):
        name = names[explained[0]]
        raise InputError(f"the regressors explain all of series {name!r}; leave it out")


def lost_dimensions(series: np.ndarray, freedom: int, filtered: bool) -> int:
    """Return how many of the series are sums of the others, but for rounding.

    `freedom` is in scans.

    With more series than scans any is such a sum, which lags can bear unless a filter adds to it.
    """
    n_series = series.shape[1]
    if n_series >= freedom and not filtered:
        return 0
    # Differences keep every exact relation, and part series that only share a trend.
    changes = np.diff(series, axis=0)
    sizes = np.linalg.svdvals(changes / changes.std(axis=0))[:freedom]
    # About the least that each singular value would be among unrelated series.
    unrelated = np.sqrt(max(n_series, freedom)) - np.sqrt(np.arange(1, len(sizes) + 1))
    rank = np.count_nonzero(sizes > np.maximum(_COLLINEAR * unrelated, _EXACT * sizes[0]))
    return n_series - int(rank) if rank < len(sizes) else 0


def _in_usual_sizes(steps: np.ndarray) -> np.ndarray:
    """Return values about their median, in their usual size.

    A series that mostly stands still has none, and gives 0.
    """
    steps = steps - np.median(steps, axis=0)
    usual = 1.4826 * np.median(np.abs(steps), axis=0)  # a normal's standard deviation
    return steps / np.where(usual > 0, usual, np.inf)
