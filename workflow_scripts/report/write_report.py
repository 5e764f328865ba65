"""One HTML file that holds a run's results and needs no network."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tvp_core.settings import model_label
from tvp_tvar.analysis.dics import MEANINGS
from tvp_tvar.files import atomic_path
from workflow_scripts.common.files import read_json, read_tsv
from workflow_scripts.common.provenance import software
from workflow_scripts.common.script import run, tell
from workflow_scripts.figures.dataset_results import DatasetResults
from workflow_scripts.report.contents import HEADINGS, caption_name, dataset_of
from workflow_scripts.report.items import Item
from workflow_scripts.report.network_data import network_data
from workflow_scripts.report.overview import overview

RESOURCES = Path(__file__).parents[2] / "resources" / "report"
# With more data sets than this, their sections start folded and their images are smaller.
FEW_DATASETS = 4


@dataclass
class Section:
    items: list[Item] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, path: Path) -> None:
        if path.suffix in (".png", ".tex"):
            self.items.append(Item.read(path))
        elif path.name == "summary.json":
            summary = read_json(path)
            self.notes, self.warnings = summary["notes"], summary["warnings"]


def main(
    out: Path,
    datasets: list[str],
    contents: list[str],
    settings: dict[str, Any],
    report: Path,
    captions: Path,
) -> None:
    """`contents` holds an analysis=path for each file that the report covers."""
    # By data set ("" for the whole run) and then by analysis.
    sections: dict[str, dict[str, Section]] = defaultdict(dict)
    for analysis, path in (entry.split("=", 1) for entry in contents):
        sections[dataset_of(path, datasets)].setdefault(analysis, Section()).add(Path(path))
    analysed = [DatasetResults(out, dataset) for dataset in datasets if dataset in sections]

    page = render(analysed, sections, settings)
    with atomic_path(report) as partial:
        partial.write_text(page, encoding="utf-8")

    captions.mkdir(parents=True, exist_ok=True)
    for section in (section for group in sections.values() for section in group.values()):
        for item in section.items:
            (captions / caption_name(item.path)).write_text(item.restructured_caption(), "utf-8")
    tell(f"The report is {report.resolve()}")


def render(
    analysed: list[DatasetResults],
    sections: dict[str, dict[str, Section]],
    settings: dict[str, Any],
) -> str:
    networks = []
    for results in analysed:
        with_band = "null_band" in sections[results.dataset]
        networks.append(network_data(results, settings["granger"]["top"], with_band))
    environment = Environment(
        loader=FileSystemLoader(RESOURCES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html").render(
        settings=settings,
        settings_text=yaml.safe_dump(settings, allow_unicode=True, default_flow_style=None),
        datasets=[overview(results) for results in analysed],
        warnings=_warnings(analysed, sections),
        sections=sections,
        whole_run=sections[""],
        few=len(analysed) <= FEW_DATASETS,
        networks=networks,
        brain=_brain(networks),
        headings=HEADINGS,
        meanings=MEANINGS,
        model_label=model_label,
        software=software(),
        cpu_seconds=sum(_sampling_seconds(results) for results in analysed),
    )


def _warnings(
    analysed: list[DatasetResults], sections: dict[str, dict[str, Section]]
) -> list[tuple[str, list[str]]]:
    groups = []
    for results in analysed:
        checks = [
            f"{HEADINGS[name]}: {text}"
            for name, section in sections[results.dataset].items()
            for text in section.warnings
        ]
        networks = [results.draws_warning, results.network_model["replay_warning"]]
        groups.append((results.label, [*results.info["notes"], *networks, *checks]))
    groups += [(HEADINGS[name], section.warnings) for name, section in sections[""].items()]
    return [(label, list(filter(None, texts))) for label, texts in groups if any(texts)]


def _brain(networks: list[dict[str, Any]]) -> str:
    places = next((network["places"] for network in networks if network["places"]), None)
    if not places:
        return ""
    # nilearn's plotting takes seconds to import, and most tables have no coordinates.
    from workflow_scripts.report.brain_view import brain_page

    return brain_page(places, (RESOURCES / "brain.js").read_text(encoding="utf-8"))


def _sampling_seconds(results: DatasetResults) -> float:
    chains = read_tsv(results.path("selection", "chains.tsv"))
    return chains["cpu_seconds"].sum()


if __name__ == "__main__":
    run(main)
