"""What was selected for one data set, and how surely."""

from typing import Any

import numpy as np

from tvp_core.settings import model_label
from tvp_tvar.paper.comparison import Comparison


def overview(comparison: Comparison) -> dict[str, Any]:
    models = comparison.models
    shares = models.loc[models["config"] == comparison.config, "selected_share"]
    return {
        "model_share": _percent(comparison.winner["selected_share"]),
        "config_share": _percent(shares.sum(skipna=False)),
        "lead": _lead(comparison),
        "cpu_seconds": comparison.dic_by_chain["cpu_seconds"].sum(),
    }


def _percent(share: float) -> str:
    return "" if np.isnan(share) else f"{share:.0%}"


def _lead(comparison: Comparison) -> str:
    """Over the next best configuration at its knee, with the standard error of the difference."""
    models = comparison.models
    ordered = models[models["config"].map(comparison.knees) == models["rank"]].sort_values("dic_c1")
    if len(ordered) < 2:
        return ""
    best, second = ordered.iloc[0], ordered.iloc[1]
    error = np.hypot(best["se_c1"], second["se_c1"])
    spread = "" if np.isnan(error) else f" ± {error:.1f}"
    rival = model_label(second["config"], comparison.lags)
    return f"{second['dic_c1'] - best['dic_c1']:.1f}{spread} over {rival}"
