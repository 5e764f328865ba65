"""Score a run's own results against the paper, and say what the run cannot decide."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from workflow_scripts.checks.refit_files import effort
from workflow_scripts.common.files import write_json
from workflow_scripts.publish.evidence import (
    FEWEST_SIMULATED,
    FEWEST_SWEEPS,
    SAME_DATA,
    Evidence,
    Results,
    gather,
)
from workflow_scripts.publish.paper import has_all_models, has_priors, paper_values
from workflow_scripts.publish.paper_model import papers_networks
from workflow_scripts.publish.scorecard import write_scorecard

FORMAT_VERSION = 1


def main(
    out: Path, settings: dict[str, Any], analyses: list[str], replays: list[Path], summary: Path
) -> None:
    """`replays` are chains of the paper's own model on subject 1, run 1, if that was fitted."""
    paper = paper_values()
    results = Results(out, settings | {"publish": {"include": analyses}})
    evidence = gather([results], paper)
    if evidence.first and replays and replays[0].parent.name == evidence.first.dataset:
        networks = papers_networks(evidence.first, replays, out / "paper-model", paper["fmri"])
        evidence = replace(evidence, networks=networks)
    limits = _limits(results, evidence, paper)
    claims = write_scorecard(evidence, out, limits)
    write_json(
        {"format_version": FORMAT_VERSION, "notes": limits, "warnings": [], "claims": claims},
        summary,
    )


def _limits(results: Results, evidence: Evidence, paper: dict[str, Any]) -> list[str]:
    study, mcmc = results.settings["simulation"], results.settings["mcmc"]
    size = paper["simulation"]["size"]
    fmri, scans, simulation = paper["fmri"], evidence.scans, evidence.simulation
    as_stated = has_priors(results.settings, fmri) and has_all_models(results.settings, fmri)
    judged = [part for part in (simulation, *scans) if part]
    limits = [
        (not results.holds("simulation"), "This run leaves out the Monte Carlo study."),
        (
            results.holds("simulation") and not simulation,
            f"The Monte Carlo study is not judged: that needs the paper's series length and ranks, "
            f"and at least {FEWEST_SIMULATED} data sets a configuration.",
        ),
        (
            simulation and any(study[key] < least for key, least in size.items()),
            f"The Monte Carlo study is smaller than the paper's: {study['datasets']} data sets a "
            f"configuration and {effort(study)}, against {size['datasets']} and {effort(size)}.",
        ),
        (not results.holds("fmri"), "This run leaves out the fMRI study."),
        (
            results.holds("fmri") and not as_stated,
            "The fMRI results are not judged: that needs the paper's lags, priors and 40 models, "
            "and no detrending.",
        ),
        (
            results.holds("fmri") and as_stated and not scans,
            "The fMRI results are not judged, since the data are not the paper's: those have its "
            f"subjects, runs and 27 regions, and a DIC within {SAME_DATA:.0%} of its own for "
            "TVAR(4) at rank 1 in subject 1, run 1.",
        ),
        (
            0 < len(scans) < fmri["datasets"],
            f"This run has {len(scans)} of the paper's {fmri['datasets']} fMRI data sets.",
        ),
        (
            scans and any(mcmc[key] < size[key] for key in ("chains", "iterations")),
            f"Each fMRI model had {effort(mcmc)}, where the full design has {effort(size)}.",
        ),
        (
            any(part.sweeps < FEWEST_SWEEPS for part in judged),
            f"Chains of under {FEWEST_SWEEPS:,} sweeps give figures, but every test on them is "
            "inconclusive.",
        ),
        (
            evidence.networks and not evidence.controls,
            "Whether the count follows the story also needs the target `controls`, with "
            "`granger.model` set to the paper's: {config: response, rank: 6}.",
        ),
    ]
    return [text for applies, text in limits if applies]
