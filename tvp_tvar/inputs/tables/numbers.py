"""Numbers as different countries and programs write them."""

import re
from collections.abc import Iterable

from tvp_core.errors import InputError

_MISSING = re.compile(
    r"|[-+]?nan|n[/.]?a\.?|<na>|null|none|missing|[-–—.?]+|#(n/a|div/0!|value!|ref!|num!|name\?|null!)",
    re.IGNORECASE,
)


def _grammar(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{grouping} '’]\d{{3}})+)"
    return re.compile(
        rf"[-+−–]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eEdD][-+−]?\d+)?", re.ASCII
    )


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_COMMON: dict[str, str | int | None] = {"−": "-", "–": "-", "d": "e", "D": "e"}
_COMMON |= dict.fromkeys(" '’")
_TO_PYTHON = {
    ".": str.maketrans(_COMMON | {",": None}),
    ",": str.maketrans(_COMMON | {".": None, ",": "."}),
}


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    return any(grammar.fullmatch(cell) for grammar in _GRAMMARS.values())


def is_word(cell: str) -> bool:
    return not (is_number(cell) or is_missing(cell))


def to_float(cell: str, decimal: str) -> float:
    """Return the cell's value, or NaN where it is not a number with this decimal mark."""
    valid = _GRAMMARS[decimal].fullmatch(cell)
    return float(cell.translate(_TO_PYTHON[decimal]) if valid else "nan")


def decimal_mark(cells: Iterable[tuple[int, str]], path: object) -> str:
    """Return the mark of the first cell that reads only one way.

    Cells come with their line numbers.
    """
    doubt = None
    for line, cell in cells:
        marks = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(cell)]
        if len(marks) == 1:
            return marks[0]
        if marks and "," in cell:
            doubt = doubt or f"{path}, line {line}: {cell!r}"
    if doubt:
        raise InputError(
            f"{doubt} is ambiguous: the comma may mark decimals or thousands. "
            "Set `decimal` to ',' or '.'."
        )
    return "."
