"""Comparing numbers of lags, each by its selected model on the same rows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tvp_tvar.paper.comparison import Comparison
from tvp_tvar.shared.wording import listed

# A lead in DIC of less than this is commonly held to decide nothing.
_SMALL_LEAD = 5


def lag_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    """Return a row for each comparison's selected model. The lowest DIC c,1 is `selected`."""
    table = pd.DataFrame(
        {"lags": each.lags, "config": each.config, "rank": each.rank}
        | {name: each.winner[name] for name in ("dic_c1", "se_c1", "rhat_max")}
        for each in comparisons
    )
    return table.assign(selected=table.index == table["dic_c1"].idxmin())


def lag_finding(table: pd.DataFrame) -> str:
    """Say which number of lags wins, and whether its lead means anything."""
    ranked = table.sort_values("dic_c1")
    best, second = ranked.iloc[0], ranked.iloc[1]
    lead, error = second["dic_c1"] - best["dic_c1"], np.hypot(best["se_c1"], second["se_c1"])
    text = (
        f"Lags {listed(table['lags'].tolist())} were compared on the same rows, all but the first "
        f"{table['lags'].max()}. DIC c,1 is lowest with {best['lags']}, by {lead:.1f} over "
        f"{second['lags']}."
    )
    if lead < np.fmax(_SMALL_LEAD, 2 * error):
        text += " That lead is too small to decide between the two."
    return text
