"""Telling a table's names and rows from the titles, comments and notes around them."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median_high

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.cells import Line
from tvp_tvar.inputs.tables.index_columns import is_date, names_time
from tvp_tvar.inputs.tables.numbers import is_missing, is_number, is_word
from tvp_tvar.inputs.tables.text import warn
from tvp_tvar.shared.wording import listed

_SAMPLE_ROWS = 50
_SUMMARY = re.compile(r"(grand )?totals?:?|sum|mean|average", re.IGNORECASE)
_UNIT = re.compile(
    r"\(.*\)|\[.*\]|.*[%°$€£/].*|[kmµμun]?(m|s|g|Hz|Pa)|[kmµμun][VAWl]|USD|EUR|GBP"
    r"|(?i:percent|pct|index|a\.?u\.?|z|z.scores?|sec(onds)?|deg(rees)?|rad(ians)?|bpm|counts?"
    r"|(thousand|[mb]illion)s?\b.*)"
)
# Names that a program or a calendar would give to time points as readily as to series.
_POSITION = re.compile(
    r"\d.*|(v|x|y|var|col(umn)?|t|tp|tr|time(.?point)?|scan|vol(ume)?|frame|unnamed:)[ _.-]?\d+",
    re.I,
)


@dataclass(frozen=True)
class Table:
    """A table has rows of equal width. `names` is None where the file has no header."""

    names: list[str] | None
    rows: list[Line]
    names_series: bool = False  # the header's names are of series, so time runs down the rows
    run_lengths: tuple[int, ...] = ()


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
        while len(rows) > 1 and _describes_columns(rows[0], rows[-1], numeric):
            line, *rows = rows
            warn(
                f"{path}, line {line.number} was taken as units or codes, not as a time point, "
                f"and left out: {line.cells[:4]}."
            )
    rows = _without_notes(rows, path)
    if not rows:
        raise InputError(f"{path} has names but no rows of numbers.")
    return _squared(None if header is False else names, rows, width, path)


def names_a_series(name: str) -> bool:
    return bool(name) and not (_POSITION.fullmatch(name) or is_date(name))


def _cell(line: Line, column: int) -> str:
    return line.cells[column] if column < len(line.cells) else ""


def _width(line: Line) -> int:
    return max((j + 1 for j, cell in enumerate(line.cells) if cell), default=0)


def _mostly_numbers(cells: list[str]) -> bool:
    return sum(map(is_number, cells)) > sum(map(is_word, cells))


def _is_full_row(line: Line, numeric: list[int]) -> bool:
    """Tell whether a line is a row of data, perhaps with a bad value.

    Names may be whole numbers but not fractions.
    """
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
    commented = not candidates
    candidates = candidates or _commented_headers(above, width)
    while len(candidates) > 1 and _holds_units(candidates[-1], candidates[-2], width, commented):
        candidates.pop()
    if not candidates:
        return None
    last = candidates[-1]
    if commented:
        warn(f"{path}, line {last.number} is a comment, taken as the column names.")
        return last
    for line in candidates[-2:-1]:
        if line.number == last.number - 1 and _width(line) == _width(last):
            raise InputError(
                f"{path}: lines {line.number} and {last.number} could both be the column names "
                f"({line.cells[:3]}, {last.cells[:3]}). Delete one, or start it with #."
            )
    return last


def _commented_headers(above: list[Line], width: int) -> list[Line]:
    """Look for the names in a comment, where NumPy and AFNI write them."""
    headers = []
    for line in above:
        if line.is_comment:
            cells = [line.cells[0].lstrip("# "), *line.cells[1 : _width(line)]]
            cells = cells[1:] if not cells[0] and len(cells) > width else cells
            if len(cells) == len(set(cells)) == width:
                headers.append(Line(line.number, cells))
    return headers


def _holds_units(line: Line, names: Line, width: int, commented: bool) -> bool:
    """Tell whether a line of words says something of the columns that the line above it names."""
    cells, upper = ([cell for cell in each.cells if cell] for each in (line, names))
    if line.number != names.number + 1 or not len(cells) <= len(upper) <= width:
        return False
    if sum(bool(_UNIT.fullmatch(cell)) or is_missing(cell) for cell in cells) > len(cells) / 2:
        return not names_time(line.cells[0])
    # Not for comments, where the upper one may be a sentence.
    return not commented and (
        (names_time(names.cells[0]) and not names_time(line.cells[0]))
        or bool(re.fullmatch(r"units?:?", line.cells[0], re.IGNORECASE))
        or (len(set(cells)) < len(cells) and len(set(upper)) == len(upper))
    )


def _describes_columns(line: Line, last: Line, numeric: list[int]) -> bool:
    """Tell whether a line under the header holds units, or codes as in FRED's row `Transform:`."""
    cells = [_cell(line, j) for j in numeric]
    if sum(map(is_word, cells)) > sum(map(is_number, cells)) or set("".join(line.cells)) <= {
        *"-–—"
    }:
        return True
    label = line.cells[0]
    fractions = any(is_number(cell) and not cell.isdecimal() for cell in cells)
    if re.search(r"\d", label):
        return False
    if is_date(last.cells[0]):
        return is_word(label) or not fractions
    return numeric[0] == 0 and is_word(label) and not fractions


def _is_numbered_header(top: Line, later: list[Line], numeric: list[int], path: Path) -> bool:
    """Tell whether a top row of numbers is names: pandas' 0, 1, 2 or an atlas's label values."""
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
    names = [names[j] for j in used]
    names_series = names_a_series(names[-1])
    if len(names) > 1 and all(name.startswith("#") for name in names[1:]):
        names = [name.lstrip("# ") for name in names]  # AFNI marks each name as a comment
    return Table(
        names if header else None,
        [Line(line.number, [_cell(line, j) for j in used]) for line in rows],
        names_series,
    )


def with_empty_rows(table: Table, lines: list[Line], wanted: bool, path: Path) -> Table:
    """Return the table with its empty lines as rows, if wanted. `lines` are all
    those of the file.
    """
    first, last = table.rows[0].number, table.rows[-1].number
    filled = [line.number for line in lines if any(line.cells) and not line.is_comment]
    start = max((number for number in filled if number < first), default=0)
    end = min((number for number in filled if number > last), default=lines[-1].number + 1)
    empty = [line for line in lines if not any(line.cells) and start < line.number < end]
    inner = {line.number for line in empty if first < line.number < last}
    ruled = {line.number for line in empty if len(line.cells) > 1}  # as pandas writes a row of NaN
    if wanted:
        rows = [Line(number, [""] * len(table.rows[0].cells)) for number in inner | ruled]
        return replace(table, rows=sorted(table.rows + rows))
    if skipped := sorted(inner & ruled):
        warn(
            f"{path}: empty rows were skipped, so time closes up over lines {listed(skipped)}. "
            "If they are censored scans, set `empty_rows` (in a config, under `censor`)."
        )
    return table


def _has_row_names(rows: list[Line]) -> bool:
    firsts = [line.cells[0] for line in rows]
    return all(map(is_word, firsts)) or any(
        firsts == [str(start + i) for i in range(len(rows))] for start in (0, 1)
    )
