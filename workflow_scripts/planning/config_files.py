"""Reading a config file, however it was saved, as nested text."""

from pathlib import Path
from typing import Any

import yaml

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.text import read_text

_MAX_BYTES = 1_000_000
_MAX_VALUES = 200_000


def read_config_file(path: Path) -> dict[str, Any]:
    if path.stat().st_size > _MAX_BYTES:
        raise InputError(f"{path}: over {_MAX_BYTES:,} bytes, too large for a config file")
    # YAML takes neither for a space, but editors and web pages leave both.
    text = read_text(path).replace("\N{NO-BREAK SPACE}", " ").expandtabs(2)
    try:
        root = yaml.compose(text, yaml.BaseLoader)
        settings = {} if root is None else _as_text(root, iter(range(_MAX_VALUES)))
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{path}, line {line}: {error.problem}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path}: not YAML: {error}") from None
    if not isinstance(settings, dict):
        raise InputError(f"{path}: expected lines such as 'preset: laptop'")
    return settings


def _as_text(node: yaml.Node, budget: Any) -> Any:
    if next(budget, None) is None:
        raise _refusal(node, f"aliases expand to over {_MAX_VALUES:,} values")
    if isinstance(node, yaml.ScalarNode):
        return node.value
    if isinstance(node, yaml.SequenceNode):
        return [_as_text(item, budget) for item in node.value]
    inherited: dict[str, Any] = {}
    own: dict[str, Any] = {}
    for key, item in node.value:
        if not isinstance(key, yaml.ScalarNode):
            raise _refusal(key, "a key must be a name")
        if key.value in own:
            raise _refusal(key, f"the key {key.value!r} appears twice")
        if key.value == "<<" and isinstance(item, yaml.MappingNode):
            inherited |= _as_text(item, budget)
        else:
            own[key.value] = _as_text(item, budget)
    return inherited | own


def _refusal(node: yaml.Node, problem: str) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=node.start_mark)
