"""A participants table's cells as text, and which of its rows are whose."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_tvar.groups.people import UNNAMED, person_of, session_of
from tvp_tvar.inputs.entities import without_zeros
from tvp_tvar.inputs.frames import as_text, plain_name
from tvp_tvar.inputs.tables.cells import read_cells
from tvp_tvar.inputs.tables.text import read_sidecar
from tvp_tvar.shared.wording import listed

_ID_COLUMNS = ("participantid", "subject", "subjectid", "participant", "subid", "subj", "sub", "id")
_VISIT_COLUMN = re.compile(r"(ses|session|visit|wave|timepoint|event|run)(id|name|number)?")


def cells_of_frame(frame: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
    cells = frame.astype(object).map(as_text).rename(columns=as_text)
    return cells, {plain_name(name): {"Levels": {}} for name in frame.select_dtypes("category")}


def cells_of_file(path: Path) -> pd.DataFrame:
    lines = [line for line in read_cells(path) if not line.is_comment]
    start = next((i for i, line in enumerate(lines) if _id_columns(line.cells)), None)
    if start is None:
        raise InputError(f"{path}: no line names a column `participant_id` or `subject`")
    header, *rows = lines[start:]
    width = len(header.cells)
    for row in rows:
        if any(row.cells[width:]):
            raise InputError(f"{path}, line {row.number}: a value stands under no column name")
    return pd.DataFrame([(row.cells + [""] * width)[:width] for row in rows], columns=header.cells)


def sidecar_of(table: Path) -> dict[str, Any]:
    """Return what the BIDS sidecar says of each column."""
    entries = read_sidecar(path).items() if (path := table.with_suffix(".json")).exists() else ()
    return {plain_name(name): about for name, about in entries if isinstance(about, dict)}


def _id_columns(names: Sequence[str], known: Sequence[str] = _ID_COLUMNS) -> list[int]:
    return [i for one in known for i, name in enumerate(names) if plain_name(name) == one]


def visit_column(table: pd.DataFrame) -> pd.Series | None:
    """Return the label of each row's visit, from a column or from names such as sub-1_ses-2."""
    for place, name in enumerate(table.columns):
        if _VISIT_COLUMN.fullmatch(plain_name(name)):
            return table.iloc[:, place].str.removeprefix("ses-")
    ids = _id_columns(list(table.columns))
    if ids and (sessions := table.iloc[:, ids[0]].map(session_of)).any():
        return sessions
    return None


def rows_of(
    subjects: Sequence[str], table: pd.DataFrame, place: str, visits: Iterable[tuple[str, str]]
) -> pd.DataFrame:
    """Return the subjects' rows, indexed by subject. Of several, those of the `visits` scanned."""
    # A DataFrame's own index outranks a column whose name is only a hint, such as ID.
    counts_rows = table.index.name is None and table.index.dtype == int
    columns = _id_columns(list(table.columns), _ID_COLUMNS if counts_rows else _ID_COLUMNS[:2])
    ids = table.iloc[:, columns[0]] if columns else table.index
    keys = np.array([_key(as_text(name)) for name in ids])
    if all(subject.startswith(UNNAMED) for subject in subjects):
        if len(table) != len(subjects):
            raise InputError(
                f"{place} has {len(table)} rows for a list of {len(subjects)} subjects. To match "
                "them by name, give the results as a mapping from subject to result."
            )
        if columns and len(twice := np.array(ids)[pd.Index(keys).duplicated()]):
            raise InputError(
                f"{place} has several rows for the subjects {listed(sorted(set(twice)))}"
            )
        return table.set_axis(list(subjects))

    wanted = pd.Index([_key(name) for name in subjects])
    faults = {"no row": ~wanted.isin(keys), "one and the same row": wanted.duplicated(keep=False)}
    for problem, faulty in faults.items():
        if faulty.any():
            some = listed(list(np.array(subjects)[faulty]))
            raise InputError(f"{place} has {problem} for the subjects {some}")
    owners = pd.Series(list(subjects), wanted).reindex(keys)
    chosen = owners.notna().to_numpy()
    if (labels := visit_column(table)) is not None:
        scanned = {(subject, without_zeros(session)) for subject, session in visits}
        rows = zip(owners, labels.map(without_zeros), strict=True)
        matched = np.array([row in scanned for row in rows])
        chosen = chosen & (matched | ~owners.isin(owners[matched]).to_numpy())
    return table.set_axis(owners.to_numpy())[chosen]


def _key(subject: str) -> str:
    """Return one key for sub-01, 01 and 1: BIDS adds the prefix, and spreadsheets drop the 0."""
    return without_zeros(re.sub(r"(?i)^sub-|(?<=\d)\.0$", "", person_of(subject)))
