"""The entries of a study, one run at a time, each with its subject."""

import pickle
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from operator import length_hint
from os import PathLike
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any
from weakref import finalize

import xarray as xr

from tvp_core.errors import InputError
from tvp_tvar.groups.matrices import is_matrix, matrix_in
from tvp_tvar.groups.people import UNNAMED, person_of
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.inputs.entities import name_entities
from tvp_tvar.shared.result import Result, load

# Subjects in order, or by name. Each is a result, a matrix or the path of one, or a list of those.
Results = Iterable[Any] | Mapping[Any, Any]
_MATRIX_SUFFIXES = {".tsv", ".csv", ".txt", ".gz", ".npy", ".mat", ".xlsx", ".1d"}


@dataclass(frozen=True)
class Entry:
    """One run of one subject."""

    subject: str
    name: str  # as it was given, before runs were grouped
    label: str  # what a message calls it
    content: Any  # a result, or a matrix
    again: Callable[[], Any] | None  # gives the content anew; None if only a generator had it


class Shelf:
    """A shelf keeps on disk the series that a generator gave, in case they are needed again."""

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None

    def keep(self, entry: Entry) -> Callable[[], Any]:
        """Return a function that gives the entry's result again, at least with its series."""
        if entry.again:
            return entry.again
        if self._file is None:
            self._file = TemporaryFile()  # noqa: SIM115
            finalize(self, self._file.close)
        start = self._file.seek(0, 2)
        pickle.dump((entry.content.data, entry.content.settings), self._file)
        return partial(self._fetch, start)

    def _fetch(self, start: int) -> Analysis:
        assert self._file is not None
        self._file.seek(start)
        data, settings = pickle.load(self._file)
        return Analysis(data=data, settings=settings, warnings=[])


def each_entry(results: Results) -> Iterator[Entry]:
    """Yield each run. Only one that was read from a file is held at a time."""
    is_single = isinstance(results, Result | str | PathLike | xr.Dataset) or is_matrix(results)
    if is_single or not isinstance(results, Iterable):
        raise InputError("a group test takes a list or mapping of results, one for each subject")
    named, seen = hasattr(results, "items"), dict[tuple[str, str], str]()
    for key, given in results.items() if hasattr(results, "items") else enumerate(results, 1):
        name = str(key) if named else f"{UNNAMED}{key}"
        several = isinstance(given, Iterable) and not isinstance(given, str | xr.Dataset)
        several = several and not is_matrix(given)
        runs, number = given if several else [given], 0
        stays = isinstance(results, Collection) and isinstance(runs, Collection)
        for number, run in enumerate(runs.values() if isinstance(runs, Mapping) else runs, 1):
            label = f"subject {name}" if length_hint(runs) == 1 else f"subject {name}, run {number}"
            is_path = isinstance(run, str | PathLike)
            if is_path and not named:
                label = f"{label} ({run})"
            content = _opened(run)
            subject, own_name, record = person_of(name), name, _own_record(run, content)
            # A result of the workflow knows its subject, so listed runs are not taken for several.
            if record and not (named or several):
                subject, own_name = record[0], "_".join(record)
                if (twin := seen.setdefault(record, label)) != label:
                    raise InputError(
                        f"{twin} and {label} are both the same run of subject {subject}. If they "
                        "are two people, give the results as a mapping with a name for each."
                    )
            again = partial(_opened, run) if stays or is_path else None
            yield Entry(subject, own_name, label, content, again)
        if not number:
            raise InputError(f"subject {name} has no runs")


def each_result(results: Results) -> Iterator[Entry]:
    """Yield each run, and refuse any that is not a result of `analyse`."""
    for entry in each_entry(results):
        require_result(entry)
        yield entry


def require_result(entry: Entry) -> None:
    """Refuse an entry that is not a result of `analyse`."""
    if not isinstance(entry.content, Analysis):
        kind = type(entry.content).__name__
        advice = ". A matrix is for network='correlation'" if is_matrix(entry.content) else ""
        raise InputError(f"{entry.label} must be a result of `analyse`, not a {kind}{advice}")


def _opened(run: Any) -> Any:
    if not isinstance(run, str | PathLike):
        return run
    path = Path(run).expanduser()
    return matrix_in(path) if path.suffix.lower() in _MATRIX_SUFFIXES else load(path)


def _own_record(run: Any, content: Any) -> tuple[str, str] | None:
    """Return the subject and the run that a result records, or that a matrix is named for."""
    if isinstance(content, Analysis) and "subject" in (about := content.data.attrs):
        parts = [str(about.get("run", id(content))), *about.get("conditions", [])]
        return about["subject"], "_".join(parts)
    if isinstance(run, str | PathLike) and is_matrix(content):
        stem = Path(run).name.partition(".")[0]
        if subject := name_entities(stem).get("sub"):
            return f"sub-{subject}", stem.removeprefix(f"sub-{subject}_")
    return None
