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
from jsonschema.exceptions import best_match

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
    """Each file in schemas/ describes the top-level key of its name."""
    sections = {
        file.stem: yaml.load(file.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        for file in sorted(_SCHEMAS.glob("*.yaml"))
    }
    return {"type": "object", "additionalProperties": False, "properties": sections}


def typed(value: Any, *schemas: dict[str, Any]) -> Any:
    """`value` with each text turned into what one of the schemas expects there."""
    options = [option for schema in schemas for option in _options(schema)]
    if isinstance(value, dict):
        return {key: typed(item, *_members(options, key)) for key, item in value.items()}
    if isinstance(value, list):
        return [typed(item, *(o["items"] for o in options if "items" in o)) for item in value]
    kinds = {kind for option in options for kind in _kinds(option)}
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
    lines = sorted({line for problem in problems for line in _describe(best_match([problem]))})
    if lines:
        raise InputError("\n".join(f"{origin}: {line}" for line in lines[:10]))


def _options(schema: dict[str, Any]) -> Iterator[dict[str, Any]]:
    if "$ref" in schema:
        target = config_schema()
        for step in schema["$ref"].split("/")[1:]:
            target = target[step]
        yield from _options(target)
    yield schema
    branches = [b for keyword in ("anyOf", "oneOf", "allOf") for b in schema.get(keyword, [])]
    for branch in branches + [schema[keyword] for keyword in ("then", "else") if keyword in schema]:
        yield from _options(branch)


def _members(options: list[dict[str, Any]], key: str) -> list[dict[str, Any]]:
    found = (o.get("properties", {}).get(key, o.get("additionalProperties")) for o in options)
    return [schema for schema in found if isinstance(schema, dict)]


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
