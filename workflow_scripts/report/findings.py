"""What each method found, in the few words that open the report and that a run ends on."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from tvp_core.settings import model_label
from tvp_tvar.hybrid.findings import what_could_show
from tvp_tvar.paper.comparison import Comparison
from tvp_tvar.paper.dics import MEANINGS
from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.shared.wording import counted
from workflow_scripts.common.files import read_tsv
from workflow_scripts.report.sections import Analysed

TITLES = {
    "same_scan": "Hybrid analysis, same scan",
    "lagged": "Hybrid analysis, lags",
    "paper": "The paper's method",
}


def findings_in(dataset: Analysed) -> dict[str, str]:
    """Return a data set's findings by title, in the words of each analysis's own summary."""
    found = dict(dataset.hybrid.get("findings", {}))
    if dataset.hybrid.get("lags_left_out"):
        found["lagged"] = "Lags were left out: see the warnings."
    if dataset.has_paper:
        selected = dataset.comparison
        found["paper"] = (
            f"It selects {selected.model_name}: {MEANINGS[selected.config]}. Its rule "
            f"finds {counted(dataset.counts['paper'].median(), 'connection')} at a typical time."
        )
    titled = {TITLES[name]: text for name, text in found.items()}
    for name, section in dataset.sections.items():
        if name != "analyse":
            titled |= section.summary["findings"]
    return titled


def findings_across(datasets: Sequence[Analysed]) -> dict[str, str]:
    hybrids = [dataset.hybrid for dataset in datasets if dataset.hybrid]
    networks = {
        "same_scan": [summary["same_scan"] for summary in hybrids],
        "lagged": [summary for summary in hybrids if summary["has_lags"]],
    }
    found = {name: _typical(summaries) for name, summaries in networks.items() if summaries}
    if left_out := sum(bool(summary["lags_left_out"]) for summary in hybrids):
        note = f"Lags were left out of {left_out} of {len(hybrids)} data sets: see the warnings."
        found["lagged"] = f"{found.get('lagged', '')} {note}".strip()
    if chosen := [dataset.comparison for dataset in datasets if dataset.has_paper]:
        choices = (
            f"{model_label(config, chosen[0].lags)} in {count} ({MEANINGS[config]})"
            for config, count in Counter(model.config for model in chosen).most_common()
        )
        found["paper"] = f"Of {len(chosen)} data sets, it selects {'; '.join(choices)}."
    return {TITLES[name]: text for name, text in found.items()}


def overview(comparison: Comparison) -> dict[str, Any]:
    """Return how surely the paper's method selected its model."""
    models = comparison.models
    shares = models.loc[models["config"] == comparison.config, "selected_share"]
    return {
        "model_share": _percent(comparison.winner["selected_share"]),
        "config_share": _percent(shares.sum(skipna=False)),
        "lead": _lead(comparison),
        "cpu_seconds": comparison.dic_by_chain["cpu_seconds"].sum(),
    }


def simulation_finding(selections: Path) -> str:
    choices = read_tsv(selections).query("dic == 'c1'")
    return (
        f"The paper's criterion, DIC c,1, selects the true configuration in "
        f"{(choices['config'] == choices['truth']).sum()} of {len(choices)} synthetic data sets."
    )


def _typical(summaries: list[dict[str, Any]]) -> str:
    counts = [summary["connections"] for summary in summaries]
    text = (
        f"A typical data set has {counted(median(counts), 'connection')} (from {min(counts):,} "
        f"to {max(counts):,})."
    )
    tests = [summary["change_p"] for summary in summaries if summary["change_p"] is not None]
    if not tests:
        return f"{text} Change was not tested."
    changing = sum(p <= LEVEL for p in tests)
    text += (
        f" The test of change gives p ≤ {LEVEL} in {changing} of {len(tests)} data sets, where "
        f"chance alone would give about {LEVEL * len(tests):.1f}."
    )
    if switching := [
        s["switches"] for s in summaries if s.get("switches") and s["change_p"] <= LEVEL
    ]:
        text += f" The network as a whole switches in {len(switching)} of them."
    least = median(summary.get("least_visible_switch", 0) for summary in summaries)
    if least and changing < len(tests) / 2:
        text += f" {what_could_show(least, runs='A typical run')}"
    return text


def _percent(share: float) -> str:
    return "" if np.isnan(share) else f"{share:.0%}"


def _lead(comparison: Comparison) -> str:
    """Return the lead over the next best configuration at its knee, with its standard error."""
    models = comparison.models
    ordered = models[models["config"].map(comparison.knees) == models["rank"]].sort_values("dic_c1")
    if len(ordered) < 2:
        return ""
    best, second = ordered.iloc[0], ordered.iloc[1]
    error = np.hypot(best["se_c1"], second["se_c1"])
    spread = "" if np.isnan(error) else f" ± {error:.1f}"
    rival = model_label(second["config"], comparison.lags)
    return f"{second['dic_c1'] - best['dic_c1']:.1f}{spread} over {rival}"
