"""The Methods of a manuscript, written from what a run did, with the references that it cites.

Each template in resources/report/methods/ writes the paragraphs of one analysis, or nothing if
that was not run. They follow in the order of their names, and cite resources/report/references/.
"""

import re
from dataclasses import dataclass
from typing import Any

import yaml

from workflow_scripts.report.templates import RESOURCES, filled


@dataclass(frozen=True)
class Methods:
    paragraphs: list[str]
    references: list[str]

    def text(self) -> str:
        """Return it all with each paragraph on one line, as a word processor wants it."""
        blocks = ["Methods", *self.paragraphs, "References", *self.references]
        return "\n\n".join(blocks).replace("`", "") + "\n"


def methods_of(run: dict[str, Any]) -> Methods:
    """Fill in every template with `run`, which is what the report's own templates are given."""
    known, cited = references(), set[str]()

    def cite(*works: str) -> str:
        cited.update(known[work] for work in works)
        return f"({'; '.join(works)})"

    paragraphs = []
    for template in sorted((RESOURCES / "report/methods").glob("*.txt")):
        text = filled(f"report/methods/{template.name}", cite=cite, **run)
        blocks = re.split(r"\n\s*\n", text)
        paragraphs += [" ".join(block.split()) for block in blocks if block.strip()]
    return Methods(paragraphs, sorted(cited, key=str.casefold))


def references() -> dict[str, str]:
    """Return every work's full reference, by the name under which a text cites it."""
    found: dict[str, str] = {}
    for file in sorted((RESOURCES / "report/references").glob("*.yaml")):
        found |= yaml.safe_load(file.read_bytes())
    return found
