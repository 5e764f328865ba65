"""A run's warnings by topic: each once, the gravest first, with what to do."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import yaml

from tvp_tvar.shared.cautions import code_of, kind_of_warning
from workflow_scripts.report.sections import Analysed, Section
from workflow_scripts.report.templates import RESOURCES

_NOTHING_REMOVED = "No confounds were removed here. Any earlier cleaning is unknown to this report."
_IGNORED = "It does not use regressors or events, so a stimulus may come out as connections."


@dataclass
class Topic:
    title: str
    advice: str = ""
    # Warnings of one kind form a family. Each text has its data sets.
    families: dict[str, dict[str, list[str]]] = field(default_factory=dict)

    def add(self, label: str, text: str) -> None:
        family = self.families.setdefault(kind_of_warning(text), {})
        family.setdefault(text, []).append(label)


def denoising(datasets: Sequence[Analysed]) -> Topic:
    """Say what was removed from each run. A subject's joined runs have each said so already."""
    topic = Topic("Denoising")
    for dataset in datasets:
        if "denoising" in dataset.info and "joined" not in dataset.info:
            topic.add(dataset.label, dataset.info["denoising"] or _NOTHING_REMOVED)
    return topic


def topics(datasets: Sequence[Analysed], whole_run: dict[str, Section]) -> dict[str, Topic]:
    wordings = yaml.safe_load((RESOURCES / "report/topics.yaml").read_bytes())
    found = {name: Topic(**wording) for name, wording in wordings.items()}
    raised = [(d.label, name, text) for d in datasets for name, text in warnings_of(d)]
    raised += [
        ("", name, text) for name in whole_run for text in whole_run[name].summary["warnings"]
    ]
    seen = set()
    for label, name, text in raised:
        if text and (label, text) not in seen:
            seen.add((label, text))
            found.setdefault(name, Topic(name.capitalize())).add(label, text)
    return {name: topic for name, topic in found.items() if topic.families}


def warnings_of(dataset: Analysed) -> list[tuple[str, str]]:
    """Return each of a data set's warnings once, with its topic."""
    return each_once(_warnings(dataset), dataset.has_paper or dataset.hybrid.get("has_lags", False))


def each_once(warnings: Iterable[tuple[str, str]], uses_lags: bool) -> list[tuple[str, str]]:
    """Return those of a data set's (topic, text) warnings that apply, and none twice."""
    # The reader and the hybrid analysis both notice these, in their own words.
    once = {"low_pass": "filter", "empty_regions": "reading"}
    found: dict[str, tuple[str, str]] = {}
    for topic, text in warnings:
        code = code_of(text)
        if text:
            found.setdefault(code if code in once else text, (once.get(code, topic), text))
    if not uses_lags:
        found.pop("low_pass", None)  # a filter harms lags alone
    return list(found.values())


def _warnings(dataset: Analysed) -> Iterator[tuple[str, str]]:
    for note in dataset.info["notes"]:
        yield "denoising" if code_of(note) == "not_denoised" else "reading", note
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
        yield "explosive", dataset.explosive_warning
        if dataset.info.get("regressors"):
            yield "regressors", _IGNORED
