"""Which runs are whose, and whether they can be tested together. It needs no fit."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.groups.connections import dropout_warning
from tvp_tvar.groups.design import GroupDesign, design_of, refuse_unknown_reference
from tvp_tvar.groups.people import merges, person_of, session_of
from tvp_tvar.groups.pooling import refuse_other_regions, refuse_other_timing, refuse_other_trs
from tvp_tvar.inputs.entities import name_entities, without_zeros
from tvp_tvar.inputs.systems import region_table
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.timeline import block_events
from tvp_tvar.shared.wording import listed
from workflow_scripts.common.files import read_json
from workflow_scripts.group.planning import Options, Question, questions
from workflow_scripts.sources.dataset import Dataset, identity

Runs = dict[str, list[str]]  # the data sets of each subject
_FACTS = ("subject", "run", "rows", "tr", "synthetic")
# What a matrix's name says of its measure, and not of its run.
_OF_A_MEASURE = ("space", "res", "den", "atlas", "seg", "stat", "meas", "desc")


@dataclass(frozen=True)
class Study:
    """A study knows whose each data set is, and the design of each test."""

    runs: Runs
    conditions: list[Runs]  # two or none, of the subjects who have both
    by_events: bool  # whether the conditions are kinds of event, and not whole runs
    designs: dict[tuple[bool, str | None], GroupDesign]  # by whether paired, and by column
    notes: list[str]
    warnings: list[str]
    stimuli: dict[str, Runs]  # by the label of the runs that follow each
    places: dict[str, list[float]]  # of the regions whose coordinates are known
    synthetic: bool = False

    def design(self, question: Question) -> GroupDesign:
        return self.designs[question.topic == "conditions", question.by]


def read_study(
    info: list[Path],
    options: Options,
    lags: int,
    participants: Path | None,
    systems: Path | None = None,
) -> Study:
    """Describe the study of these data sets, or refuse it."""
    about, regions, places = {}, {}, dict[str, list[float]]()
    for path in info:
        full = read_json(path)
        events = [*full.get("events", []), *block_events(full.get("regressors") or {})]
        about[path.stem] = {key: full[key] for key in _FACTS}
        about[path.stem]["events"] = {event["name"] for event in events}
        regions[path.stem] = full.get("all_regions") or [r["name"] for r in full["regions"]]
        known = (region for region in full["regions"] if region["x"] is not None)
        places = {r["name"]: [r[axis] for axis in "xyz"] for r in known} | places
        if lacking := [name for name in options["following"] if name not in full["regressors"]]:
            raise InputError(f"group.following: {path.stem} has no regressor {lacking[0]!r}")
    refuse_other_regions(regions)
    region_table(systems, next(iter(regions.values())))
    if lags:
        refuse_other_trs({dataset: facts["tr"] for dataset, facts in about.items()})

    study = study_of(about, options, participants)
    stimuli = _stimuli(about) if options["shared_stimulus"] else {}
    if stimuli and (lone := [name for name, facts in about.items() if facts["run"] not in stimuli]):
        text = f"Not tested for shared change, as no other subject has such a run: {listed(lone)}."
        study.warnings.append(Caution("lone_runs", text))
    synthetic = any(facts["synthetic"] for facts in about.values())
    return replace(study, stimuli=stimuli, places=places, synthetic=synthetic)


def main(
    info: list[Path], options: Options, lags: int, participants: Path | None, systems: Path | None
) -> None:
    """Refuse a study that cannot be tested, as a job of its own, before its fits are waited for."""
    if not options["matrices"]:
        read_study(info, options, lags, participants, systems)


def check_design(
    datasets: Iterable[Dataset], matrices: list[str], options: Options, participants: str | None
) -> None:
    """Refuse, before any job runs, a design that the runs' names alone show to be untestable."""
    about = about_matrices(matrices)
    for dataset in () if matrices else datasets:
        about[dataset.id] = {"subject": dataset.subject, "run": dataset.run, "events": set()}
        # Which events there are shows only once the files are read.
        has_files = any(role.startswith(("events", "regressors")) for role in dataset.files)
        if has_files or dataset.options.get("regressors"):
            about[dataset.id]["events"] = set(options["conditions"])
    study_of(about, options, participants)


