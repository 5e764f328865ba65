"""The command line and the settings, written from the parser and from config.yaml's comments."""

import argparse
import html
import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

import yaml

from docs_site import DOCS
from tvp_tvar.command.main import _parser
from workflow_scripts.planning.configuration import PACKAGED_CONFIG

_PAGE = re.compile(r"docs/([\w-]+\.md)(#[\w-]+)?")


def on_page_markdown(markdown: str, **_: Any) -> str:
    for marker, write in (("<!-- commands -->", commands), ("<!-- settings -->", settings)):
        if marker in markdown:
            markdown = markdown.replace(marker, "\n".join(write()))
    return markdown


def commands() -> Iterator[str]:
    (choice,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    for entry in choice._choices_actions:
        parser = choice.choices[entry.dest]
        yield f"\n## `{parser.prog}`\n\n{_prose(parser.description or entry.help)}\n"
        for group in parser._action_groups:
            if actions := [action for action in group._group_actions if action.dest != "help"]:
                yield f"\n| {_prose(group.title)} | |\n|---|---|"
                yield from (_flag_row(parser, action) for action in actions)
        yield f"\n{_prose(parser.epilog)}\n"


def _flag_row(parser: argparse.ArgumentParser, action: argparse.Action) -> str:
    formatter = parser._get_formatter()
    meaning = formatter._expand_help(action) if action.help else ""
    return f"| `{formatter._format_action_invocation(action)}` | {_prose(meaning)} |"


def settings() -> Iterator[str]:
    lines = PACKAGED_CONFIG.read_text("utf-8").splitlines()
    for key, value in yaml.compose("\n".join(lines)).value:
        yield f"\n## `{key.value}`\n\n{_meaning(lines, key, value)}\n"
        if isinstance(value, yaml.MappingNode) and key.value != "presets":
            yield "| Key | Default | Meaning |\n|---|---|---|"
            for name, default in value.value:
                cells = f"`{key.value}.{name.value}`", f"`{_as_written(default)}`"
                yield f"| {' | '.join(cells)} | {_meaning(lines, name, default)} |"
        else:
            yield f"```yaml\n{key.value}:{_as_written(value, after=key)}\n```"


def _as_written(value: yaml.Node, after: yaml.Node | None = None) -> str:
    start = after.end_mark.index + 1 if after else value.start_mark.index
    return re.sub(r"\n#.*", "", str(value.start_mark.buffer)[start : value.end_mark.index]).rstrip()


def _meaning(lines: list[str], key: yaml.Node, value: yaml.Node) -> str:
    """Return the comment lines above a key, and the comment after its value."""
    row = key.start_mark.line
    above = list(takewhile(lambda line: line.lstrip().startswith("#"), reversed(lines[:row])))
    beside = [lines[row][value.end_mark.column :]] if value.end_mark.line == row else []
    parts = [line.strip().removeprefix("#").strip() for line in [*reversed(above), *beside]]
    if not any(parts):
        raise ValueError(f"config.yaml, line {row + 1}: {key.value} needs a comment for the manual")
    return _prose(" ".join(parts).strip().removesuffix(".") + ".")


def _prose(text: str | None) -> str:
    """Return plain text with `code`, as Markdown that is safe in a table and links the pages it
    names.
    """
    parts = re.split("(`[^`]*`)", (text or "")[:1].upper() + (text or "")[1:])
    parts[::2] = [re.sub(r"([*|$])", r"\\\1", html.escape(p, quote=False)) for p in parts[::2]]
    return _PAGE.sub(_link, "".join(parts))


def _link(page: re.Match[str]) -> str:
    heading = (DOCS / page[1]).read_text("utf-8").partition("\n")[0]
    return f"[{heading.removeprefix('# ')}]({page[0].removeprefix('docs/')})"
