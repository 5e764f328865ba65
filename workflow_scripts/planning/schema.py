"""Giving the config's values their types, and refusing what does not fit `schemas/`.

Values arrive as text, and only the schema says what they are. So `1e-6` is a number, while the
subject `01` and a series named `no` stay as written, in a file and after `--config` alike.
"""

import math
import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from tvp_core.errors import InputError

_SCHEMAS = Path(__file__).parents[2] / "schemas"
_NULLS = ("", "~", "null", "none")
_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NUMBER = re.compile(r"[+-]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][+-]?\d+)?")
_KINDS = {
    "integer": "a whole number",
    "number": "a number such as 0.01",
    "boolean": "true or false",
    "string": "text",
    "array": "a list such as [a, b]",
    "object": "a group of settings such as {key: value}",
    "null": "null",
}


@cache
def config_schema() -> dict[str, Any]:
    """Return the schema of the whole config.

    Each file in schemas/ describes the top-level key of its name.
    """
    sections = {
        file.stem: yaml.load(file.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        for file in sorted(_SCHEMAS.glob("*.yaml"))
    }
    return {"type": "object", "additionalProperties": False, "properties": sections}


def typed(value: Any, schema: dict[str, Any]) -> Any:
    """Return `value` with each text turned into what the schema expects there."""
    if "$ref" in schema:  # always to a top-level key
        schema = config_schema()["properties"][schema["$ref"].removeprefix("#/properties/")]
    if isinstance(value, dict):
        members = schema.get("properties", {})
        return {key: typed(item, members.get(key, {})) for key, item in value.items()}
    if isinstance(value, list):
        return [typed(item, schema.get("items", {})) for item in value]
    kinds = set(_kinds(schema))
    text = str(value).strip()
    if "null" in kinds and text.lower() in _NULLS:
        return None
    if "object" in kinds and "string" not in kinds and text.lower() in _NULLS:
        return {}
    if "boolean" in kinds and text.lower() in _BOOLEANS:
        return _BOOLEANS[text.lower()]
    if kinds & {"integer", "number"} and _NUMBER.fullmatch(text) and math.isfinite(float(text)):
        if "number" in kinds:
            return float(text)
        # 10.000 is ten to some and ten thousand to others.
        if float(text).is_integer() and not re.search(r"\.\d{3}$", text):
            whole = int(text) if text.isdigit() else int(float(text))
            return whole if "string" not in kinds or str(whole) == text else text
    return "" if value is None else text


def check(config: dict[str, Any], origin: str) -> None:
    problems = Draft202012Validator(config_schema()).iter_errors(config)
    lines = sorted({line for problem in problems for line in _describe(problem)})
    if lines:
        raise InputError("\n".join(f"{origin}: {line}" for line in lines[:10]))


def _kinds(schema: Any) -> list[str]:
    kinds = schema.get("type", [])
    return [kinds] if isinstance(kinds, str) else kinds


def _describe(problem: Any) -> Iterator[str]:
    place = "".join(
        f"[{step}]" if isinstance(step, int) else f".{step}" for step in problem.absolute_path
    )
    if problem.validator == "additionalProperties":
        yield from _unknown_keys(problem, place)
    elif problem.validator == "type":
        expected = " or ".join(_KINDS[kind] for kind in _kinds(problem.schema))
        yield f"{place[1:]} must be {expected}, not {problem.instance!r:.80}"
    else:
        hint = f" ({problem.schema['title']})" if "title" in problem.schema else ""
        yield f"{place[1:]}: {problem.message:.300}{hint}"


def _unknown_keys(problem: ValidationError, place: str) -> Iterator[str]:
    known = list(problem.schema["properties"])
    for key in problem.instance.keys() - known:
        close = get_close_matches(key.lower(), known, n=1)
        advice = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(known)}"
        yield f"unknown key {f'{place}.{key}'[1:]!r}; {advice}"