def about_matrices(files: Iterable[Path | str]) -> dict[str, Any]:
    """Return each matrix's subject and run, by its path. One without a BIDS name is a subject."""
    about: dict[str, Any] = {}
    for path in files:
        stem = Path(path).name.partition(".")[0]
        entities = {k: v for k, v in name_entities(stem).items() if k not in _OF_A_MEASURE}
        who = identity(entities) if "sub" in entities else {"subject": stem, "run": "1"}
        about[str(path)] = {"subject": who["subject"], "run": who["run"], "events": set()}
    seen: dict[tuple[str, str], str] = {}
    for path, facts in about.items():
        if (first := seen.setdefault((facts["subject"], facts["run"]), path)) != path:
            raise InputError(f"group.matrices: {first} and {path} are of the same run. Give one.")
    return about


def study_of(about: dict[str, Any], options: Options, participants: Path | str | None) -> Study:
    """Build the designs from each data set's `subject`, `run` and kinds of `events`."""
    runs, (conditions, by_events) = (
        _by_subject(about, about),
        _conditions(about, options["conditions"]),
    )
    warnings = dropout_warning([s for s in runs if s not in conditions[0]]) if conditions else []
    owners = [(subject, dataset) for subject, own in runs.items() for dataset in own]
    visits = [(subject, session_of(about[dataset]["run"])) for subject, dataset in owners]
    columns = {key: options[key] for key in ("adjust", "categories", "reference", "families")}
    designs: dict[tuple[bool, str | None], GroupDesign] = {}
    for is_paired, by in {(q.topic == "conditions", q.by) for q in questions(options, 0)}:
        subjects = list(conditions[0] if is_paired else runs)
        designs[is_paired, by] = design_of(subjects, participants, by, visits=visits, **columns)
    refuse_unknown_reference(designs.values(), options["reference"])
    merged = merges((subject, Path(dataset).name) for subject, dataset in owners)
    return Study(runs, conditions, by_events, designs, [merged] if merged else [], warnings, {}, {})


def _by_subject(datasets: Iterable[str], about: dict[str, Any]) -> Runs:
    runs = defaultdict(list)
    for dataset in datasets:
        runs[person_of(about[dataset]["subject"])].append(dataset)
    return dict(runs)


def _conditions(about: dict[str, Any], names: list[str]) -> tuple[list[Runs], bool]:
    """Return each condition's runs, and whether the conditions are events within those runs."""
    if not names:
        return [], False
    first, second = (
        [dataset for dataset, facts in about.items() if _parts(name) <= _parts(facts["run"])]
        for name in names
    )
    if by_events := not (first or second):
        first, second = (
            [d for d, facts in about.items() if name in facts["events"]] for name in names
        )
    elif both := sorted(set(first) & set(second)):
        raise InputError(f"group.conditions: these runs are in both: {listed(both)}")
    conditions = [_by_subject(datasets, about) for datasets in (first, second)]
    paired = [subject for subject in conditions[0] if subject in conditions[1]]
    if len(paired) < 2:
        labels = sorted({facts["run"] for facts in about.values()})
        raise InputError(
            f"group.conditions: fewer than two subjects have both {names[0]} and {names[1]}. A "
            f"condition is a kind of event, or a run's label or a part of it, and the labels are "
            f"{listed(labels)}."
        )
    return [{subject: runs[subject] for subject in paired} for runs in conditions], by_events


def _parts(label: str) -> set[tuple[str, str]]:
    """Split a label such as ses-1_task-rest. A bare value is the number of the run."""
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
