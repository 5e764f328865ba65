"""One HTML file that holds a run's results and needs no network, and its findings as text."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import yaml

from tvp_core.settings import model_label
from tvp_tvar.hybrid.findings import meanings
from tvp_tvar.paper.dics import MEANINGS
from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.shared.files import atomic_path
from tvp_tvar.shared.wording import counted, listed
from workflow_scripts.common.provenance import software
from workflow_scripts.common.script import tell
from workflow_scripts.report import cautions
from workflow_scripts.report.contents import HEADINGS, caption_name, dataset_of
from workflow_scripts.report.explorer import explorer, views_of
from workflow_scripts.report.findings import (
    findings_across,
    findings_in,
    overview,
    simulation_finding,
)
from workflow_scripts.report.methods import methods_of, study_facts
from workflow_scripts.report.sections import Analysed, Section
from workflow_scripts.report.templates import render
from workflow_scripts.report.truth import comparisons

# With more data sets than this, their findings are pooled, and their sections start folded.
FEW_DATASETS = 4
# Beyond either, in all, the page links to each data set's figures and tables, to stay small.
MOST_DATASETS, MOST_REGIONS = 50, 1000
_SYNTHETIC_PARTS = ("calibration", "simulation")
_WORDING = {
    "headings": HEADINGS,
    "meanings": MEANINGS,
    "level": LEVEL,
    "counted": counted,
    "listed": listed,
    "findings_in": findings_in,
    "findings_across": findings_across,
    "model_label": model_label,
    "warnings_of": cautions.warnings_of,
}


def main(
    out: Path,
    datasets: list[str],
    contents: dict[str, list[str]],
    settings: dict[str, Any],
    page: Path,
    captions: Path,
    findings: Path,
    methods: Path,
) -> None:
    """Write the report of `contents`, which holds the files of each analysis that it covers."""
    # By data set ("" for the whole run) and then by analysis.
    sections: dict[str, dict[str, Section]] = defaultdict(lambda: defaultdict(Section))
    known = set(datasets)
    for analysis in ("verdict", *HEADINGS):  # in reading order
        for path in contents.get(analysis, ()):
            sections[dataset_of(path, known)][analysis].files.append(Path(path))
    # Without its own figures, a run that is only fitted with others has no file to show.
    shows_runs = "analyse" in contents
    analysed = [
        Analysed(out, d, sections=sections[d]) for d in datasets if shows_runs or d in sections
    ]

    shown = _page(out, analysed, dict(sections[""]), settings) | _WORDING
    written = methods_of(shown)
    with atomic_path(methods) as partial:
        partial.write_text(written.text(), encoding="utf-8")
    render("report/report.html", page, methods=written, **shown)
    render("report/findings.txt", findings, **shown)

    captions.mkdir(parents=True, exist_ok=True)
    for section in (section for group in sections.values() for section in group.values()):
        for item in section.items:
            (captions / caption_name(item.path)).write_text(item.restructured_caption(), "utf-8")
    tell(f"The report is {page.resolve()}")


def _page(
    out: Path, analysed: list[Analysed], whole_run: dict[str, Section], settings: dict[str, Any]
) -> dict[str, Any]:
    """Return what the templates show. A run that is only fitted with others has no findings."""
    fitted = [dataset for dataset in analysed if dataset.hybrid or dataset.has_paper]
    verdict, group = whole_run.pop("verdict", None), whole_run.get("group")
    viewed = [(d, views_of(d, settings["granger"]["top"])) for d in fitted[:MOST_DATASETS]]
    few, regions = len(fitted) <= FEW_DATASETS, sum(len(d.labels) for d in fitted)
    simulated, facts = "simulation" in whole_run, study_facts(analysed)
    return {
        "settings": settings,
        "settings_text": yaml.safe_dump(settings, allow_unicode=True, default_flow_style=None),
        "verdict": verdict and verdict.summary,
        "group": group,
        "datasets": analysed,
        "fitted": fitted,
        "few": few,
        "embedded": few or (len(fitted) <= MOST_DATASETS and regions <= MOST_REGIONS),
        "network_meanings": meanings(is_fmri=any(dataset.info.get("tr") for dataset in fitted)),
        "has_hybrid": any(dataset.hybrid for dataset in fitted),
        "has_lags": any(dataset.hybrid.get("has_lags") for dataset in fitted),
        "selections": [(d, overview(d.comparison)) for d in fitted if d.has_paper],
        "simulation": simulated and simulation_finding(out / "simulation/selections.tsv"),
        "truths": {d.dataset: comparisons(d, views) for d, views in viewed if few},
        "denoising": cautions.denoising(analysed),
        "topics": cautions.topics(analysed, whole_run),
        "whole_run": whole_run,
        "study_parts": {
            name: section
            for name, section in whole_run.items()
            if name not in ("figures", "group", *_SYNTHETIC_PARTS)
        },
        "synthetic_parts": {
            name: whole_run[name] for name in _SYNTHETIC_PARTS if name in whole_run
        },
        "parts": {*whole_run, *(name for dataset in analysed for name in dataset.sections)},
        "explorer": explorer(viewed, group) if viewed else None,
        "facts": facts,
        "step": "date" if facts["dated"] else "scan",
        "software": software(),
    }
