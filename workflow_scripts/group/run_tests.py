"""The tests across subjects that the config asks for, each stored, drawn and put in words."""

from pathlib import Path
from typing import Any

import xarray as xr

from tvp_tvar.groups.connections import connection_test, difference
from tvp_tvar.groups.findings import FORMAT_VERSION
from tvp_tvar.groups.subjects import subject_networks
from tvp_tvar.groups.timing import shared_change, stimulus_of
from tvp_tvar.shared.result import load
from tvp_tvar.shared.storage import write_tree
from workflow_scripts.common.files import write_json
from workflow_scripts.common.script import run
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.group.planning import SHARED_CHANGE, contrasts
from workflow_scripts.group.show import show_connections, show_timing
from workflow_scripts.group.study import Runs, read_study


def main(
    analyses: list[Path],
    info: list[Path],
    options: dict[str, Any],
    participants: list[Path],
    preset: str,
    summary: Path,
) -> None:
    """Every other file is written beside `summary`."""
    study = read_study(info, options, participants)
    stamp, folder = Stamp(preset, study.synthetic), summary.parent
    chance = {key: options[key] for key in ("permutations", "seed")}
    paths = {path.parent.name: path for path in analyses}

    def saved(runs: Runs) -> dict[str, list[Path]]:
        return {subject: [paths[name] for name in names] for subject, names in runs.items()}

    networks = {False: subject_networks(saved(study.runs))}
    if study.conditions:
        networks[True] = difference(*(subject_networks(saved(runs)) for runs in study.conditions))
    notes, warnings = [], list(study.warnings)
    for stem, (paired, _) in contrasts(options).items():
        words = " minus ".join(options["conditions"]) if paired else ""
        found = connection_test(networks[paired], study.designs[stem], words, **chance)
        write_tree(xr.DataTree(found), folder / f"{stem}.nc")
        show_connections(found, study.places, folder / stem, stamp)
        notes += found.attrs["findings"].splitlines()
        warnings += found.attrs["warnings"].splitlines()

    timings, stimuli = {}, {}
    for label, runs in study.stimuli.items():
        found = timings[label] = shared_change(saved(runs), **chance).assign_attrs(run=label)
        first, second, *_ = saved(runs).values()
        stimuli[label] = stimulus_of(load(first[0]), load(second[0]))
        notes.append(f"Run {label}: " * (len(study.stimuli) > 1) + found.attrs["findings"])
        warnings += found.attrs["warnings"].splitlines()
    if timings:
        groups = {f"stimulus_{n}": found for n, found in enumerate(timings.values(), 1)}
        write_tree(xr.DataTree.from_dict(groups), folder / f"{SHARED_CHANGE}.nc")
        show_timing(timings, stimuli, folder / SHARED_CHANGE, stamp)
    warnings = list(dict.fromkeys(warnings))
    write_json({"format_version": FORMAT_VERSION, "notes": notes, "warnings": warnings}, summary)


if __name__ == "__main__":
    run(main)
