"""What a report holds of each analysis, and of each data set."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from workflow_scripts.common.files import read_json
from workflow_scripts.figures.dataset_results import DatasetResults
from workflow_scripts.report.items import Item


@dataclass
class Section:
    items: list[Item] = field(default_factory=list)
    summary: dict[str, Any] = field(default_factory=lambda: {"notes": [], "warnings": []})

    def add(self, path: Path) -> None:
        if path.suffix in (".png", ".tex"):
            self.items.append(Item.read(path))
        elif path.name == "summary.json":
            self.summary = read_json(path)


@dataclass
class Analysed:
    """One data set, with its sections by analysis."""

    results: DatasetResults
    sections: dict[str, Section]

    @property
    def hybrid(self) -> dict[str, Any] | None:
        return self.sections["analyse"].summary if "analyse" in self.sections else None

    @property
    def has_paper(self) -> bool:
        return "figures" in self.sections

    @property
    def pairs(self) -> int:
        return len(self.results.labels) * (len(self.results.labels) - 1)
