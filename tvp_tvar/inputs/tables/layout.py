"""Telling a table's names and rows from the titles, comments and notes around them."""

import re
from dataclasses import dataclass
from pathlib import Path
from statistics import median_high

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.cells import Line
from tvp_tvar.inputs.tables.numbers import is_missing, is_number, is_word
from tvp_tvar.inputs.tables.text import warn

_SAMPLE_ROWS = 50
_SUMMARY = re.compile(r"(grand )?totals?:?|sum|mean|average", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """Rows of equal width. `names` is None where the file has no header."""

    names: list[str] | None
    rows: list[Line]


def find_table(lines: list[Line], path: Path, header: bool | None = None) -> Table:
    body = [line for line in lines if not line.is_comment]
    sample = [line for line in body if any(map(is_number, line.cells))][-_SAMPLE_ROWS:]
    if not sample:
        raise InputError(f"{path} has no rows of numbers (its last line is {lines[-1].cells[:5]}).")
    width = median_high(_width(line) for line in sample)
    numeric = [j for j in range(width) if _mostly_numbers([_cell(line, j) for line in sample])]
    if not numeric:
        raise InputError(
            f"{path} has no column of numbers (its last line is {lines[-1].cells[:5]})."
        )

    first = next((line for line in body if _is_full_row(line, numeric)), sample[0])
    above = [line for line in lines if line.number < first.number]
    names = _header_line(above, numeric, width, path)
    if names is None and header is not False:
        top, *later = [line for line in body if _width(line) == width or line is first][
            :_SAMPLE_ROWS
        ]
        names = top if header or _is_numbered_header(top, later, numeric, path) else None
    if names is None:
        # Above the first full row, only a line with no words can be a row that lacks a value.
        rows = [
            line
            for line in body
            if line.number >= first.number or not any(map(is_word, line.cells))
        ]
    else:
        rows = [line for line in body if line.number > names.number]
    rows = _without_notes(rows, path)
    if not rows:
        raise InputError(f"{path} has names but no rows of numbers.")
    return _squared(None if header is False else names, rows, width, path)


def _cell(line: Line, column: int) -> str:
    return line.cells[column] if column < len(line.cells) else ""


def _width(line: Line) -> int:
    return max((j + 1 for j, cell in enumerate(line.cells) if cell), default=0)


def _mostly_numbers(cells: list[str]) -> bool:
    return sum(map(is_number, cells)) > sum(map(is_word, cells))


def _is_full_row(line: Line, numeric: list[int]) -> bool:
    """A row of data, perhaps with a bad value. Names may be whole numbers but not fractions."""
    cells = [_cell(line, j) for j in numeric]
    if not all(cells):
        return False
    fractions = sum(is_number(cell) and not cell.isdecimal() for cell in cells)
    return fractions >= sum(map(is_word, cells)) and any(map(is_number, cells))


def _header_line(above: list[Line], numeric: list[int], width: int, path: Path) -> Line | None:
    candidates = []
    for line in above:
        if line.is_comment:
            continue
        filled = [cell for cell in line.cells if cell]
        over_numbers = [_cell(line, j) for j in numeric]
        wide = len(filled) > len(numeric) / 2
        is_data = not any(map(is_word, over_numbers)) and bool(line.cells[0])
        if wide and any(map(is_word, filled)) and not is_data:
            candidates.append(line)
    if not candidates:
        return _commented_header(above, width, path)
    last = candidates[-1]
    for line in candidates[-2:-1]:
        if line.number == last.number - 1 and _width(line) == _width(last):
            raise InputError(
                f"{path}: lines {line.number} and {last.number} could both be the column names "
                f"({line.cells[:3]}, {last.cells[:3]}). Delete one, or start it with #."
            )
    return last


def _commented_header(above: list[Line], width: int, path: Path) -> Line | None:
    """NumPy and AFNI write the names as a comment."""
    for line in reversed(above):
        if line.is_comment:
            cells = [line.cells[0].lstrip("# "), *line.cells[1 : _width(line)]]
            cells = cells[1:] if not cells[0] and len(cells) > width else cells
            if len(cells) == len(set(cells)) == width:
                warn(f"{path}, line {line.number} is a comment, taken as the column names.")
                return Line(line.number, cells)
    return None


def _is_numbered_header(top: Line, later: list[Line], numeric: list[int], path: Path) -> bool:
    """Whether a top row of numbers is names: pandas' 0, 1, 2 or an atlas's label values."""
    corner = top.cells[0]
    cells = [_cell(top, j) for j in numeric if j or corner]
    if len(set(cells)) < max(len(cells), 2) or not all(cell.isdecimal() for cell in cells):
        return False
    labels = [line.cells[0] for line in later]
    over_dates = not re.search(r"\d", corner) and all(re.match(r"\d+[-/:Q]", x) for x in labels)
    over_counter = not corner and labels[:3] in (["0", "1", "2"], ["1", "2", "3"])
    if over_dates or over_counter:
        return True
    start = int(cells[0])
    counts = start <= 1 and cells == [str(start + j) for j in range(len(cells))]
    below = [_cell(line, j) for line in later for j in numeric]
    over_fractions = sum(cell.lstrip("-").isdecimal() for cell in below) < len(below) / 2
    if counts and over_fractions:
        warn(f"{path}, line {top.number} counts the columns and was taken as their names.")
        return True
    if counts or over_fractions:
        raise InputError(
            f"{path}, line {top.number} is ambiguous: its whole numbers {cells[:4]} may be "
            "column names or data. Set `header` to true or false."
        )
    return False


def _without_notes(rows: list[Line], path: Path) -> list[Line]:
    """Leave out closing prose, such as the source. A lone date is a row with values missing."""
    while rows and re.search(r"[^\W\d]{2}.* |^[^\d]+$", note := rows[-1].cells[0]):
        if is_missing(note) or not all(is_word(cell) for cell in rows[-1].cells if cell):
            break
        warn(f"{path}, line {rows[-1].number} was taken as a note and left out: {note!r}.")
        rows = rows[:-1]
    if rows and _SUMMARY.fullmatch(rows[-1].cells[0]):
        raise InputError(
            f"{path}, line {rows[-1].number}: {rows[-1].cells[0]!r} is a summary, not a time "
            "point. Delete the line."
        )
    return rows


def _squared(header: Line | None, rows: list[Line], width: int, path: Path) -> Table:
    names = header.cells[: _width(header)] if header else []
    if header and len(header.cells) == width - 1 and _has_row_names(rows):
        names = ["", *names]  # R names no column for its row names
    width = max(width, len(names))
    for line in rows:
        if _width(line) > width or (header and _width(line) > len(names)):
            raise InputError(
                f"{path}, line {line.number} has {_width(line)} values, but the table has "
                f"{len(names) or width} {'names' if header else 'columns'}. Is a name missing, "
                "or is the separator also used inside a value, as a decimal comma is?"
            )
    names += [""] * (width - len(names))
    used = [j for j in range(width) if names[j] or any(_cell(line, j) for line in rows)]
    return Table(
        [names[j] for j in used] if header else None,
        [Line(line.number, [_cell(line, j) for j in used]) for line in rows],
    )


def _has_row_names(rows: list[Line]) -> bool:
    firsts = [line.cells[0] for line in rows]
    return all(map(is_word, firsts)) or any(
        firsts == [str(start + i) for i in range(len(rows))] for start in (0, 1)
    )
