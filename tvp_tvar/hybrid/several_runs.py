"""One table or a list of runs, as checked runs that have the same regions and share no scan."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.checked import CheckedRun, checked_run, runs_in
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.wording import listed

# Runs are compared by the rises and falls of a few series, in stretches of about this many bits.
_SERIES_COMPARED, _BITS = 16, 256


def checked_runs(
    y: Any, censor: Any = None, regressors: Any = None, confounds: Any = None
) -> list[CheckedRun]:
    """Check each run, and order its regions as the first run's.

    A region that is empty in any run is left out of all, and so is a run that only repeats others.
    """
    given = _by_run(y, censor=censor, regressors=regressors, confounds=confounds)
    runs: list[CheckedRun] = []
    for number, (table, mask, signals, nuisance) in enumerate(given, 1):
        with naming_run(number, len(given)):
            runs.append(checked_run(table, mask, signals, nuisance, allow_empty=True))
            _refuse_other_regions(runs[-1].all_names, runs[0].all_names)
    names = [name for name in runs[0].names if all(name in run.names for run in runs)]
    if len(names) < 2:
        raise InputError("fewer than two regions have values in every run")
    return _without_copies([_with_regions(run, names) for run in runs])


@contextmanager
def naming_run(number: int, count: int) -> Iterator[str]:
    """Have an error say which of several runs is meant, and yield those words."""
    place = f"run {number}: " if count > 1 else ""
    try:
        yield place
    except InputError as error:
        raise InputError(f"{place}{error}") from None


def is_list_of_runs(y: Any) -> bool:
    """Tell a list of tables from one table that is given as a list of rows."""
    return isinstance(y, list | tuple) and any(map(_is_table, y))


def repeats(whole: np.ndarray, part: np.ndarray) -> bool:
    """Tell whether most scans of `part` are also in `whole`, at whatever level and scale."""
    stretches = _stretches(part)
    return len(stretches) > 0 and len(stretches & _stretches(whole)) > len(stretches) / 2


def _stretches(values: np.ndarray) -> set[bytes]:
    """Return the pattern of rises and falls in each stretch of uncensored scans."""
    known = values[np.isfinite(values).all(axis=1), :_SERIES_COMPARED]
    rises = np.diff(known, axis=0) > 0
    length = -(-_BITS // rises.shape[1])
    return {rises[start : start + length].tobytes() for start in range(len(rises) - length + 1)}


def _without_copies(runs: list[CheckedRun]) -> list[CheckedRun]:
    """Drop a run that is the others end to end, as XCP-D writes one, and refuse any other copy."""
    for number, run in enumerate(runs, 1):
        others = {n: other for n, other in enumerate(runs, 1) if n != number}
        within = [n for n, other in others.items() if repeats(run.values, other.values)]
        if len(within) > 1 and sum(len(others[n].values) for n in within) == len(run.values):
            text = f"Run {number} was left out: it holds the runs {listed(within)} end to end."
            first, *rest = others.values()
            noted = replace(first, notes=[*first.notes, Caution("copied_run", text)])
            return _without_copies([noted, *rest])
    for number, run in enumerate(runs, 1):
        for earlier in (other.values for other in runs[: number - 1]):
            same = np.array_equal(earlier, run.values, equal_nan=True)
            if same or repeats(earlier, run.values) or repeats(run.values, earlier):
                raise InputError(
                    f"run {number}: it is a copy of an earlier run, in whole or part, whose "
                    "evidence would count twice"
                )
    return runs


def _by_run(y: Any, **companions: Any) -> list[tuple[Any, ...]]:
    """Return, for each run, its table and then each of its companions."""
    if not is_list_of_runs(y):
        return runs_in(y, **companions)
    for name, given in companions.items():
        if given is not None and not (isinstance(given, list | tuple) and len(given) == len(y)):
            raise InputError(
                f"y is a list of {len(y)} runs, so {name} must be a list with an entry for each; "
                "an entry may be None"
            )
    runs = []
    for index, table in enumerate(y):
        own = {name: given and given[index] for name, given in companions.items()}
        runs += runs_in(table, **own)
    return runs


def _is_table(part: Any) -> bool:
    """Tell a table from a row of numbers."""
    if isinstance(part, list | tuple):
        return len(part) > 0 and isinstance(part[0], list | tuple | np.ndarray)
    return getattr(part, "ndim", 0) > 1 or hasattr(part, "data_vars") or isinstance(part, dict)


def _refuse_other_regions(names: list[str], first: list[str]) -> None:
    differences = {"lacks": set(first) - set(names), "also has": set(names) - set(first)}
    words = [f"{verb} {listed(sorted(some))}" for verb, some in differences.items() if some]
    if words:
        raise InputError(f"its series are not those of run 1: it {' and '.join(words)}")


def _with_regions(run: CheckedRun, names: list[str]) -> CheckedRun:
    places = {name: place for place, name in enumerate(run.names)}
    return replace(run, names=names, values=run.values[:, [places[name] for name in names]])
