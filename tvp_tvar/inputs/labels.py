"""An atlas's table of labels: which name goes with which voxel value."""

import re
from collections.abc import Iterable
from itertools import takewhile
from pathlib import Path
from xml.etree import ElementTree

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.cells import Line, find_separator, is_workbook, read_cells, tidy
from tvp_tvar.inputs.tables.numbers import is_number
from tvp_tvar.inputs.tables.text import read_bytes, read_text, warn
from tvp_tvar.shared.wording import listed

_WHOLE = re.compile(r"\d+(\.0*)?")
_VALUE_HEADINGS = ("index", "value", "id", "label")
_NAME_HEADING = re.compile(r"(.*[ _.])?name|(roi|label|region)name")
_LIST_HEADING = re.compile(r"(region|roi|label|parcel)?s?[ _]?(names?)?", re.IGNORECASE)
_NOT_A_VALUE = re.compile(r"[rgbaxyz]|red|green|blue|alpha|opacity|.*(colou?r|vol|vox|size).*")
_ROW_COUNTER = re.compile(r"|unnamed: 0")
NO_REGION = re.compile(
    r"\W*|.*(\?\?|background|unknown|unlabel|unclassif|undefined|unassigned|(not?|clear).?label"
    r"|medial.?wall).*",
    re.IGNORECASE,
)
# With the value 0, more names mean the same. Otherwise BG may be the basal ganglia.
BACKGROUND = re.compile(rf"{NO_REGION.pattern}|bg|none|null|n/?a|air|empty|.*outside.*", re.I)
# The names, and each list of numbers that could be their voxel values, the likeliest first.
_Labels = tuple[list[str], dict[str, list[int]]]


def read_labels(path: Path, present: set[int]) -> dict[str, int]:
    """Return the voxel values by region name.

    The values `present` in the atlas settle what the table leaves open: which column holds them,
    and whether it counts from 0.
    """
    names, columns = _read(path)
    columns = columns or {"line": _values_in_order(names, present, path)}

    def fit(column: str) -> tuple[int, bool]:
        return len(present & set(columns[column])), not _names_zero(names, columns[column])

    column = max(columns, key=fit)
    values = columns[column]
    if any(fit(other) == fit(column) and columns[other] != values for other in columns):
        warn(f"{path}: several columns could hold the voxel values, and {column} was taken.")
    if name := _names_zero(names, values):
        values = _settle_zero(name, values, present, path)
    if not present & set(values):
        raise InputError(
            f"{path} names the values {listed(values, 3)}, but the atlas holds "
            f"{listed(sorted(present), 3)}. Are these its labels, with their voxel values?"
        )
    return values_by_name(zip(values, names, strict=True), present, path)


def count_labels(path: Path) -> int:
    return len(_read(path)[0])


def values_by_name(
    pairs: Iterable[tuple[int, str]], present: set[int], path: Path
) -> dict[str, int]:
    """Return each region's value by its name, without the background, which is 0.

    Only a repeat among the values present matters.
    """
    values: dict[str, int] = {}
    seen = set()
    for value, name in pairs:
        twice = values.get(name) in present and not NO_REGION.fullmatch(name)
        if value in present and (twice or value in seen):
            raise InputError(f"{path}: {name!r} or its value {value} is repeated.")
        if value in present or (value and name not in values):
            values[name] = value
            seen.add(value)
    return values


def _values_in_order(names: list[str], present: set[int], path: Path) -> list[int]:
    zero = [0] if BACKGROUND.fullmatch(names[0]) and len(names) > len(present) else []
    count = len(names) - len(zero)
    if count not in (len(present), max(present, default=0)):
        raise InputError(
            f"{path} lists {count} names without values, but the atlas has {len(present)} regions. "
            "Give each line a voxel value and a name: `1 Precentral_L`."
        )
    values = sorted(present) if count == len(present) else list(range(1, count + 1))
    warn(f"{path} gives no values, so its names go in order: {names[len(zero)]!r} is {values[0]}.")
    return zero + values


def _names_zero(names: list[str], values: list[int]) -> str:
    """Return the name of value 0, if it reads like that of a region."""
    name = names[values.index(0)] if 0 in values else ""
    return "" if BACKGROUND.fullmatch(name) else name


def _settle_zero(name: str, values: list[int], present: set[int], path: Path) -> list[int]:
    shifted = [value + 1 for value in values]
    gain = len(present & set(shifted)) - len(present & set(values))
    if gain > 0:
        warn(f"{path} counts its regions from 0 and the atlas from 1, so {name!r} is value 1.")
        return shifted
    if gain < 0 or present == set(values) - {0}:
        warn(f"{path}: {name!r} has the value 0, so it was taken as the background.")
        return values
    raise InputError(
        f"{path} gives {name!r} the value 0, which is the background in an atlas. If the table "
        "counts its regions from 0, add 1 to its values; if not, delete that line."
    )


def _read(path: Path) -> _Labels:
    content = read_bytes(path)
    text = "" if is_workbook(content) else read_text(path)
    if text.lstrip().startswith("<"):
        return _from_xml(text, path)
    lines = [line for line in read_cells(path) if not line.is_comment]
    # A title, and then perhaps a header.
    above = list(takewhile(lambda line: not any(map(_WHOLE.fullmatch, line.cells)), lines))
    if _only_names(lines, len(above)) and not set(text) & set("\t;"):
        written = text.split("\n") if text else []
        names = [tidy(written[n - 1]).strip('",') if written else cells[0] for n, cells in lines]
        return names[bool(_LIST_HEADING.fullmatch(names[0])) :] or names, {}
    lines = lines[len(above) :]
    if not lines:
        raise InputError(
            f"{path} names no regions. Each line needs a voxel value and a name: `1 Precentral_L`."
        )
    header = [cell.lower() for cell in above[-1].cells] if above else []
    if text and find_separator(text.split("\n")) == " ":
        if any(len(line.cells) != len(header) for line in lines):
            lines = _with_names_joined(lines)
        if len(lines[0].cells) == len(header) + 1:
            header = ["", *header]  # R names no column for its row names
    return _from_columns(lines, header if len(header) == len(lines[0].cells) else [], path)


