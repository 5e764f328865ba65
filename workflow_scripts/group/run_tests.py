"""The tests across subjects that the config asks for, each stored, drawn and put in words."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import xarray as xr

from tvp_tvar.groups.connections import GroupOptions, connection_test, paired
from tvp_tvar.groups.findings import FORMAT_VERSION
from tvp_tvar.groups.kinds import KINDS
from tvp_tvar.groups.pooling import WithoutLagsError
from tvp_tvar.groups.subjects import Networks, subject_networks
from tvp_tvar.groups.timing import shared_change, stimulus_of
from tvp_tvar.shared.cautions import Caution, code_of
from tvp_tvar.shared.result import load
from workflow_scripts.common.files import write_json
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.group import show
from workflow_scripts.group.planning import TOPICS, Options, Question, questions
from workflow_scripts.group.study import Runs, Study, about_matrices, read_study, study_of


def main(
    analyses: list[Path],
    info: list[Path],
    options: Options,
    lags: int,
    participants: Path | None,
    preset: str,
    matrices: Path,
    summary: Path,
    systems: Path | None = None,
) -> None:
    """Write every file beside `summary`, but for the tests' `matrices`."""
    if given := options["matrices"]:
        study = study_of(about_matrices(given), options, participants)
        paths = {name: Path(name) for name in given}
    else:
        study = read_study(info, options, lags, participants, systems)
        paths = {path.parent.name: path for path in analyses}
    stamp = Stamp.of_hybrid(preset, study.synthetic)
    answer = _Answers(study, paths, options, group_options(options, systems), matrices, stamp)

    # Lags that an earlier study had must not pass for this one's.
    for earlier in matrices.glob("group_meas-lagged_*_relmat.*"):
        earlier.unlink()
    tests, left_out = [], ""
    for question in questions(options, lags):
        stem, found = summary.with_name(question.stem), []
        try:
            if not left_out:  # which holds for all that follow, since lagged tests come last
                found = answer(question, stem)
        except WithoutLagsError as error:
            left_out = f"The lagged tests were left out: {error}"
        if left_out:
            show.show_left_out(left_out, stem, stamp)
        tests.append(in_words(question, found, left_out))
    write_json(_summary(tests, study) | {"datasets": list(paths)}, summary)


def group_options(options: Options, systems: Path | None) -> GroupOptions:
    """Return the config's settings of a test as the library takes them."""
    return GroupOptions(systems, options["even_scans"], options["permutations"], options["seed"])


class _Answers:
    """A call answers one question, and writes its files."""

    def __init__(
        self,
        study: Study,
        paths: dict[str, Path],
        options: Options,
        settings: GroupOptions,
        matrices: Path,
        stamp: Stamp,
    ) -> None:
        self.study, self.paths, self.conditions = study, paths, options["conditions"]
        self.settings, self.matrices, self.stamp = settings, matrices, stamp
        self.networks = lru_cache(maxsize=1)(self._networks)

    def __call__(self, question: Question, stem: Path) -> list[xr.Dataset]:
        if question.topic == "shared_change":
            return self._timings(question, stem)
        difference = " minus ".join(self.conditions) if question.topic == "conditions" else ""
        networks = self.networks(question._replace(by=None))
        found = connection_test(networks, self.study.design(question), self.settings, difference)
        show.show_connections(found, question, self.study.places, stem, self.stamp)
        show.write_matrices(found, question, self.matrices)
        return [found]

    def _networks(self, question: Question) -> list[Networks]:
        if question.topic == "network":
            return [subject_networks(self._saved(self.study.runs), question.network)]
        if question.topic == "following":
            slopes = self._made(self.study.runs, lambda run: run.following(question.regressor))
            return [subject_networks(slopes)]
        sides = []
        for runs, name in zip(self.study.conditions, self.conditions, strict=True):
            entries: dict[str, Any] = self._saved(runs)
            if self.study.by_events:
                entries = self._made(runs, lambda run, name=name: run.during(name))
            sides.append(subject_networks(entries, question.network))
        return paired(*sides)[0]

    def _timings(self, question: Question, stem: Path) -> list[xr.Dataset]:
        timings, stimuli = {}, {}
        chance = {"permutations": self.settings.permutations, "seed": self.settings.seed}
        for label, runs in self.study.stimuli.items():
            found = shared_change(self._saved(runs), network=question.network, **chance)
            timings[label] = found.assign_attrs(run=label)
            first, second, *_ = self._saved(runs).values()
            stimuli[label] = stimulus_of(load(first[0]), load(second[0]))
        show.show_timing(timings, stimuli, stem, self.stamp)
        return list(timings.values())

    def _saved(self, runs: Runs) -> dict[str, list[Path]]:
        return {subject: [self.paths[name] for name in names] for subject, names in runs.items()}

    def _made(self, runs: Runs, make: Callable[..., Any]) -> dict[str, Iterator[Any]]:
        """Return what `make` gives for each saved run, which is opened only when it is needed."""
        return {subject: map(make, map(load, own)) for subject, own in self._saved(runs).items()}


def in_words(question: Question, found: list[xr.Dataset], left_out: str = "") -> dict[str, Any]:
    """Return a test's entry in the summary: its title, findings and warnings, and what it used."""
    kind = KINDS.get(question.network)
    subject = "Time in the states" if kind is None else "Correlations"
    if kind and kind.direct:
        subject = f"{kind.adjective.capitalize()} connections"
    topic = f"{TOPICS[question.topic].title} {question.regressor}".strip()
    notes, warnings, of_runs = list[str](), list[str](), list[str]()
    for each in (dataset.attrs for dataset in found):
        start = f"Run {each['run']}: " if len(found) > 1 else ""
        notes += (start + each["findings"]).splitlines()
        texts = each["warnings"].splitlines()
        warnings += map(Caution, each["warning_codes"].split("\n"), texts)
        of_runs += each["run_warnings"].splitlines()
    about = found[0].attrs if found else {}
    return {
        "stem": question.stem,
        "network": question.network,
        "topic": question.topic,
        "title": ", ".join(filter(None, [subject, topic, question.by and f"by {question.by}"])),
        "left_out": left_out,
        "contrast": about.get("contrast", ""),
        "systems": about.get("systems", ""),
        "subjects": found[0].sizes["subject"] if found else 0,
        "codes": list(dict.fromkeys(map(code_of, warnings))),
        "notes": notes,
        "warnings": warnings,
        "run_warnings": of_runs,
    }


def _summary(tests: list[dict[str, Any]], study: Study) -> dict[str, Any]:
    of_runs = [text for test in tests for text in test["run_warnings"]]
    own = [text for test in tests for text in test["warnings"] if text not in of_runs]
    notes = [text for test in tests for text in test["notes"] or [test["left_out"]]]
    return {
        "format_version": FORMAT_VERSION,
        "notes": list(dict.fromkeys(notes + study.notes)),
        "merged": study.notes,
        "warnings": list(dict.fromkeys(study.warnings + own)),
        "run_warnings": tests[0]["run_warnings"],
        "tests": tests,
    }
