"""A participants table, from a file or a DataFrame, as columns of numbers or of categories."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_tvar.groups.subjects import UNNAMED, person_of
from tvp_tvar.inputs.entities import without_zeros
from tvp_tvar.inputs.tables.cells import read_cells, tidy
from tvp_tvar.inputs.tables.numbers import decimal_mark, is_missing, is_number, to_float
from tvp_tvar.inputs.tables.text import read_sidecar
from tvp_tvar.shared.wording import listed

Participants: TypeAlias = pd.DataFrame | Path | str
_ID_COLUMNS = ("participantid", "subject", "subjectid", "participant", "subid", "subj", "sub", "id")
# Among numbers these stand for a gap. Among words they are answers, such as no medication.
_ANSWER = re.compile(r"none|[-–—]+", re.IGNORECASE)
_CAP = re.compile(r"^[>≥]=? ?| ?\+$")  # the oldest ages are written as 89+ or >89
_MOST_CODES = 20


class Table:
    """The subjects' rows. Subjects without names take the rows one by one."""

    def __init__(
        self, participants: Participants, subjects: Sequence[str], categories: Sequence[str] = ()
    ) -> None:
        self.notes: list[str] = []
        if isinstance(participants, pd.DataFrame):
            self.place, (cells, self.about) = "participants", _from_frame(participants)
        elif isinstance(participants, Path | str):
            path = Path(participants).expanduser()
            self.place, cells, self.about = str(path), _from_file(path), _sidecar(path)
        else:
            raise InputError("participants must be the path of a table, or a DataFrame")
        self.cells = _rows_of(subjects, cells, self.place)
        for name in categories:
            self.about[_plain(self._header(name))] = {"Levels": {}}

    def column(self, name: str, tested: bool = False) -> pd.Series:
        """Floats or text, and NaN where a subject has no value."""
        header = self._header(name)
        cells, about = self.cells[header].rename(name), self.about.get(_plain(header), {})
        measured = "Units" in about or _plain(name) == "age"
        labelled = "Levels" in about and not measured
        cells = cells[~cells.map(lambda c: is_missing(c) and not _ANSWER.fullmatch(c)).astype(bool)]
        bare = cells[~cells.map(is_missing).astype(bool)].str.replace(_CAP, "", regex=True)
        words = bare[~bare.map(is_number).astype(bool)]
        if labelled or len(words) == len(bare) or (len(words) and cells.nunique() <= 2):
            return self._spelled_alike(cells, about.get("Levels", {})).reindex(self.cells.index)
        mark = decimal_mark(enumerate(bare, 2), self.place)
        values = bare.map(lambda cell: to_float(cell, mark)).astype(float)
        for subject in [*words.index, *values.index[~np.isfinite(values)]]:
            raise InputError(
                f"{self.place}: {name!r} holds numbers, but {cells[subject]!r} for subject "
                f"{subject}. Mend that, or name the column in `categories` if it holds labels."
            )
        for cell in sorted(set(cells[bare.index]) - set(bare)):
            self.notes.append(f"In {name}, {cell} is read as {_CAP.sub('', cell)}.")
        count = values.nunique()
        if not measured and (values % 1 == 0).all() and 2 < count <= (len(values) + 1) / 2:
            # Categories allow for a slope too, so they are the safe guess for a nuisance.
            codes = not tested and count <= _MOST_CODES
            self.notes.append(
                f"{name} holds {count} different whole numbers, which are read as "
                f"{'categories' if codes else 'amounts'}. If they are labels, name the column in "
                "`categories`; if amounts, give it `Units` in the table's JSON sidecar."
            )
            values = values.map(_text) if codes else values
        return values.reindex(self.cells.index)

    def _header(self, name: str) -> str:
        headers = list(self.cells.columns)
        alike = [h for h in headers if h == name] or [
            h for h in headers if _plain(h) == _plain(name)
        ]
        if len(alike) != 1:
            problem = "is repeated" if alike else f"is not among {listed(headers, 20)}"
            raise InputError(f"{self.place}: the column {name!r} {problem}")
        return alike[0]

    def _spelled_alike(self, cells: pd.Series, levels: Any) -> pd.Series:
        """adhd beside ADHD takes the commoner spelling, unless the sidecar has both as levels."""
        cells = cells.str.replace(r"^0*(\d+)([.,]0*)?$", r"\1", regex=True)
        keys = cells.str.normalize("NFKC").str.casefold().str.rstrip(".")
        usual = cells.groupby(keys).transform(lambda alike: alike.mode()[0])
        usual = cells.where(cells.isin(list(levels or ())), usual)
        for given, taken in sorted({*zip(cells, usual, strict=True)}):
            if given != taken:
                self.notes.append(f"In {cells.name}, {given} is read as {taken}.")
        if lone := sorted(usual.drop_duplicates(keep=False)):
            self.notes.append(
                f"In {cells.name}, only one subject has {listed(lone)}. Is it a slip?"
            )
        return usual


