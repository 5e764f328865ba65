"""What the hybrid analysis fits, and what its exported files are called. Imports stay light."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from tvp_core.errors import InputError
from tvp_tvar.inputs.entities import name_entities
from workflow_scripts.sources.dataset import Dataset, identity

# Runs that differ only in these are repeats; a session or a task may be a condition to compare.
_REPEATS = ("run", "dir")


def fits_of(datasets: Mapping[str, Dataset], join_runs: bool | list[str]) -> dict[str, Dataset]:
    """Return the data sets, with a subject's runs as one if they differ only in `join_runs`'
    entities.
    """
    if not join_runs:
        return dict(datasets)
    over, together = _REPEATS if join_runs is True else join_runs, defaultdict(list)
    for dataset in datasets.values():
        shared = {key: value for key, value in _entities(dataset).items() if key not in over}
        together[tuple(({"sub": dataset.subject} | shared).items())].append(dataset)
    fits = [_joined(dict(key), runs) if runs[1:] else runs[0] for key, runs in together.items()]
    for fit in fits:
        if "joined" in fit.options and fit.id in datasets:
            raise InputError(f"data.join_runs: the name {fit.id} is taken by a data set; rename it")
    return {fit.id: fit for fit in fits}


def matrix_stems(fits: Iterable[Dataset]) -> dict[str, str]:
    """Return each fit's id by the start of its matrices' paths, in BIDS's letters, digits and +."""
    stems: dict[str, str] = {}
    people: dict[str, str] = {}
    for fit in fits:
        if fit.subject not in people:
            people[fit.subject] = _unused(_label(fit.subject), set(people.values()))
        entities = {"sub": people[fit.subject]} | _entities(fit)
        parts = [f"{_label(key)}-{_label(value)}" for key, value in entities.items()]
        # These say what a series is, and each matrix has its own.
        parts = [part for part in parts if not part.startswith(("stat-", "meas-"))]
        folders = [part for part in parts if part.startswith(("sub-", "ses-"))]
        stems[_unused("/".join([*folders, "func", "_".join(parts)]), stems)] = fit.id
    return stems


def _entities(dataset: Dataset) -> dict[str, str]:
    """Return a run's entities besides the subject.

    A label that is not made of entities is the run's.
    """
    if re.fullmatch(r"([a-z]+-[^_]+_)+", f"{dataset.run}_"):
        return name_entities(dataset.run)
    return {} if "joined" in dataset.options else {"run": dataset.run}


def _joined(entities: dict[str, str], runs: list[Dataset]) -> Dataset:
    who = identity(entities)
    return replace(
        runs[0],
        id=f"{who['id']}_runs-all",
        run=who["run"] if len(entities) > 1 else "all",
        label=f"{who['label']}, {len(runs)} runs together",
        rows=sum(run.rows for run in runs),
        synthetic=any(run.synthetic for run in runs),
        options={"joined": [run.id for run in runs]},
    )


def _label(text: str) -> str:
    return re.sub("[^A-Za-z0-9+]", "", text)[:100] or "x"


def _unused(name: str, taken: Iterable[str]) -> str:
    """Return a form of the label that is not yet taken.

    Labels that differed only in what BIDS forbids must still differ, on any file system.
    """
    taken = {other.lower() for other in taken}
    while name.lower() in taken:
        name += "x"
    return name
