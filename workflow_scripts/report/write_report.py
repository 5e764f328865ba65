"""One HTML file that holds a run's results and needs no network, and its findings as text."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import yaml

from tvp_core.settings import model_label
from tvp_tvar.hybrid.findings import DIRECTION_CAVEAT, LEVEL
from tvp_tvar.paper.dics import MEANINGS
from workflow_scripts.common.files import read_tsv
from workflow_scripts.common.provenance import software
from workflow_scripts.common.script import tell
from workflow_scripts.figures.dataset_results import DatasetResults
from workflow_scripts.report.cautions import topics
from workflow_scripts.report.contents import HEADINGS, caption_name, dataset_of
from workflow_scripts.report.findings import counted, findings_across, findings_in
from workflow_scripts.report.network_data import View, hybrid_view, network_data, paper_view
from workflow_scripts.report.overview import overview
from workflow_scripts.report.sections import Analysed, Section
from workflow_scripts.report.templates import RESOURCES, render
from workflow_scripts.report.truth import comparison

# With more data sets than this, their findings are pooled, and their sections start folded.
FEW_DATASETS = 4
# Further data sets have only their rows in the tables, or no browser could open the page.
MOST_IN_FULL = 50
_WORDING = {
    "headings": HEADINGS,
    "meanings": MEANINGS,
    "direction_caveat": DIRECTION_CAVEAT,
    "level": LEVEL,
    "counted": counted,
    "findings_in": findings_in,
    "findings_across": findings_across,
    "model_label": model_label,
}


def main(
    out: Path,
    datasets: list[str],
    contents: dict[str, list[str]],
    settings: dict[str, Any],
    page: Path,
    captions: Path,
    findings: Path | None = None,
) -> None:
    """`contents` holds the files of each analysis that the report covers."""
    # By data set ("" for the whole run) and then by analysis.
    sections: dict[str, dict[str, Section]] = defaultdict(dict)
    known = set(datasets)
    for analysis, paths in contents.items():
        for path in paths:
            sections[dataset_of(path, known)].setdefault(analysis, Section()).add(Path(path))
    analysed = [Analysed(DatasetResults(out, d), sections[d]) for d in datasets if d in sections]

    shown = _page(analysed, sections[""], settings)
    for file, template in ((page, "report.html"), (findings, "findings.txt")):
        if file:
            render(f"report/{template}", file, **shown, **_WORDING)

    captions.mkdir(parents=True, exist_ok=True)
    for section in (section for group in sections.values() for section in group.values()):
        for item in section.items:
            (captions / caption_name(item.path)).write_text(item.restructured_caption(), "utf-8")
    tell(f"The report is {page.resolve()}")


def _page(
    analysed: list[Analysed], whole_run: dict[str, Section], settings: dict[str, Any]
) -> dict[str, Any]:
    """What the templates show."""
    networks, truths = [], {}
    for dataset in analysed[:MOST_IN_FULL]:
        views = _views(dataset, settings["granger"]["top"])
        networks.append(network_data(dataset.results, views))
        truths[dataset.results.dataset] = comparison(dataset, views)
    verdict = whole_run.pop("verdict", None)
    by_paper = [dataset.results for dataset in analysed if dataset.has_paper]
    return {
        "settings": settings,
        "settings_text": yaml.safe_dump(settings, allow_unicode=True, default_flow_style=None),
        "verdict": verdict and verdict.summary,
        "datasets": analysed,
        "in_full": analysed[:MOST_IN_FULL],
        "few": len(analysed) <= FEW_DATASETS,
        "has_hybrid": any(dataset.hybrid for dataset in analysed),
        "selections": [overview(results) for results in by_paper],
        "truths": truths,
        "topics": topics(analysed, whole_run),
        "whole_run": whole_run,
        "networks": networks,
        "brain": _brain(networks),
        "software": software(),
        "cpu_seconds": sum(map(_sampling_seconds, by_paper)),
    }


def _views(dataset: Analysed, top: int) -> dict[str, View]:
    views = {}
    if dataset.hybrid:
        views["hybrid"] = hybrid_view(dataset.results.path("hybrid", "analysis.nc"))
    if dataset.has_paper:
        views["paper"] = paper_view(dataset.results, top, "null_band" in dataset.sections)
    return views


def _brain(networks: list[dict[str, Any]]) -> str:
    places = next((network["places"] for network in networks if network["places"]), None)
    if not places:
        return ""
    # nilearn's plotting takes seconds to import, and most tables have no coordinates.
    from workflow_scripts.report.brain_view import brain_page

    return brain_page(places, (RESOURCES / "report/brain.js").read_text(encoding="utf-8"))


def _sampling_seconds(results: DatasetResults) -> float:
    chains = read_tsv(results.path("selection", "chains.tsv"))
    return chains["cpu_seconds"].sum()
