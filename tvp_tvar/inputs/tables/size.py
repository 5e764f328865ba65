"""A table's size at a glance, for planning a study of thousands without parsing them."""

import re
from pathlib import Path
from typing import Any

from tvp_tvar.inputs.tables.arrays import read_matrix
from tvp_tvar.inputs.tables.cells import is_workbook, read_cells, text_rows
from tvp_tvar.inputs.tables.numbers import is_word
from tvp_tvar.inputs.tables.text import decode, read_bytes

_HAS_VALUE = re.compile(r"(?:^|[\s,;|\"])(?:[-+−]?[.,]?\d|nan\b|n/?a\b)", re.IGNORECASE)
_LINES_SPLIT = 3


def rough_shape(path: Path, options: dict[str, Any]) -> tuple[int, int]:
    """Return the rows and columns of numbers, give or take a title, a header and an index."""
    if found := read_matrix(path, options.get("variable")):
        rows, columns = len(found[1]), found[1][:1].size
    else:
        if is_workbook(content := read_bytes(path)):
            sample = [line.cells for line in read_cells(path, worksheet=options.get("worksheet"))]
            rows = sum(bool(_HAS_VALUE.search(" ".join(cells))) for cells in sample)
        else:
            lines = decode(content, path, options.get("encoding")).split("\n")
            lines = [line for line in lines if line[:1] != "#" and _HAS_VALUE.search(line)]
            rows = len(lines)
            middle = "\n".join(lines[rows // 2 :][:_LINES_SPLIT])
            sample = [cells for _, cells in text_rows(middle, path)]
        columns = sum(not is_word(cell.strip()) for cell in sample[len(sample) // 2] if cell)
    return (columns, rows) if options.get("transpose") else (rows, columns)
