"""The tests across subjects that the config asks for, each stored, drawn and put in words."""

from functools import cache
from pathlib import Path
from typing import Any

import xarray as xr

from tvp_tvar.groups.connections import connection_test, difference
from tvp_tvar.groups.findings import FORMAT_VERSION
from tvp_tvar.groups.pooling import WithoutLagsError
from tvp_tvar.groups.subjects import NETWORKS, subject_networks
from tvp_tvar.groups.timing import shared_change, stimulus_of
from tvp_tvar.shared.result import load
from workflow_scripts.common.files import write_json
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.group import show
from workflow_scripts.group.planning import Question, questions
from workflow_scripts.group.study import Runs, read_study


def main(
    analyses: list[Path],
    info: list[Path],
    options: dict[str, Any],
    lags: int,
    participants: Path | None,
    preset: str,
    matrices: Path,
    summary: Path,
) -> None:
    """Every other file but the `matrices` is written beside `summary`."""
    study = read_study(info, options, lags, participants)
    stamp, paths = Stamp(preset, study.synthetic), {path.parent.name: path for path in analyses}
    chance = {key: options[key] for key in ("permutations", "seed")}

    def saved(runs: Runs) -> dict[str, list[Path]]:
        return {subject: [paths[name] for name in names] for subject, names in runs.items()}

    @cache
    def networks(network: str, paired: bool) -> xr.DataArray:
        if paired:
            return difference(*(subject_networks(saved(r), network) for r in study.conditions))
        return subject_networks(saved(study.runs), network)

    def connections(question: Question, stem: Path) -> list[xr.Dataset]:
        network, paired, by, _ = question
        words = " minus ".join(options["conditions"]) if paired else ""
        design = study.designs[paired, by]
        found = connection_test(networks(network, paired), design, words, **chance)
        show.show_connections(found, study.places, stem, stamp)
        show.write_matrices(found, question, matrices)
        return [found]

    def timing(question: Question, stem: Path) -> list[xr.Dataset]:
        timings, stimuli = {}, {}
        for label, runs in study.stimuli.items():
            found = shared_change(saved(runs), network=question.network, **chance)
            timings[label] = found.assign_attrs(run=label)
            first, second, *_ = saved(runs).values()
            stimuli[label] = stimulus_of(load(first[0]), load(second[0]))
        show.show_timing(timings, stimuli, stem, stamp)
        return list(timings.values())

    # Lags that an earlier study had must not pass for this one's.
    for earlier in matrices.glob("group_meas-lagged_*_relmat.*"):
        earlier.unlink()
    tests, left_out = [], ""
    for question in questions(options, lags):
        stem, found = summary.with_name(question.stem), []
        try:
            if not left_out:  # which holds for all that follow, since lagged tests come last
                found = (timing if question.timing else connections)(question, stem)
        except WithoutLagsError as error:
            left_out = f"The lagged tests were left out: {error}"
        if left_out:
            show.show_left_out(left_out, stem, stamp)
        tests.append(_in_words(question, [each.attrs for each in found], left_out))
    write_json(_summary(tests, study.warnings) | {"datasets": list(paths)}, summary)


def _in_words(question: Question, found: list[dict[str, str]], left_out: str) -> dict[str, Any]:
    topic = "shared change" if question.timing else "between conditions" * question.paired
    parts = [f"{NETWORKS[question.network].capitalize()} connections", topic]
    if len(found) > 1:
        found = [each | {"findings": f"Run {each['run']}: {each['findings']}"} for each in found]
    lines = {"notes": "findings", "warnings": "warnings", "run_warnings": "run_warnings"}
    return {
        "stem": question.stem,
        "network": question.network,
        "title": ", ".join(filter(None, [*parts, question.by and f"by {question.by}"])),
        "left_out": left_out,
    } | {key: [t for each in found for t in each[name].splitlines()] for key, name in lines.items()}


def _summary(tests: list[dict[str, Any]], warnings: list[str]) -> dict[str, Any]:
    of_runs = [text for test in tests for text in test["run_warnings"]]
    own = [text for test in tests for text in test["warnings"] if text not in of_runs]
    notes = [text for test in tests for text in test["notes"] or [test["left_out"]]]
    return {
        "format_version": FORMAT_VERSION,
        "notes": list(dict.fromkeys(notes)),
        "warnings": list(dict.fromkeys(warnings + own)),
        "run_warnings": tests[0]["run_warnings"],
        "tests": tests,
    }
