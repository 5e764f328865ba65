"""Filling in the pages under resources/."""

import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tvp_tvar.shared.files import atomic_path

RESOURCES = Path(__file__).parents[2] / "resources"
_MARKUP = re.compile(r"[\\`*\[\]<>|$&~#]|(?<![^\W_])_|_(?![^\W_])")


def filled(template: str, **values: Any) -> str:
    """Return a template's text, filled in.

    A template includes others from its own folder. In HTML, every value is escaped.
    """
    source = RESOURCES / template
    environment = Environment(
        loader=FileSystemLoader(source.parent),
        autoescape=source.suffix == ".html",
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template(source.name).render(values, plain=plain, row=markdown_row)


def render(template: str, file: Path, **values: Any) -> None:
    with atomic_path(file) as partial:
        partial.write_text(filled(template, **values), encoding="utf-8")


def plain(text: object) -> str:
    """Return Markdown that shows the text unchanged."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(str(text).split()))


def markdown_row(*cells: object) -> str:
    return f"| {' | '.join(map(plain, cells))} |"