def _plain(name: object) -> str:
    """GROUP is group, and Participant ID is participant_id."""
    return re.sub(r"[\s_.-]", "", str(name)).casefold()


def _text(cell: Any) -> str:
    """As a file would hold it: one gap turns a DataFrame's whole numbers into floats."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if pd.isna(cell) is True else tidy(str(cell))


def _from_frame(frame: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
    cells = frame.astype(object).map(_text).rename(columns=_text)
    return cells, {_plain(name): {"Levels": {}} for name in frame.select_dtypes("category")}


def _from_file(path: Path) -> pd.DataFrame:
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


def _sidecar(table: Path) -> dict[str, Any]:
    """What the BIDS sidecar says of each column."""
    entries = read_sidecar(path).items() if (path := table.with_suffix(".json")).exists() else ()
    return {_plain(name): about for name, about in entries if isinstance(about, dict)}


def _id_columns(names: Sequence[str], known: Sequence[str] = _ID_COLUMNS) -> list[int]:
    return [i for one in known for i, name in enumerate(names) if _plain(name) == one]


def _rows_of(subjects: Sequence[str], table: pd.DataFrame, place: str) -> pd.DataFrame:
    # A DataFrame's own index outranks a column whose name is only a hint, such as ID.
    known = (
        _ID_COLUMNS if table.index.name is None and table.index.dtype == int else _ID_COLUMNS[:2]
    )
    columns = _id_columns(list(table.columns), known)
    ids = table.iloc[:, columns[0]] if columns else table.index
    names = list(subjects)
    if all(subject.startswith(UNNAMED) for subject in subjects):
        if len(table) != len(subjects):
            raise InputError(
                f"{place} has {len(table)} rows for a list of {len(subjects)} subjects. To match "
                "them by name, give the results as a mapping from subject to result."
            )
        if not columns:
            return table.set_axis(names)
        names = list(ids)  # so that a person with a row for each run is still noticed
    keys, wanted = (pd.Index([_key(_text(name)) for name in some]) for some in (ids, names))
    counts = keys.value_counts().reindex(wanted, fill_value=0).to_numpy()
    faults = {
        "no row": counts == 0,
        "several rows": counts > 1,
        "one and the same row": wanted.duplicated(keep=False),
    }
    for problem, faulty in faults.items():
        if faulty.any():
            some = listed(list(dict.fromkeys(np.array(names)[faulty])))
            raise InputError(f"{place} has {problem} for the subjects {some}")
    return table.set_axis(keys).loc[wanted].set_axis(list(subjects))


def _key(subject: str) -> str:
    """sub-01, 01 and 1 are one subject: BIDS adds the prefix, and spreadsheets drop the zero."""
    return without_zeros(re.sub(r"(?i)^sub-|(?<=\d)\.0$", "", person_of(subject)))
