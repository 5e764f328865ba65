"""Does a count of connections rise because of what was recorded, or because the fit has begun?

A control fits the same rows with others in front: in reverse, or from a later start. A count that
belongs to the rows goes with them. One that belongs to the fit stays low at whichever rows open it.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import stats

from tvp_core.errors import InputError
from tvp_core.settings import require_whole
from tvp_tvar.shared.conventions import LEVEL

# The opening of every fit is as long as this share of the recorded one.
OPENING = 0.1
_NAMES = {"recorded": "as recorded", "reversed": "in reverse", "late": "from a later start"}


def control_rows(n_rows: int, skip: int | None = None) -> dict[str, np.ndarray]:
    """Return the rows of a table that each fit takes, in order. `late` skips a third by default."""
    skip = n_rows // 3 if skip is None else skip
    require_whole("skip", skip, least=1)
    if skip > n_rows // 2:
        raise InputError(f"the late control may skip at most half of the {n_rows} rows, not {skip}")
    rows = np.arange(n_rows)
    return {"recorded": rows, "reversed": rows[::-1], "late": rows[skip:]}


def rises(counts: Mapping[str, np.ndarray], lags: int, skip: int | None = None) -> pd.DataFrame:
    """Return how far the count climbs after each fit's opening, as a mean over chains.

    `counts` has a (chains, T) array for each name of `control_rows`. `as_recorded` is the same
    difference, between the same rows, in the recorded fit. `follows_start` is true where a control
    rises, and by more than that.
    """
    n_times = np.shape(counts["recorded"])[1]
    by_row = {
        name: pd.DataFrame(np.transpose(counts[name]), index=rows[lags:])
        for name, rows in control_rows(n_times + lags, skip).items()
    }
    length = max(1, round(OPENING * n_times))
    table = {}
    for name, own in by_row.items():
        recorded = by_row["recorded"].reindex(own.index)
        rise, expected = (c.iloc[length:].mean() - c.iloc[:length].mean() for c in (own, recorded))
        rising = _exceeds_zero(rise.mean(), rise.sem(), len(rise))
        excess = rise.mean() - expected.mean(), np.hypot(rise.sem(), expected.sem())
        table[name] = {
            "opening": own.iloc[:length].mean(axis=None),
            "later": own.iloc[length:].mean(axis=None),
            "rise": rise.mean(),
            "rise_se": rise.sem(),
            "as_recorded": expected.mean(),
            "as_recorded_se": expected.sem(),
            "rising": rising,
            "follows_start": rising and _exceeds_zero(*excess, len(rise)),
        }
    return pd.DataFrame(table.values(), index=pd.Index(table, name="control"))


def verdicts(
    stated: pd.DataFrame, wide: pd.DataFrame, held: pd.DataFrame
) -> tuple[list[str], list[str]]:
    """Return notes and warnings from `rises`: as stated, with a wide first state, and with q held
    too.
    """
    if stated["rise_se"].isna().any():
        return [], ["One chain cannot tell a rise from chance, so the controls decide nothing."]
    sizes = [
        ", ".join(f"{row.rise:.0f} ± {row.rise_se:.0f} {_NAMES[row.Index]}" for row in rows)
        for rows in (stated.itertuples(), wide.itertuples(), held.itertuples())
    ]
    notes = [
        f"After the opening, a chain's count changes by {sizes[0]}.",
        f"With a wide start it changes by {sizes[1]}.",
        f"With the steps held too, it changes by {sizes[2]}.",
    ]
    following = stated.index[stated["follows_start"]]
    if following.empty:
        return [*notes, "Neither control rises by more than the same scans do as recorded."], []

    before, after = stated.loc[following], held.loc[following]
    drop = before["rise"].sum() - after["rise"].sum()
    if drop <= 2 * np.linalg.norm([before["rise_se"], after["rise_se"]]):
        notes.append("The prior at t = 1 is not shown to be the cause.")
    else:
        share = "part of " if after["follows_start"].any() else ""
        notes.append(f"The prior at t = 1, narrow beside the walk's steps, is {share}the cause.")
    return notes, [
        f"The count also rises {' and '.join(following.map(_NAMES))}, by more than those scans "
        "explain. A rise from the start comes with the method, and is no evidence of a change."
    ]


def _exceeds_zero(mean: float, error: float, chains: int) -> bool:
    """Tell whether the mean is above 0, by a one-sided t test. One chain shows nothing."""
    return bool(chains > 1 and mean > stats.t.isf(LEVEL, chains - 1) * error)
