"""What an option of the command is, and how the options given become settings."""

import argparse
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any


class Option:
    """A flag of the command, with the config key that it sets.

    `key` is dotted, as in `hybrid.lags`. One that begins `source.` is set on each entry of
    `data.sources`, and None sets nothing. `only_for` names the files that alone can take it, as a
    key of `settings.FILE_KINDS`. The flag adds its `target` to the run. With `none_is_empty`,
    the word "none" is an empty list. All other keywords go to argparse's `add_argument`.
    """

    def __init__(
        self,
        flag: str,
        key: str | None,
        help: str,
        *,
        only_for: str | None = None,
        target: str | None = None,
        none_is_empty: bool = False,
        **parsing: Any,
    ) -> None:
        self.flag, self.key, self.help = flag, key, help
        self.only_for, self.target, self.none_is_empty = only_for, target, none_is_empty
        self.parsing = parsing

    @property
    def attribute(self) -> str:
        """Return the name under which argparse keeps the option's value."""
        return self.flag.removeprefix("--").replace("-", "_")


@dataclass(frozen=True)
class Topic:
    """Options that share a heading in `--help` and in the manual."""

    title: str
    options: list[Option]


def absolute_path(text: str) -> str:
    return str(Path(text).expanduser().absolute())


# Common keywords for an Option.
NAME: dict[str, Any] = {"metavar": "NAME"}
NAMES: dict[str, Any] = {"nargs": "+", "metavar": "NAME"}
FILE: dict[str, Any] = {"type": absolute_path, "metavar": "FILE"}
COUNT: dict[str, Any] = {"type": int, "metavar": "N"}
SECONDS: dict[str, Any] = {"type": float, "metavar": "SECONDS"}
ON: dict[str, Any] = {"action": "store_true"}
OFF: dict[str, Any] = {"action": "store_false"}
EITHER: dict[str, Any] = {"action": argparse.BooleanOptionalAction}


def add_topics(parser: argparse.ArgumentParser, topics: Iterable[Topic]) -> None:
    """Add each topic's options to the parser. One that is not given keeps the config's default."""
    for topic in topics:
        group = parser.add_argument_group(topic.title)
        for option in topic.options:
            group.add_argument(
                option.flag, help=option.help, default=argparse.SUPPRESS, **option.parsing
            )


def given_options(arguments: argparse.Namespace, topics: Iterable[Topic]) -> dict[Option, Any]:
    """Return the value of each of the topics' options that is on the command line."""
    given = {}
    for topic in topics:
        for option in topic.options:
            if option.attribute in arguments:
                value = getattr(arguments, option.attribute)
                given[option] = [] if option.none_is_empty and value == ["none"] else value
    return given


def set_key(settings: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key in nested settings, making the groups that it lies in."""
    *groups, last = key.split(".")
    for group in groups:
        settings = settings.setdefault(group, {})
    settings[last] = value
