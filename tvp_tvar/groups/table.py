"""A participants table, from a file or a DataFrame, as columns of numbers or of categories."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_tvar.groups.rows import cells_of_file, cells_of_frame, rows_of, sidecar_of, visit_column
from tvp_tvar.inputs.frames import as_text, plain_name
from tvp_tvar.inputs.tables.numbers import decimal_mark, is_missing, is_number, to_float
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.wording import listed

Participants: TypeAlias = pd.DataFrame | Path | str
# Among numbers these stand for a gap. Among words they are answers, such as no medication.
_ANSWER = re.compile(r"none|[-–—]+", re.IGNORECASE)
_CAP = re.compile(r"^[>≥]=? ?| ?\+$")  # the oldest ages are written as 89+ or >89
_MOST_CODES = 20
_MISSING_CODE = re.compile(r"-?(9{3,}|8{3,}|7{3,}|99+[78])(\.9+)?|-99")
_LIKELY_CODE = re.compile(r"99|88|-9|-1")
_FAMILY = re.compile(
    r"(fam(ily)?|twin(pair)?|mother|litter|household|animal|person)(id|no|number)?"
)
_MOTION = re.compile(r"(func)?(mean|avg|average)?(fd|framewisedisplacement|(head)?motion)(mean)?")
# A value is wild if the gap between it and the others is this many times their whole range.
_WILD, _FEWEST_TO_JUDGE = 3, 6


class Table:
    """The subjects' rows. Subjects without names take the rows one by one."""

    def __init__(
        self,
        participants: Participants,
        subjects: Sequence[str],
        categories: Sequence[str] = (),
        visits: Iterable[tuple[str, str]] = (),
    ) -> None:
        self.notes: list[str] = []
        if isinstance(participants, pd.DataFrame):
            self.place, (cells, self.about) = "participants", cells_of_frame(participants)
        elif isinstance(participants, Path | str):
            path = Path(participants).expanduser()
            self.place, cells, self.about = str(path), cells_of_file(path), sidecar_of(path)
        else:
            raise InputError("participants must be the path of a table, or a DataFrame")
        self.subjects, self.has_visits = list(subjects), visit_column(cells) is not None
        self.cells = rows_of(subjects, cells, self.place, visits)
        for name in categories:
            self.about[plain_name(self._header(name))] = {"Levels": {}}

    def factors(self, by: str) -> list[str]:
        """Return the one column that `by` names, or the two of an interaction such as a*b."""
        if not isinstance(by, str):
            raise InputError("`by` is the name of one column, or of two as in 'group*age'")
        if plain_name(by) in map(plain_name, self.cells.columns):
            return [by]
        names = [name.strip() for name in re.split(r"[*:×]", by)]
        if len(names) > 2 or len(set(names)) < len(names):
            raise InputError(f"{by!r} must be one column, or the interaction of two different ones")
        return names

    def column(self, name: str, tested: bool = False) -> pd.Series:
        """Return each subject's value as a float or as text, or NaN where there is none."""
        by_row = self._by_row(name, tested).dropna()
        if by_row.index.is_unique:
            return by_row.reindex(self.subjects)
        by_subject = by_row.groupby(level=0, sort=False)
        if differing := [subject for subject, count in by_subject.nunique().items() if count > 1]:
            if not (self.has_visits and by_row.dtype == float and by_row.nunique() > 2):
                raise InputError(
                    f"{self.place} has several rows for the subjects {listed(differing)}, which "
                    f"differ in {name!r}. To compare visits, give each as a condition."
                )
            text = f"In {name}, each subject's visits are averaged, as its runs are."
            self.notes.append(Caution("visits_averaged", text))
        merged = by_subject.mean() if differing else by_subject.first()
        return merged.reindex(self.subjects)

    def family_numbers(self, name: str, subjects: pd.Index) -> np.ndarray:
        """Number the subjects' families. A subject without one is a family alone."""
        cells = self.cells[self._header(name)].groupby(level=0).first()[subjects]
        alone = "alone: " + cells.index
        return pd.factorize(cells.where(~cells.map(is_missing).astype(bool), alone))[0]

    def relatives_warning(self, subjects: pd.Index, allowed_for: list[str]) -> list[str]:
        """Warn of a column that seems to name families, if its values repeat."""
        for name in self.cells.columns:
            if _FAMILY.fullmatch(plain_name(name)) and name not in allowed_for:
                count = len(set(self.family_numbers(name, subjects)))
                if 2 < count < len(subjects):
                    text = (
                        f"The {len(subjects)} subjects have only {count} different values of "
                        f"{name}, yet count as independent. If they are related, every p is too "
                        "small: name the column in `families`."
                    )
                    return [Caution("relatives", text)]
        return []

    def motion(self, subjects: pd.Index) -> pd.Series | None:
        """Return a column that is named like mean head movement, or None."""
        for name in self.cells.columns:
            if _MOTION.fullmatch(plain_name(name)):
                cells = self.cells[name].str.replace(",", ".")
                values = pd.to_numeric(cells, errors="coerce").where(lambda v: v.between(0, 50))
                return values.groupby(level=0).mean()[subjects]
        return None

    def _by_row(self, name: str, tested: bool) -> pd.Series:
        header = self._header(name)
        cells, about = self.cells[header].rename(name), self.about.get(plain_name(header), {})
        measured = "Units" in about or plain_name(name) == "age"
        labelled = "Levels" in about and not measured
        cells = cells[~cells.map(lambda c: is_missing(c) and not _ANSWER.fullmatch(c)).astype(bool)]
        given = cells[~cells.map(is_missing).astype(bool)]
        bare = given.str.replace(_CAP, "", regex=True)
        words = bare[~bare.map(is_number).astype(bool)]
        if labelled or len(words) == len(bare) or (len(words) and cells.nunique() <= 2):
            coded = cells.isin(["-999", "-9999"]) & ~cells.isin(list(about.get("Levels") or ()))
            self._note_codes(name, set(cells[coded]))
            return self._spelled_alike(cells[~coded], about.get("Levels", {}))
        mark = decimal_mark(enumerate(bare, 2), self.place)
        values = bare.map(lambda cell: to_float(cell, mark)).astype(float)
        if len(faulty := given[~np.isfinite(values)]):
            raise InputError(
                f"{self.place}: {name!r} holds numbers, but {faulty.iloc[0]!r} for subject "
                f"{faulty.index[0]}. Mend that, or name the column in `categories` if it holds "
                "labels."
            )
        for cell in sorted(set(given) - set(bare)):
            self.notes.append(
                Caution("capped", f"In {name}, {cell} is read as {_CAP.sub('', cell)}.")
            )
        values = self._without_codes(values)
        count, people = values.nunique(), values.index.nunique()
        if not measured and (values % 1 == 0).all() and 2 < count <= (people + 1) / 2:
            # Categories allow for a slope too, so they are the safe guess for a nuisance.
            codes = not tested and count <= _MOST_CODES
            text = (
                f"{name} holds {count} different whole numbers, which are read as "
                f"{'categories' if codes else 'amounts'}. If they are labels, name the column in "
                "`categories`; if amounts, give it `Units` in the table's JSON sidecar."
            )
            self.notes.append(Caution("whole_numbers", text))
            values = values.map(as_text) if codes else values
        return values

    def _without_codes(self, values: pd.Series) -> pd.Series:
        """Drop the codes for a missing value, such as -9999, and warn of any other wild value."""
        texts = values.map(as_text)
        usual = values[~texts.str.fullmatch(_MISSING_CODE) & ~texts.str.fullmatch(_LIKELY_CODE)]
        beyond = np.maximum(usual.min() - values, values - usual.max())
        span = usual.max() - usual.min()
        coded = texts.str.fullmatch(_MISSING_CODE) & (beyond > span / 2)
        coded |= texts.str.fullmatch(_LIKELY_CODE) & (beyond > _WILD * span) & (span > 0)
        self._note_codes(values.name, set(texts[coded]))
        values = values[~coded]
        if wild := _wild_values(values.to_numpy()):
            text = (
                f"In {values.name}, {listed(list(map(as_text, wild)))} lies far from all other "
                "values, and so decides much of the result. If it stands for no value, write n/a."
            )
            self.notes.append(Caution("wild_value", text))
        return values

    def _note_codes(self, name: object, codes: set[str]) -> None:
        if codes:
            text = f"In {name}, {listed(sorted(codes))} is read as a code for a missing value."
            self.notes.append(Caution("missing_code", text))

    def _header(self, name: str) -> str:
        headers = list(self.cells.columns)
        alike = [h for h in headers if h == name] or [
            h for h in headers if plain_name(h) == plain_name(name)
        ]
        if len(alike) != 1:
            problem = "is repeated" if alike else f"is not among {listed(headers, 20)}"
            raise InputError(f"{self.place}: the column {name!r} {problem}")
        return alike[0]

    def _spelled_alike(self, cells: pd.Series, levels: Any) -> pd.Series:
        """Give adhd and ADHD the commoner spelling, unless the sidecar has both as levels."""
        cells = cells.str.replace(r"^0*(\d+)([.,]0*)?$", r"\1", regex=True)
        keys = cells.str.normalize("NFKC").str.casefold().str.rstrip(".")
        usual = cells.groupby(keys.to_numpy()).transform(lambda alike: alike.mode()[0])
        usual = cells.where(cells.isin(list(levels or ())), usual)
        for given, taken in sorted({*zip(cells, usual, strict=True)}):
            if given != taken:
                text = f"In {cells.name}, {given} is read as {taken}."
                self.notes.append(Caution("spelling", text))
        if lone := sorted(usual.drop_duplicates(keep=False)):
            text = f"In {cells.name}, only one subject has {listed(lone)}. Is it a slip?"
            self.notes.append(Caution("lone_level", text))
        return usual


def _wild_values(values: np.ndarray) -> list[float]:
    """Return the few values at either end that a wide gap parts from all the others."""
    distinct = np.unique(values)
    if len(distinct) < _FEWEST_TO_JUDGE:
        return []
    wild = []
    for ordered in (distinct, distinct[::-1]):
        for count in range(1, min(3, len(ordered) // 4) + 1):
            gap, span = ordered[count] - ordered[count - 1], ordered[-1] - ordered[count]
            if abs(gap) > _WILD * abs(span):
                wild += ordered[:count].tolist()
                break
    return wild
