"""The study's states, and the comparisons of the subjects' time in them."""

from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from tvp_tvar.hybrid.nuisance import USUAL_TR
from tvp_tvar.hybrid.tasks import BLOOD_DELAY
from tvp_tvar.plots.states import measures_figure, states_figure
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.storage import write_tree
from tvp_tvar.states.comparison import measure_table, measures_test
from tvp_tvar.states.search import FORMAT_VERSION, find_states
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import read_json, write_json, write_tsv
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import formatted, write_table
from workflow_scripts.group.planning import Options, Question, state_questions
from workflow_scripts.group.run_tests import group_options, in_words
from workflow_scripts.group.show import EFFECT_COLUMNS, show_left_out, warned
from workflow_scripts.group.study import Study, read_study

_CAPTION = (
    "Each run's state at each scan, under any events, and how each state's correlations differ "
    "from the average. White scans are censored."
)


def main(
    analyses: list[Path],
    info: list[Path],
    count: int | None,
    options: Options,
    participants: Path | None,
    systems: Path | None,
    preset: str,
    summary: Path,
) -> None:
    """Write every file beside `summary`."""
    states = find_states(analyses, count, seed=options["seed"])
    datasets = [path.parent.name for path in analyses]
    states = states.assign_coords(run=datasets)
    synthetic = any(read_json(path)["synthetic"] for path in info)
    stamp, stem = warned(Stamp.of_hybrid(preset, synthetic), [states]), summary.with_name("states")
    write_tree(xr.DataTree(states), stem.with_suffix(".nc"))
    save_figure(states_figure(states, systems), stem, stamp, _CAPTION)
    by_scan = states["state"].to_dataframe()[["state"]].query("state > 0")
    write_tsv(by_scan.reset_index(), summary.with_name("by_scan.tsv"))
    _show_subjects(states, stem, stamp)

    tests = []
    if asked := state_questions(options):
        study = read_study(info, options, 0, participants)
        owners = {name: subject for subject, names in study.runs.items() for name in names}
        states = states.assign_coords(run_subject=("run", [owners[name] for name in datasets]))
        states["event"] = _as_blood_answers(states["event"], info)
        tests = [_compared(states, q, study, options, summary.parent, stamp) for q in asked]
    first, *others = states.attrs["findings"].splitlines()
    codes, texts = states.attrs["warning_codes"].split("\n"), states.attrs["warnings"].splitlines()
    own = [
        Caution(c, text) for c, text in zip(codes, texts, strict=False) if c.startswith("states")
    ]
    findings = {"States": first} | {t["title"]: (t["notes"] or [t["left_out"]])[0] for t in tests}
    record = {
        "format_version": FORMAT_VERSION,
        "count": states.attrs["count"],
        "findings": findings,
    }
    record |= {"notes": [first, *others], "tests": tests, "datasets": datasets}
    write_json(record | {"warnings": own + [w for t in tests for w in t["warnings"]]}, summary)


def _show_subjects(states: xr.Dataset, stem: Path, stamp: Stamp) -> None:
    table = pd.DataFrame({"subject": states["subject"].values})
    if states.attrs["count"] > 1:
        table = measure_table(states).reset_index(names="subject")
    shown = table.filter(regex="^(subject|share|switches)").round(2).rename(columns=str.capitalize)
    caption = "Each subject's time in the states. The TSV file adds dwell times and transitions."
    write_table(
        table, stem.with_suffix(".tsv"), stem.with_suffix(".tex"), caption, stamp, shown=shown
    )


def _compared(
    states: xr.Dataset,
    question: Question,
    study: Study,
    options: Options,
    folder: Path,
    stamp: Stamp,
) -> dict[str, Any]:
    """Test one contrast of the subjects' measures, write its files, and return it in words."""
    stem, parts, difference = folder / question.stem, [states], ""
    if states.attrs["count"] == 1:
        show_left_out(reason := "There are no states to compare.", stem, stamp)
        return in_words(question, [], reason)
    if question.topic == "conditions":
        difference = " minus ".join(options["conditions"])
        parts = [states.sel(run=sum(runs.values(), [])) for runs in study.conditions]
        if study.by_events:
            parts = list(map(_during, parts, options["conditions"]))
    found = measures_test(parts, study.design(question), group_options(options, None), difference)
    write_tree(xr.DataTree(found), stem.with_suffix(".nc"))
    caption = f"The subjects' time in the states, for {found.attrs['contrast']}."
    save_figure(measures_figure(found), stem, stamp, caption)
    table = found.drop_dims(["subject", "comparison"], errors="ignore").to_dataframe().reset_index()
    shown = formatted(table, {"Measure": "{measure}"} | EFFECT_COLUMNS)
    write_table(
        table, stem.with_suffix(".tsv"), stem.with_suffix(".tex"), caption, stamp, shown=shown
    )
    return in_words(question, [found])


def _as_blood_answers(events: xr.DataArray, info: list[Path]) -> xr.DataArray:
    """Return the (run, scan) events later by the blood's delay, as `Analysis.during` takes them."""
    delayed = []
    for own, path in zip(events, info, strict=True):
        scans = round(BLOOD_DELAY / (read_json(path).get("tr") or USUAL_TR))
        delayed.append(own.shift(scan=scans, fill_value=0))
    return xr.concat(delayed, "run")


def _during(states: xr.Dataset, condition: str) -> xr.Dataset:
    """Keep the states of one kind of event's scans, with each of its blocks as a run."""
    during = states["event"] == 1 + states["condition"].values.tolist().index(condition)
    begins = during & ~during.shift(scan=1, fill_value=False)
    return states.assign(state=states["state"].where(during, 0), join=states["join"] | begins)
