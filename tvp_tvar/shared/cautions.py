"""Warnings that carry a code, so that programs can tell them apart without reading their text."""

import re
from collections.abc import Callable
from typing import Any

# The entry of a JSON record that maps the text of each of its warnings to the code.
_CODES = "warning_codes"


class Caution(str):
    """A warning's text, with a short `code` that names its kind, such as "low_pass".

    The wording may change between releases, and the code does not. Any operation on the text gives
    a plain string.
    """

    code: str

    def __new__(cls, code: str, text: str) -> "Caution":
        caution = super().__new__(cls, text)
        caution.code = code
        return caution

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return Caution, (self.code, str(self))


def code_of(warning: str) -> str:
    """Return a warning's code, or "" if it has none, as in a result of an earlier release."""
    return warning.code if isinstance(warning, Caution) else ""


def kind_of_warning(warning: str) -> str:
    """Return what like warnings share: their code or, without one, their text less its numbers."""
    return code_of(warning) or re.sub(r"\(.*?\)|[\d.,]+", "", warning)


def prefixed(prefix: str, warning: str) -> Caution:
    """Return the warning with `prefix` before its text, and with the same code."""
    return Caution(code_of(warning), prefix + warning)


def with_codes(record: Any) -> Any:
    """Return a dict that is bound for JSON with one more entry, the codes of the warnings in it.

    The warnings themselves stay plain strings in the file, for whoever reads it with other tools.
    """
    codes: dict[str, str] = {}

    def note_code(text: str) -> str:
        if code_of(text):
            codes[text] = code_of(text)
        return text

    _map_texts(record, note_code)
    if codes and isinstance(record, dict):
        return record | {_CODES: codes}
    return record


def with_cautions(record: Any) -> Any:
    """Return what `with_codes` was given, from the record as it was read back from JSON."""
    if not isinstance(record, dict) or _CODES not in record:
        return record
    cautions = {text: Caution(code, text) for text, code in record[_CODES].items()}
    rest = {key: value for key, value in record.items() if key != _CODES}
    return _map_texts(rest, lambda text: cautions.get(text, text))


def _map_texts(value: Any, change: Callable[[str], str]) -> Any:
    """Return nested dicts and lists with `change` applied to each string that is not a key."""
    if isinstance(value, str):
        return change(value)
    if isinstance(value, dict):
        return {key: _map_texts(item, change) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_map_texts(item, change) for item in value]
    return value
