"""The sentences that open the report, and that a run ends on."""

from collections import Counter
from collections.abc import Sequence
from statistics import median

from tvp_core.settings import model_label
from tvp_tvar.hybrid.findings import LEVEL
from tvp_tvar.paper.dics import MEANINGS
from workflow_scripts.report.sections import Analysed

HYBRID, PAPER = "Hybrid analysis (an extension)", "The paper's method"
_NAMED = 3


def findings_in(dataset: Analysed) -> dict[str, str]:
    """By method."""
    methods = [(HYBRID, dataset.hybrid, _hybrid), (PAPER, dataset.has_paper, _paper)]
    return {name: words(dataset) for name, was_run, words in methods if was_run}


def findings_across(datasets: Sequence[Analysed]) -> dict[str, str]:
    found = {}
    if summaries := [dataset.hybrid for dataset in datasets if dataset.hybrid]:
        counts = [summary["connections"] for summary in summaries]
        found[HYBRID] = (
            f"A typical data set has {counted(median(counts), 'connection')} (from {min(counts)} "
            f"to {max(counts)}). "
        )
        tests = [summary["change_p"] for summary in summaries if summary["change_p"] is not None]
        found[HYBRID] += (
            f"The connections change in {sum(p <= LEVEL for p in tests)} of {len(tests)} data sets "
            f"(p ≤ {LEVEL}), where chance alone would give about {LEVEL * len(tests):.1f}."
            if tests
            else "Change was not tested."
        )
    if chosen := [dataset.results.selected for dataset in datasets if dataset.has_paper]:
        choices = (
            f"{model_label(config, chosen[0]['lags'])} in {count} ({MEANINGS[config]})"
            for config, count in Counter(model["config"] for model in chosen).most_common()
        )
        found[PAPER] = f"Of {len(chosen)} data sets, it selects {'; '.join(choices)}."
    return found


def counted(number: float, noun: str) -> str:
    return f"{number:g} {noun}{'' if number == 1 else 's'}"


def _hybrid(dataset: Analysed) -> str:
    summary = dataset.sections["analyse"].summary
    count, p, changing = summary["connections"], summary["change_p"], summary["changing"]
    text = f"It finds {count or 'none'} of the {dataset.pairs:,} possible connections"
    if count:
        text += f"{'; the strongest is' if count > 1 else ':'} {_arrows(summary['strongest'])}"
    if p is None:
        return f"{text}. Change was not tested."
    if p > LEVEL:
        return f"{text}. There is no clear evidence of change during the run (p = {p:.2g})."
    text += f". The network changes during the run (p = {p:.2g})"
    if not changing:
        return f"{text}, but no single connection can be named as changing."
    more = f" and {len(changing) - _NAMED} more" if len(changing) > _NAMED else ""
    return f"{text}, clearly so in {_arrows(changing[:_NAMED])}{more}."


def _arrows(pairs: list[list[str]]) -> str:
    return ", ".join(f"{sender} → {receiver}" for sender, receiver in pairs)


def _paper(dataset: Analysed) -> str:
    results = dataset.results
    typical = counted(results.counts["paper"].median(), "connection")
    return (
        f"It selects {results.model_name}: {MEANINGS[results.selected['config']]}. Its rule finds "
        f"{typical} at a typical time."
    )
