"""Filling in the pages under resources/."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tvp_tvar.shared.files import atomic_path

RESOURCES = Path(__file__).parents[2] / "resources"


def render(template: str, file: Path, **values: Any) -> None:
    """A template includes others from its own folder. In HTML, every value is escaped."""
    source = RESOURCES / template
    environment = Environment(
        loader=FileSystemLoader(source.parent),
        autoescape=source.suffix == ".html",
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    with atomic_path(file) as partial:
        partial.write_text(environment.get_template(source.name).render(values), encoding="utf-8")
