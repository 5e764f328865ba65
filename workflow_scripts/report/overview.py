"""What was selected for one data set, and how surely."""

from typing import Any

import numpy as np

from tvp_core.settings import model_label
from workflow_scripts.common.files import read_tsv
from workflow_scripts.figures.dataset_results import DatasetResults


def overview(results: DatasetResults) -> dict[str, Any]:
    selected, counts = results.selected, results.counts
    shares = read_tsv(results.path("convergence", "resampling.tsv"))
    shares = shares[shares["config"] == selected["config"]].set_index("rank")["selected_share"]
    return {
        "model": results.model_name,
        "model_share": _percent(shares[selected["rank"]]),
        "config_share": _percent(shares.sum(skipna=False)),
        "lead": _lead(results),
        "cpu_seconds": read_tsv(results.path("selection", "chains.tsv"))["cpu_seconds"].sum(),
        "fault": results.selected_fault,
        "medians": {rule: f"{counts[rule].median():g}" for rule in ("paper", "signed", "fdr")},
    }


def _percent(share: float) -> str:
    return "" if np.isnan(share) else f"{share:.0%}"


def _lead(results: DatasetResults) -> str:
    """Over the next best configuration at its knee, with the standard error of the difference."""
    knees = results.models["config"].map(results.selected["knees"]) == results.models["rank"]
    ordered = results.models[knees].sort_values("dic_c1")
    if len(ordered) < 2:
        return ""
    best, second = ordered.iloc[0], ordered.iloc[1]
    error = np.hypot(best["se_c1"], second["se_c1"])
    spread = "" if np.isnan(error) else f" ± {error:.1f}"
    rival = model_label(second["config"], results.selected["lags"])
    return f"{second['dic_c1'] - best['dic_c1']:.1f}{spread} over {rival}"
