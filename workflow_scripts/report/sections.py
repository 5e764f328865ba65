"""What a report holds of each analysis, and of each data set."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from workflow_scripts.common.files import read_json
from workflow_scripts.dataset_results import DatasetResults
from workflow_scripts.report.items import Item


@dataclass
class Section:
    """The files of one part of the report, for one data set or for the whole run."""

    files: list[Path] = field(default_factory=list)

    @cached_property
    def summary(self) -> dict[str, Any]:
        found = (read_json(path) for path in self.files if path.name == "summary.json")
        return {"findings": {}, "notes": [], "warnings": []} | next(found, {})

    @cached_property
    def items(self) -> list[Item]:
        return [Item.read(path) for path in self.files if path.suffix in (".png", ".tex")]

    @property
    def shown(self) -> list[Item]:
        """Return the items, less empty tables and the files that only say that
        lags were left out.
        """
        left_out = {test["stem"] for test in self.summary.get("tests", []) if test["left_out"]}
        left_out |= set(self.summary.get("left_out", []))
        items = [item for item in self.items if item.path.stem not in left_out]
        return [item for item in items if not item.table or item.table.rows]


@dataclass(kw_only=True)
class Analysed(DatasetResults):
    """One data set, with its sections by analysis."""

    sections: dict[str, Section]

    @property
    def hybrid(self) -> dict[str, Any]:
        """Return the hybrid analysis' summary, which is empty if that was not run."""
        return self.sections["analyse"].summary if "analyse" in self.sections else {}

    @property
    def has_paper(self) -> bool:
        return "figures" in self.sections
