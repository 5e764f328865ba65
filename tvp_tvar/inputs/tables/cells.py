"""Any table file as lines of trimmed text cells, none yet taken for a name or a number."""

import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice, zip_longest
from pathlib import Path
from statistics import median_high
from typing import Any, NamedTuple

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.numbers import is_missing, is_number
from tvp_tvar.inputs.tables.text import check_size, decode, read_bytes

MAX_ROWS = 200_000
MAX_CELLS = 5_000_000
_SAMPLE_LINES = 60
# Terminal colour codes, control characters other than white space, and zero-width marks.
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\u200e\u200f\u2060]")
_Rows = Iterable[tuple[int, list[str]]]


class Line(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith("#") and not is_missing(self.cells[0])


def read_cells(
    path: Path, encoding: str | None = None, worksheet: str | None = None, keep_empty: bool = False
) -> list[Line]:
    """Return the lines of a text table or workbook that hold anything, or all of them."""
    content = read_bytes(path)
    if is_workbook(content):
        rows = _workbook_rows(content, path, worksheet)
    else:
        rows = text_rows(decode(content, path, encoding), path)
    lines: list[Line] = []
    size = 0
    for number, cells in rows:
        size += len(cells)
        check_shape(path, len(lines), size)
        if any(cells := [tidy(cell) for cell in cells]) or keep_empty:
            lines.append(Line(number, cells))
    if not any(any(line.cells) for line in lines):
        raise InputError(f"{path} is empty.")
    return lines


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def check_shape(path: Path, rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(f"{path} is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells.")


def tidy(cell: str) -> str:
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return " ".join(cell.split())


def text_rows(text: str, path: Path) -> _Rows:
    check_shape(path, text.count("\n") // 2, 0)  # halved: empty lines are not rows
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\W*', lines[0]):
        separator, lines[0] = declared[1], ""
    else:
        separator = find_separator(lines)
    # An estimate, to refuse a huge table before parsing it.
    spaced = len(lines) * len(lines[(len(lines) - 1) // 2].split(maxsplit=MAX_CELLS))
    check_shape(path, 0, spaced if separator == " " else text.count(separator))
    lines = list(_with_lone_quotes_kept(lines, separator))
    reader = csv.reader(_prepared(lines, separator), delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {start}: {error}. Is a quote left open?") from error


def _prepared(lines: list[str], separator: str) -> Iterator[str]:
    for line in lines:
        yield (line.strip().replace("\t", " ") if separator == " " else line) + "\n"


def _with_lone_quotes_kept(lines: list[str], separator: str) -> Iterator[str]:
    """Protect the quotation marks that open no cell.

    A quote opens no cell in a comment, nor in a whole row that another whole row follows.
    """
    usual = median_high([line.count(separator) for line in lines if line] or [0])
    inside = False
    for line, following in zip_longest(lines, lines[1:]):
        whole = all(text.count(separator) == usual for text in (line, following or line))
        if line.startswith("#") and not inside:
            line = line.replace('"', "")
        elif line.count('"') % 2 and whole and not inside and separator != " ":
            line = separator.join('"' + c.replace('"', '""') + '"' for c in line.split(separator))
        inside ^= bool(line.count('"') % 2)
        yield line


def find_separator(lines: list[str]) -> str:
    lines = [line for line in lines if line.strip() and line[0] != "#"]
    sample = [line[:20_000] for line in lines[-_SAMPLE_LINES:]] or [""]

    def split(separator: str) -> list[list[str]]:
        rows = (
            next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            for line in _prepared(sample, separator)
        )
        return [[cell.strip() for cell in row if cell.strip()] for row in rows]

    def divides(separator: str) -> bool:
        return median_high(map(len, split(separator))) > 1

    def numeric_share(separator: str) -> float:
        cells = [cell for row in split(separator) for cell in row]
        return sum(is_number(cell) and cell[-1] != "," for cell in cells) / len(cells)

    for separator in "\t;|":
        if divides(separator):
            return separator
    # Commas and spaces also occur inside cells: decimal commas, dates, names.
    if divides(",") and divides(" "):
        return " " if numeric_share(" ") > numeric_share(",") else ","
    return " " if divides(" ") else ","


def _workbook_rows(content: bytes, path: Path, worksheet: str | None) -> _Rows:
    from openpyxl import load_workbook

    try:
        check_size(
            path, sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).filelist)
        )
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheets = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs record a wrong size
            sheets[sheet.title] = sheet
        # Sheets of prose, such as a read-me, do not compete with the table.
        tables = [title for title, sheet in sheets.items() if _holds_table(sheet.values)]
        chosen = [worksheet] if worksheet else tables or list(sheets)[:1]
        if len(chosen) != 1 or chosen[0] not in sheets:
            raise InputError(f"{path} has the worksheets {list(sheets)}. Set `worksheet` to one.")
        # A script that writes a name such as =x leaves a formula with no result: keep its text.
        as_written = load_workbook(io.BytesIO(content), read_only=True)[chosen[0]]
        as_written.reset_dimensions()
        top_rows = islice(as_written.values, _SAMPLE_LINES)
        for number, row in enumerate(sheets[chosen[0]].rows, 1):
            yield number, [_cell_text(*pair) for pair in zip_longest(row, next(top_rows, ()))]
    except InputError:
        raise
    except (zipfile.BadZipFile, KeyError, OSError, ValueError, SyntaxError) as error:
        raise InputError(f"{path} is not a readable xlsx workbook: {error}.") from error


def _cell_text(cell: Any, as_written: object) -> str:
    never_computed = cell.value is None and cell.data_type == "n"
    value = as_written if never_computed else cell.value
    return "" if value is None else str(value)


def _holds_table(rows: Iterable[tuple[object, ...]]) -> bool:
    top = [
        [str(value) for value in row if value is not None] for row in islice(rows, _SAMPLE_LINES)
    ]
    return sum(len(row) > 1 and any(map(is_number, row)) for row in top) > 1
