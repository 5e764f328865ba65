"""Which runs are whose, and whether they can be tested together. It needs no fit."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.groups.participants import GroupDesign, design_of
from tvp_tvar.groups.pooling import refuse_other_regions, refuse_other_timing, refuse_other_trs
from tvp_tvar.groups.subjects import person_of
from tvp_tvar.inputs.entities import without_zeros
from tvp_tvar.shared.wording import listed
from workflow_scripts.common.files import read_json
from workflow_scripts.group.planning import questions

Runs = dict[str, list[str]]  # the data sets of each subject
_FACTS = ("subject", "run", "rows", "tr", "synthetic")


@dataclass(frozen=True)
class Study:
    runs: Runs
    conditions: list[Runs]  # two or none, of the subjects who have both
    stimuli: dict[str, Runs]  # by the label of the runs that follow each
    designs: dict[tuple[bool, str | None], GroupDesign]  # by whether paired, and by column
    places: dict[str, list[float]]  # of each region; empty unless all are known
    synthetic: bool
    warnings: list[str]


def read_study(
    info: list[Path], options: dict[str, Any], lags: int, participants: Path | None
) -> Study:
    about, regions, places = {}, {}, dict[str, list[float]]()
    for path in info:
        full = read_json(path)
        about[path.stem] = {key: full[key] for key in _FACTS}
        regions[path.stem] = [region["name"] for region in full["regions"]]
        if not places and all(region["x"] is not None for region in full["regions"]):
            places = {r["name"]: [r[axis] for axis in "xyz"] for r in full["regions"]}
    refuse_other_regions(regions)
    if lags:
        refuse_other_trs({dataset: facts["tr"] for dataset, facts in about.items()})

    runs, warnings = _by_subject(about, about), list[str]()
    conditions = _conditions(about, options["conditions"])
    if conditions and (unpaired := [subject for subject in runs if subject not in conditions[0]]):
        warnings.append(f"Not in the paired test, for lack of a condition: {listed(unpaired)}.")
    stimuli = _stimuli(about) if options["shared_stimulus"] else {}
    if stimuli and (lone := [name for name, facts in about.items() if facts["run"] not in stimuli]):
        warnings.append(
            f"Not tested for shared change, as no other subject has such a run: {listed(lone)}."
        )
    columns, designs = (options["adjust"], options["categories"]), {}
    for _, paired, by, _ in questions(options, 0):
        subjects = list(conditions[0] if paired else runs)
        designs[paired, by] = design_of(subjects, participants, by, *columns)
    synthetic = any(facts["synthetic"] for facts in about.values())
    return Study(runs, conditions, stimuli, designs, places, synthetic, warnings)


main = read_study  # as a job of its own, it refuses a study before its fits are waited for


def _by_subject(datasets: Iterable[str], about: dict[str, Any]) -> Runs:
    runs = defaultdict(list)
    for dataset in datasets:
        runs[person_of(about[dataset]["subject"])].append(dataset)
    return dict(runs)


def _conditions(about: dict[str, Any], names: list[str]) -> list[Runs]:
    if not names:
        return []
    first, second = (
        [dataset for dataset, facts in about.items() if _parts(name) <= _parts(facts["run"])]
        for name in names
    )
    if both := sorted(set(first) & set(second)):
        raise InputError(f"group.conditions: these runs are in both: {listed(both)}")
    conditions = [_by_subject(datasets, about) for datasets in (first, second)]
    paired = [subject for subject in conditions[0] if subject in conditions[1]]
    if len(paired) < 2:
        labels = sorted({facts["run"] for facts in about.values()})
        raise InputError(
            f"group.conditions: fewer than two subjects have both {names[0]} and {names[1]}. A "
            f"condition is a run's label or a part of it, and the labels are {listed(labels)}."
        )
    return [{subject: runs[subject] for subject in paired} for runs in conditions]


def _parts(label: str) -> set[tuple[str, str]]:
    """Of a label such as ses-1_task-rest. A bare value is the number of the run."""
    parts = (
        part.partition("-") if "-" in part else ("run", "-", part) for part in label.split("_")
    )
    return {(key, without_zeros(value)) for key, _, value in parts}


def _stimuli(about: dict[str, Any]) -> dict[str, Runs]:
    labelled = defaultdict(list)
    for dataset, facts in about.items():
        labelled[facts["run"]].append(dataset)
    stimuli = {}
    for label, datasets in labelled.items():
        if len(runs := _by_subject(datasets, about)) > 1:
            refuse_other_timing(*({d: about[d][key] for d in datasets} for key in ("rows", "tr")))
            stimuli[label] = runs
    if not stimuli:
        raise InputError(
            "group.shared_stimulus: runs share a stimulus if they have the same session, task and "
            "run, and no two subjects have such runs"
        )
    return stimuli
