"""Comparing numbers of lags, each by its selected model on the same rows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tvp_tvar.paper.comparison import Comparison
from tvp_tvar.shared.wording import listed

# A lead in DIC of less than this is commonly held to decide nothing.
_SMALL_LEAD = 5


def lag_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    """Return a row for each comparison's selected model, from the fewest lags to the most.

    A lag that is not needed costs a tensor little, so the lowest DIC often has too many. Instead,
    the fewest lags are `selected` that no others clearly beat.
    """
    table = pd.DataFrame(
        {"lags": each.lags, "config": each.config, "rank": each.rank}
        | {name: each.winner[name] for name in ("dic_c1", "se_c1", "rhat_max")}
        for each in comparisons
    )
    close = table["dic_c1"] < table["dic_c1"].min() + _SMALL_LEAD
    return table.assign(selected=table.index == close.idxmax())


def lag_finding(table: pd.DataFrame) -> str:
    """Say which number of lags wins, and whether its lead means anything."""
    chosen, others = table[table["selected"]].iloc[0], table[~table["selected"]]
    rival = others.loc[others["dic_c1"].idxmin()]
    lead = rival["dic_c1"] - chosen["dic_c1"]
    text = (
        f"Lags {listed(table['lags'].tolist())} were compared on the same rows, all but the first "
        f"{table['lags'].max()}. The choice is {chosen['lags']}, the fewest whose DIC c,1 is "
        f"within {_SMALL_LEAD} of the lowest. With {rival['lags']} it is {abs(lead):.1f} "
        f"{'higher' if lead > 0 else 'lower'}."
    )
    if abs(lead) < 2 * np.hypot(chosen["se_c1"], rival["se_c1"]) > _SMALL_LEAD:
        text += " The chains differ by more than that, so another seed may choose otherwise."
    return text
