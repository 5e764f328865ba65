"""A run's warnings by topic: each once, the gravest first, with what to do."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from tvp_tvar.inputs.denoising import NOT_DENOISED
from tvp_tvar.inputs.spectrum import LOW_PASS_HARM
from workflow_scripts.report.sections import Analysed, Section

NO_DENOISING = "No denoising"
_USE_HYBRID = "rely on the hybrid analysis (target `analyse`)"
# The gravest first. A topic without advice has it in each of its warnings.
_TOPICS = {
    "denoising": (NO_DENOISING, ""),
    "filter": (
        "The series were smoothed",
        "Trust no lagged connection until you have analysed unfiltered series.",
    ),
    "analyse": ("Hybrid analysis", "Any settings named above are in the config's group `hybrid`."),
    "group": ("Across subjects", ""),
    "convergence": (
        "The paper's method: its fit is unsure",
        "Raise `mcmc.chains` and `mcmc.iterations`, or one source's `longer_chains`. On real data "
        f"its chains often settle on different solutions at any length; then {_USE_HYBRID}.",
    ),
    "regressors": (
        "The paper's method: the task is not allowed for",
        f"Remove the signals beforehand, as `confounds`, or {_USE_HYBRID}.",
    ),
    "prediction": (
        "The paper's method: held-out prediction",
        f"Do not take the selected model as a description of these data; {_USE_HYBRID}.",
    ),
    "null_band": (
        "The paper's method: connections against chance",
        "Report only the counts that lie above a band of at least 19 surrogates.",
    ),
    "controls": (
        "The paper's method: a rising count",
        "Do not read the count's rise from the start of the run as a finding.",
    ),
    "calibration": (
        "The paper's method: its rules on synthetic data",
        "Use the rule with the fewest false connections in the calibration's table.",
    ),
    "reading": (
        "Notes from reading the data",
        "Check that each is what you meant. `docs/your-data.md` has the keys that settle them.",
    ),
}
_NOTHING_REMOVED = "No confounds were removed here. Any earlier cleaning is unknown to this report."
_IGNORED = "It does not use regressors or events, so a stimulus may come out as connections."


@dataclass
class Topic:
    title: str
    advice: str
    # Warnings that differ only in their numbers form one family. Each text has its data sets.
    families: dict[str, dict[str, list[str]]] = field(default_factory=dict)

    def add(self, label: str, text: str) -> None:
        family = self.families.setdefault(re.sub(r"\(.*?\)|[\d.,]+", "", text), {})
        family.setdefault(text, []).append(label)


def denoising(datasets: Sequence[Analysed]) -> Topic:
    """What was removed from each run. A subject's joined runs have each said so already."""
    topic = Topic("Denoising", "")
    for results in (dataset.results for dataset in datasets):
        if "denoising" in results.info and "joined" not in results.info:
            topic.add(results.label, results.info["denoising"] or _NOTHING_REMOVED)
    return topic


def topics(datasets: Sequence[Analysed], whole_run: dict[str, Section]) -> list[Topic]:
    found = {name: Topic(*wording) for name, wording in _TOPICS.items()}
    raised = []
    for dataset in datasets:
        warnings = list(_warnings(dataset))
        # The reader and the hybrid analysis both notice a filter, in their own words.
        filtered = [("filter", text) for _, text in warnings if LOW_PASS_HARM in text]
        others = [warning for warning in warnings if LOW_PASS_HARM not in warning[1]]
        raised += [(dataset.results.label, *warning) for warning in filtered[:1] + others]
    raised += [
        ("", name, text) for name in whole_run for text in whole_run[name].summary["warnings"]
    ]
    seen = set()
    for label, name, text in raised:
        if text and (label, text) not in seen:
            seen.add((label, text))
            found.setdefault(name, Topic(name.capitalize(), "")).add(label, text)
    return [topic for topic in found.values() if topic.families]


def _warnings(dataset: Analysed) -> Iterator[tuple[str, str]]:
    results = dataset.results
    for note in results.info["notes"]:
        yield "denoising" if NOT_DENOISED in note else "reading", note
    for name, section in dataset.sections.items():
        yield from ((name, text) for text in section.summary["warnings"])
    if dataset.has_paper:
        # The convergence check speaks for the selected model, but not for a fixed one.
        if results.network_model["fixed"]:
            yield "convergence", results.network_warning
        else:
            yield "convergence", results.draws_warning
            yield "convergence", results.network_model["replay_warning"]
        yield "convergence", results.comparison.grid_warning
        yield "regressors", _IGNORED * bool(results.info.get("regressors"))
