"""Reading and writing the workflow's files. Every write is atomic."""

import csv
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from tvp_tvar.shared.cautions import with_cautions, with_codes
from tvp_tvar.shared.files import atomic_path, plain

if TYPE_CHECKING:
    import pandas as pd

# Columns of names, in which "01" must not become 1.
_NAME_COLUMNS = ("dataset", "subject", "run", "label", "name", "region", "variant")
# A spreadsheet runs a cell that starts like this, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_SIGNED_NUMBER = re.compile(r"[+-](\d+\.?\d*(e[+-]?\d+)?)?")


def write_json(value: Any, path: Path | str) -> None:
    text = json.dumps(
        with_codes(value), indent=2, ensure_ascii=False, allow_nan=False, default=plain
    )
    with atomic_path(path) as partial:
        partial.write_text(f"{text}\n", encoding="utf-8")


def read_json(path: Path | str) -> Any:
    return with_cautions(json.loads(Path(path).read_text(encoding="utf-8")))


def write_npz(arrays: dict[str, Any], path: Path | str) -> None:
    with atomic_path(path) as partial:
        np.savez_compressed(partial, **arrays)


def write_tsv(frame: "pd.DataFrame", path: Path | str) -> None:
    """Write a table without the index, at full precision, and with no cell that a spreadsheet would
    run.
    """
    guarded = _map_text(frame, _guard)
    if all(dtype == np.float64 or dtype.kind == "O" for dtype in guarded.dtypes):
        guarded = guarded.astype(object)  # Python writes the same digits twice as fast as NumPy
    with atomic_path(path) as partial:
        guarded.to_csv(partial, sep="\t", index=False, lineterminator="\n")


def read_tsv(path: Path | str, text: Iterable[str] = _NAME_COLUMNS) -> "pd.DataFrame":
    """Read what `write_tsv` wrote. Only an empty cell is missing; columns in `text` stay text."""
    import pandas as pd

    frame = pd.read_csv(
        path,
        sep="\t",
        dtype=dict.fromkeys(text, str),
        keep_default_na=False,
        na_values=[""],
    )
    return _map_text(frame, _unguard)


def read_series(path: Path | str) -> tuple[np.ndarray, list[str]]:
    """Return the (rows, series) values of an all-numeric TSV and its names,
    without loading pandas.
    """
    with open(path, encoding="utf-8", newline="") as file:
        names, *rows = csv.reader(file, delimiter="\t")
    return np.array(rows, dtype=float), [_unguard(name) for name in names]


def write_series(frame: "pd.DataFrame", path: Path) -> None:
    """Write series that chains are sampled from, keeping stored values that differ only by
    rounding.
    """
    with suppress(OSError, ValueError):
        values, names = read_series(path)
        if names == list(frame.columns) and same_but_for_rounding(values, frame.to_numpy()):
            return path.touch()
    write_tsv(frame, path)


def same_but_for_rounding(stored: np.ndarray, new: np.ndarray) -> bool:
    """Tell whether two arrays differ by rounding at most.

    Another machine or NumPy rounds differently, which must not cost the stored data's chains.
    """
    return stored.shape == new.shape and np.allclose(stored, new, rtol=1e-10, atol=1e-10)


def _map_text(frame: "pd.DataFrame", change: Any) -> "pd.DataFrame":
    frame = frame.rename(columns=change)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind == "O":
            cells = [change(cell) for cell in frame.iloc[:, position]]
            frame.isetitem(position, np.array(cells, dtype=object))
    return frame


def _guard(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    cell = re.sub(r"\r\n?", "\n", cell)  # a carriage return would be written unquoted
    return f"'{cell}" if _FORMULA.match(cell) and not _SIGNED_NUMBER.fullmatch(cell) else cell


def _unguard(cell: Any) -> Any:
    guarded = isinstance(cell, str) and cell.startswith("'") and _FORMULA.match(cell)
    return cell[1:] if guarded else cell