def _only_names(lines: list[Line], above: int) -> bool:
    """Tell whether the lines hold no values. A number may end a name, as in "Area 3"."""
    rows = [line.cells for line in lines[above:]]
    if not lines or any(is_number(cells[0]) for cells in rows):
        return False
    words = {tuple(cell for cell in cells if not is_number(cell)) for cells in rows}
    numbered = all(any(map(_WHOLE.fullmatch, cells)) for cells in rows)
    return not (numbered and len(words) > 0.9 * len(rows) and len(rows) >= above)


def _from_xml(text: str, path: Path) -> _Labels:
    """Read the labels of an XML file.

    FSL writes <label index="0">Name</label>, and AAL <label><index>..</index><name>...
    """
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"{path} is not valid XML: {error}.") from error
    names: list[str] = []
    values: list[int] = []
    for label in (element for element in root.iter() if element.tag.lower() == "label"):
        fields = label.attrib | {child.tag.lower(): tidy(child.text or "") for child in label}
        value = fields.get("index") or fields.get("number", "")
        names.append(fields.get("name") or tidy(label.text or ""))
        if not (value.isdecimal() and names[-1]):
            raise InputError(f"{path}: label {len(names)} lacks an index or a name.")
        values.append(int(value))
    if not names:
        raise InputError(f"{path} names no regions.")
    # There FSL's index is a volume of the 4-D image, and the 3-D atlas holds it plus 1.
    is_4d = root.findtext("header/type", "").strip().lower().startswith("prob")
    if is_4d and _names_zero(names, values):
        warn(f"{path} counts its regions from 0, as FSL does, so {names[0]!r} is value 1.")
        values = [value + 1 for value in values]
    return names, {"index": values}


def _with_names_joined(lines: list[Line]) -> list[Line]:
    """Put the words of each name back together.

    Where spaces separate, a name is all between the columns of numbers that every line has.
    """

    def numbers(cells: Iterable[str]) -> int:
        return len(list(takewhile(lambda cell: is_number(cell) or cell[:1] == "#", cells)))

    rows = [line.cells for line in lines]
    before = min(numbers(cells[:-1]) for cells in rows)
    for after in range(min(numbers(cells[:before:-1]) for cells in rows), -1, -1):
        words = [cells[before : len(cells) - after] for cells in rows]
        if len({" ".join(name) for name in words}) > 0.9 * len(rows):
            break  # else the last number is part of the name, as in "Network 1"
    else:
        return lines
    # Names written with underscores have no spaces, so further words are further columns.
    underscored = sum("_" in "".join(name) for name in words) > len(words) / 2
    if underscored and len(set(map(len, words))) == 1:
        return lines
    return [
        Line(line.number, [*line.cells[:before], " ".join(name), *line.cells[before + len(name) :]])
        for line, name in zip(lines, words, strict=True)
    ]


def _from_columns(lines: list[Line], header: list[str], path: Path) -> _Labels:
    width = len(header) or len(lines[0].cells)
    columns = [[(line.cells + [""] * width)[j] for line in lines] for j in range(width)]
    headings = header or [f"column {j + 1}" for j in range(width)]
    whole = [j for j in range(width) if _WHOLE.fullmatch(columns[j][0])]
    if header:
        whole = [j for j in whole if not _NOT_A_VALUE.fullmatch(header[j])]
        whole = [j for j in whole if not _ROW_COUNTER.fullmatch(header[j])] or whole
        whole.sort(key=lambda j: (*_VALUE_HEADINGS, header[j]).index(header[j]))
    elif len(whole) > 2:
        whole = whole[:1]  # the others are colours or coordinates
    texts = [j for j in range(width) if j not in whole and not all(map(is_number, columns[j]))]
    texts = [j for j in texts if any(columns[j])]
    if not whole or not texts:
        raise _bad_line(lines[0], path)
    # A column that tells the regions apart: by its heading, or else the nearest to the values.
    texts = [j for j in texts if len(set(columns[j])) > 0.9 * len(lines)] or texts
    named = [j for j in texts if _NAME_HEADING.fullmatch(headings[j])]
    named.sort(key=lambda j: headings[j] != "name")
    distinct = [j for j in texts if len(set(columns[j])) == len(lines)]
    name_at = named[0] if named else min(distinct or texts, key=lambda j: (abs(j - whole[0]), -j))
    for line, value, name in zip(lines, columns[whole[0]], columns[name_at], strict=True):
        if not (_WHOLE.fullmatch(value) and name):
            raise _bad_line(line, path)
    return columns[name_at], {
        headings[j]: [int(float(cell)) for cell in columns[j]]
        for j in whole
        if j == whole[0]
        or (all(map(_WHOLE.fullmatch, columns[j])) and len(set(columns[j])) == len(lines))
    }


def _bad_line(line: Line, path: Path) -> InputError:
    return InputError(
        f"{path}, line {line.number}: expected a voxel value and a name, such as "
        f"`1 Precentral_L`, but found {line.cells[:3]}."
    )
