"""Score a run's own results against the paper, and say what the run cannot decide."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from workflow_scripts.common.files import write_json
from workflow_scripts.publish.evidence import Results, gather
from workflow_scripts.publish.paper import has_all_models, has_priors, paper_values
from workflow_scripts.publish.paper_model import papers_networks
from workflow_scripts.publish.scorecard import write_scorecard
from workflow_scripts.report.templates import filled

FORMAT_VERSION = 1


def main(
    out: Path, settings: dict[str, Any], analyses: list[str], replays: list[Path], summary: Path
) -> None:
    """`replays` are chains of the paper's own model on subject 1, run 1, if that was fitted."""
    paper = paper_values()
    evidence = gather([Results(out, settings | {"publish": {"include": analyses}})], paper)
    if evidence.first and replays and replays[0].parent.name == evidence.first.dataset:
        networks = papers_networks(evidence.first, replays, out / "paper-model", paper["fmri"])
        evidence = replace(evidence, networks=networks)
    as_stated = has_priors(settings, paper["fmri"]) and has_all_models(settings, paper["fmri"])
    facts = {"analyses": analyses, "evidence": evidence, "as_stated": as_stated}
    limits = filled("reproduction/limits.txt", **facts, **settings, paper=paper).splitlines()
    claims = write_scorecard(evidence, out, limits)
    write_json(
        {"format_version": FORMAT_VERSION, "notes": limits, "warnings": [], "claims": claims},
        summary,
    )
