"""The sentences that open the report, and that a run ends on."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import Any

from tvp_core.settings import model_label
from tvp_tvar.hybrid.findings import LEVEL
from tvp_tvar.paper.dics import MEANINGS
from workflow_scripts.common.files import read_tsv
from workflow_scripts.report.sections import Analysed

TITLES = {
    "same_scan": "Hybrid analysis, same scan",
    "lagged": "Hybrid analysis, lags",
    "paper": "The paper's method",
}


def findings_in(dataset: Analysed) -> dict[str, str]:
    """By title. The hybrid's are the library's own."""
    found, results = dict(dataset.hybrid.get("findings", {})), dataset.results
    if dataset.hybrid.get("lags_left_out"):
        found["lagged"] = "Lags were left out: see the warnings."
    if dataset.has_paper:
        selected = results.comparison
        found["paper"] = (
            f"It selects {selected.model_name}: {MEANINGS[selected.config]}. Its rule "
            f"finds {counted(results.counts['paper'].median(), 'connection')} at a typical time."
        )
    return {TITLES[name]: text for name, text in found.items()}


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
    if chosen := [dataset.results.comparison for dataset in datasets if dataset.has_paper]:
        choices = (
            f"{model_label(config, chosen[0].lags)} in {count} ({MEANINGS[config]})"
            for config, count in Counter(model.config for model in chosen).most_common()
        )
        found["paper"] = f"Of {len(chosen)} data sets, it selects {'; '.join(choices)}."
    return {TITLES[name]: text for name, text in found.items()}


def simulation_finding(selections: Path) -> str:
    choices = read_tsv(selections).query("dic == 'c1'")
    return (
        f"The paper's criterion, DIC c,1, selects the true configuration in "
        f"{(choices['config'] == choices['truth']).sum()} of {len(choices)} synthetic data sets."
    )


def counted(number: float, noun: str) -> str:
    return f"{number:,g} {noun}{'' if number == 1 else 's'}"


def _typical(summaries: list[dict[str, Any]]) -> str:
    counts = [summary["connections"] for summary in summaries]
    text = (
        f"A typical data set has {counted(median(counts), 'connection')} (from {min(counts):,} "
        f"to {max(counts):,})."
    )
    tests = [summary["change_p"] for summary in summaries if summary["change_p"] is not None]
    if not tests:
        return f"{text} Change was not tested."
    return (
        f"{text} The test of change gives p ≤ {LEVEL} in {sum(p <= LEVEL for p in tests)} of "
        f"{len(tests)} data sets, where chance alone would give about {LEVEL * len(tests):.1f}."
    )
