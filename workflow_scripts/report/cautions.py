"""A run's warnings by topic: each once, the gravest first, with what to do."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import yaml

from tvp_tvar.inputs.denoising import NOT_DENOISED
from tvp_tvar.inputs.spectrum import LOW_PASS_HARM
from workflow_scripts.report.sections import Analysed, Section
from workflow_scripts.report.templates import RESOURCES

_NOTHING_REMOVED = "No confounds were removed here. Any earlier cleaning is unknown to this report."
_IGNORED = "It does not use regressors or events, so a stimulus may come out as connections."


@dataclass
class Topic:
    title: str
    advice: str = ""
    # Warnings that differ only in their numbers form one family. Each text has its data sets.
    families: dict[str, dict[str, list[str]]] = field(default_factory=dict)

    def add(self, label: str, text: str) -> None:
        family = self.families.setdefault(re.sub(r"\(.*?\)|[\d.,]+", "", text), {})
        family.setdefault(text, []).append(label)


def denoising(datasets: Sequence[Analysed]) -> Topic:
    """What was removed from each run. A subject's joined runs have each said so already."""
    topic = Topic("Denoising")
    for dataset in datasets:
        if "denoising" in dataset.info and "joined" not in dataset.info:
            topic.add(dataset.label, dataset.info["denoising"] or _NOTHING_REMOVED)
    return topic


def topics(datasets: Sequence[Analysed], whole_run: dict[str, Section]) -> dict[str, Topic]:
    wordings = yaml.safe_load((RESOURCES / "report/topics.yaml").read_bytes())
    found = {name: Topic(**wording) for name, wording in wordings.items()}
    raised = []
    for dataset in datasets:
        warnings = list(_warnings(dataset))
        # The reader and the hybrid analysis both notice a filter, in their own words.
        filtered = [("filter", text) for _, text in warnings if LOW_PASS_HARM in text]
        others = [warning for warning in warnings if LOW_PASS_HARM not in warning[1]]
        raised += [(dataset.label, *warning) for warning in filtered[:1] + others]
    raised += [
        ("", name, text) for name in whole_run for text in whole_run[name].summary["warnings"]
    ]
    seen = set()
    for label, name, text in raised:
        if text and (label, text) not in seen:
            seen.add((label, text))
            found.setdefault(name, Topic(name.capitalize())).add(label, text)
    return {name: topic for name, topic in found.items() if topic.families}


def _warnings(dataset: Analysed) -> Iterator[tuple[str, str]]:
    for note in dataset.info["notes"]:
        yield "denoising" if NOT_DENOISED in note else "reading", note
    for name, section in dataset.sections.items():
        yield from ((name, text) for text in section.summary["warnings"])
    if dataset.has_paper:
        # The convergence check speaks for the selected model, but not for a fixed one.
        if dataset.network_model["fixed"]:
            yield "convergence", dataset.network_warning
        else:
            yield "convergence", dataset.draws_warning
            yield "convergence", dataset.network_model["replay_warning"]
        yield "convergence", dataset.comparison.grid_warning
        yield "regressors", _IGNORED * bool(dataset.info.get("regressors"))
