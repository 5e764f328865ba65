"""Score a run's own results against the paper, and say what the run cannot decide."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from tvp_tvar.paper.connections import fit_times
from tvp_tvar.paper.granger import pool_networks
from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.files import write_json, write_tsv
from workflow_scripts.publish import leave_one_out
from workflow_scripts.publish.evidence import Results, Scan, gather
from workflow_scripts.publish.paper import has_all_models, has_priors, paper_values
from workflow_scripts.publish.scorecard import write_scorecard
from workflow_scripts.report.templates import filled

FORMAT_VERSION = 1


def main(
    out: Path, settings: dict[str, Any], analyses: list[str], replays: list[Path], summary: Path
) -> None:
    """Write the run's scorecard and its summary.

    `replays` are chains of the paper's own model on subject 1, run 1, if that was fitted.
    """
    paper = paper_values()
    evidence = gather([Results(out, settings | {"publish": {"include": analyses}})], paper)
    if evidence.first and replays and replays[0].parent.name == evidence.first.dataset:
        networks = _papers_networks(evidence.first, replays, out / "paper-model", paper["fmri"])
        evidence = replace(evidence, networks=networks)
    as_stated = has_priors(settings, paper["fmri"]) and has_all_models(settings, paper["fmri"])
    facts = {"analyses": analyses, "evidence": evidence, "as_stated": as_stated}
    limits = filled("reproduction/limits.txt", **facts, **settings, paper=paper).splitlines()
    claims = write_scorecard(evidence, out, limits)
    write_json(
        {"format_version": FORMAT_VERSION, "notes": limits, "warnings": [], "claims": claims},
        summary,
    )


def _papers_networks(scan: Scan, replays: list[Path], folder: Path, paper: dict[str, Any]) -> Scan:
    """Return `scan` with the tables of the paper's own model, which it may not have selected."""
    rules = scan.settings["granger"] | paper["granger"]
    top, rules = rules["top"], {key: rules[key] for key in ("delta", "threshold", "fdr")}
    networks = pool_networks((read_chain(path).recorded_connectivity for path in replays), rules)
    labels = scan.own("tables", "regions")["label"].tolist()
    times = fit_times(paper["networks"]["times"], len(networks.counts))
    numbers, shown = folder / "connectivity" / scan.dataset, folder / "tables" / scan.dataset
    write_tsv(networks.counts, numbers / "counts.tsv")
    write_tsv(leave_one_out.signals_of(networks, labels, times, top), shown / "signals.tsv")
    left_out = numbers / "left_out_counts.tsv", numbers / "left_out_signals.tsv"
    leave_one_out.main(replays, shown / "signals.tsv", rules, top, *left_out)
    return replace(scan, folder=folder)
