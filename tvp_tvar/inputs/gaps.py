"""Scans that hold no measurement: those that a mask marks, and those filled in for one."""

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.text import warn
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.wording import listed

# Shares of the scans past which a mask is doubted, and refused.
_DOUBTED, _INVERTED = 0.5, 0.75
# An inverted mask keeps a few bursts, and a chosen condition blocks: scans in each, and in all.
_BLOCK, _ENOUGH = 10, 50
_BY_CHANCE = 0.05  # the number of such rows to expect, below which one is no coincidence


def flagged_scans(flags: np.ndarray, judged: np.ndarray, place: str, remedy: str) -> np.ndarray:
    """Mark those of the scans `judged` that any column of 0 and 1 marks.

    `remedy` inverts the flags.

    The first flag may be missing, as the first scan's movement is.
    """
    flags = np.vstack([np.nan_to_num(flags[:1]), flags[1:]])
    faulty = np.argwhere(~np.isin(flags, (0, 1)) & judged[:, None])
    if len(faulty):
        row, column = faulty[0]
        raise InputError(
            f"{place} cannot flag scans to censor, since it holds other values than 0 or False "
            f"(keep) and 1 or True (censor): {flags[row, column]:g} in row {row + 1}."
        )
    marked = (flags == 1).any(axis=1) & judged
    doubt = (
        f"{place} marks {marked.sum()} of {judged.sum()} scans to be left out, so it may be "
        f"inverted. {remedy}"
    )
    stretches = np.count_nonzero(np.diff(judged & ~marked, prepend=False, append=False)) / 2
    in_blocks = (judged & ~marked).sum() > max(_BLOCK * stretches, _ENOUGH)
    if marked.sum() > _INVERTED * judged.sum() and not in_blocks:
        raise InputError(f"{doubt} If not, too little is left of this run.")
    if marked.sum() > _DOUBTED * judged.sum():
        warn(doubt)
    return marked


def filled_rows(values: np.ndarray, judged: np.ndarray, first: int = 1) -> np.ndarray:
    """Mark those of the scans `judged` where a program wrote 0, or another fixed row, for no data.

    The note numbers them from `first`.
    """
    filled = np.zeros(len(values), bool)
    rows = np.flatnonzero(judged & np.isfinite(values).all(axis=1))
    known = values[rows]
    if min(known.shape) < 2:
        return filled
    _, starts, counts = np.unique(known[:, :8], axis=0, return_index=True, return_counts=True)
    for filler in (np.zeros(known.shape[1]), known[starts[counts.argmax()]]):
        same = (known == filler).all(axis=1)
        places, others = rows[same], known[~same]
        if not len(places) or not len(others):
            continue
        outside = np.all((filler < others.min(axis=0)) | (filler > others.max(axis=0)))
        if filler.any():  # a value may be held for a while, but does not come back
            suspect = len(places) > 2 and (outside or np.ptp(places) >= len(places))
        else:  # a simulation, or a change from baseline, starts at 0
            suspect = places[-1] > 0 or outside
        # In counts, and other coarse numbers, rows do agree by chance.
        shares = ((others == filler).sum(axis=0) + 1) / len(known)
        filled[places] |= suspect and len(known) * shares.prod() < _BY_CHANCE
    if filled.any():
        held = "the same filler" if values[filled].any() else "0 in every series"
        warn(f"Scans that hold {held} are censored: {listed(np.flatnonzero(filled) + first)}.")
    return filled


def empty_regions_warning(names: list[str]) -> str:
    """Return the warning that these regions were left out of a run."""
    text = f"Regions that hold only 0, or no value, were left out: {listed(names)}."
    return Caution("empty_regions", text)


def without_gaps(values: np.ndarray) -> np.ndarray:
    """Return the values with a straight line over each column's missing values, and a level one at
    its ends.
    """
    rows = np.arange(len(values))
    filled = values.copy()
    for column, known in zip(filled.T, np.isfinite(values).T, strict=True):
        column[~known] = np.interp(rows[~known], rows[known], column[known])
    return filled
