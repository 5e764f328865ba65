"""Removing confounds, trends and unwanted frequencies from a run's region means."""

from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.images import open_image
from tvp_tvar.inputs.tables.numbers import is_missing
from tvp_tvar.inputs.tables.reader import check_complete, column_names, load_table, parse_values

_SECONDS = {"sec": 1.0, "msec": 1e-3, "usec": 1e-6}
_FILTER_PADDING = 33  # scans that nilearn's fifth-order Butterworth filters need, at most


def read_confounds(path: Path, patterns: list[str] | None, scans: int) -> np.ndarray:
    """The columns that match the patterns (all, if None), as (scans, confounds)."""
    table = load_table(path)
    if len(table.rows) != scans:
        raise InputError(f"{path} has {len(table.rows)} rows, but its image has {scans} scans.")
    values = parse_values(table, path)
    names = column_names(table, list(range(values.shape[1])), path)
    if patterns is None and "framewise_displacement" in names:
        raise InputError(
            f"{path} offers {len(names)} confounds, which are not meant to be used together. "
            'Choose with `confounds`, such as ["trans_?", "rot_?", csf, white_matter].'
        )
    columns: set[int] = set()
    for pattern in patterns or ["*"]:
        matches = {j for j, name in enumerate(names) if fnmatchcase(name, pattern)}
        if not matches and "*" not in pattern:
            raise InputError(f"{path} has no confound {pattern!r}; its names begin {names[:8]}.")
        columns |= matches
    if not columns:
        raise InputError(f"{path} has no confound that matches {patterns}.")
    chosen = sorted(columns)
    # A difference between scans has no first value; like nilearn, repeat the second.
    for j in chosen:
        if scans > 1 and is_missing(table.rows[0].cells[j]):
            values[0, j] = values[1, j]
    check_complete(table, values[:, chosen], chosen, [names[j] for j in chosen], path)
    return values[:, chosen]


def cleaned(
    means: np.ndarray, scans: range, files: dict[str, Path], options: dict[str, Any]
) -> np.ndarray:
    """Filter and detrend the means and the confounds alike, then regress the confounds out."""
    from nilearn.signal import clean

    band = {key: options[key] for key in ("high_pass", "low_pass") if key in options}
    if not band and "confounds" not in files:
        return means
    confounds = None
    if "confounds" in files:
        length = open_image(files["data"], dimensions=4).shape[3]
        confounds = read_confounds(files["confounds"], options.get("confounds"), length)[scans]
        if confounds.shape[1] + means.shape[1] >= len(means):
            raise InputError(
                f"{files['data']}: {len(means)} scans are too few for {means.shape[1]} regions "
                f"and {confounds.shape[1]} confounds."
            )
    tr = _checked_tr(band, options.get("tr"), len(means), files["data"]) if band else None
    # Centred, since a filter would turn a constant region into rounding noise that looks like data.
    centre = np.where(np.ptp(means, axis=0) > 0, means.mean(axis=0), means[0])
    return clean(
        means - centre,
        confounds=confounds,
        detrend=options["detrend"],
        standardize=None,
        t_r=tr,
        **band,
    )


def _checked_tr(band: dict[str, float], tr: float | None, scans: int, path: Path) -> float:
    if tr is None:
        header = open_image(path, dimensions=4).header
        tr = float(header.get_zooms()[3]) * _SECONDS.get(header.get_xyzt_units()[1], 0)
    if not tr > 0:
        raise InputError(f"{path} does not state its repetition time. Set `tr`, in seconds.")
    for key, frequency in band.items():
        if frequency >= 0.5 / tr:
            raise InputError(
                f"{path}: `{key}` is {frequency} Hz, but scans {tr:g} s apart hold only "
                f"frequencies below {0.5 / tr:g} Hz."
            )
    if band.get("high_pass", 0) >= band.get("low_pass", np.inf):
        raise InputError(f"{path}: `high_pass` must be below `low_pass`, or nothing passes.")
    if scans <= _FILTER_PADDING:
        raise InputError(f"{path}: {scans} scans are too few to filter.")
    return tr
