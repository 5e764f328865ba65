"""All that goes with a run's series, scan by scan: its confounds, regressors and censoring."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.censoring import censoring_columns
from tvp_tvar.inputs.side_tables import choose_columns, read_side_table, with_first_value
from tvp_tvar.inputs.tables.columns import Column
from tvp_tvar.inputs.tables.text import warn


@dataclass(frozen=True)
class Companions:
    """Columns by their use, with a row for each scan of the file, kept or not."""

    confounds_table: list[Column]
    confounds: list[Column]
    regressors: list[Column]
    flags: list[Column]
    motion: list[Column]

    def take(self, column: Column) -> bool:
        """Whether a column of the series' own table is one of these, and so not a region."""
        return any(
            (other.path, other.position) == (column.path, column.position)
            for other in (*self.confounds, *self.regressors, *self.flags, *self.motion)
        )


def find_companions(
    files: dict[str, Path], options: dict[str, Any], scans: int, own: list[Column]
) -> Companions:
    """`own` holds the columns of the series' table, where they came from one."""
    run, align = files["data"], options.get("align")
    offered: list[Column] = []
    if "confounds" in files:
        try:
            offered = read_side_table(files["confounds"], scans, align)
        except InputError as error:
            if needs_confounds_file(options):
                raise
            warn(f"Non-steady-state scans could not be looked for: {error}")
    given = [
        read_side_table(path, scans, align, _own_name(path, run))
        for role, path in files.items()
        if role.startswith("regressors")
    ]
    tables = [offered, *given, own]

    if "confounds" in options:
        confounds = choose_columns(options["confounds"], tables, "confounds", run)
    else:
        confounds = _whole(offered, "confounds")
    named = choose_columns(options.get("regressors", []), [*given, offered, own], "regressors", run)
    regressors = [c for t in given if not set(t) & set(named) for c in _whole(t, "regressors")]
    return Companions(
        offered,
        [with_first_value(column) for column in confounds],
        [with_first_value(column) for column in _told_apart(regressors + named, run)],
        *censoring_columns(options.get("censor", {}), tables, run),
    )


def needs_confounds_file(options: dict[str, Any]) -> bool:
    """If not, the file is only searched for non-steady-state scans."""
    censors = options.get("censor", {}).keys() & {"fd", "columns"}
    return bool(options.get("confounds") != [] or censors or options.get("regressors"))


def _whole(table: list[Column], setting: str) -> list[Column]:
    if any(column.name == "framewise_displacement" for column in table):
        raise InputError(
            f"{table[0].path} offers {len(table)} confounds, which are not meant to be used "
            f'together. Choose with `{setting}`, such as ["trans_?", "rot_?", csf], or [] for none.'
        )
    for column in table:
        if np.isnan(column.values).all():
            warn(f"{column.path}: column {column.name!r} holds no number and was left out.")
    return [column for column in table if not np.isnan(column.values).all()]


def _own_name(path: Path, run: Path) -> str:
    """What a file's name adds to that of its run: `rate` for s18-rate.txt and s18-series.txt."""
    words, shared = (re.findall(r"[^\W_]+", Path(each.name).stem) for each in (path, run))
    return "_".join(word for word in words if word not in shared) or path.stem


def _told_apart(columns: list[Column], run: Path) -> list[Column]:
    """Two files may use one name for different things."""
    names = [column.name for column in columns]
    return [
        replace(c, name=f"{_own_name(c.path, run)}_{c.name}") if names.count(c.name) > 1 else c
        for c in columns
    ]
