"""Judge the paper's claims, by the published results or by one run's."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from tvp_core.settings import CONFIGS, model_label
from workflow_scripts.common.files import write_tsv
from workflow_scripts.common.script import tell
from workflow_scripts.publish.claims import overall
from workflow_scripts.publish.contents import PUBLISHED
from workflow_scripts.publish.evidence import Evidence, Scan, gather, published_runs
from workflow_scripts.publish.granger_claims import granger_claims
from workflow_scripts.publish.paper import paper_values
from workflow_scripts.publish.selection_claims import dic_claims, study_claims
from workflow_scripts.publish.simulation_claims import simulation_claims
from workflow_scripts.report.templates import render
from workflow_scripts.simulation.wording import DICS


def main(folder: Path = PUBLISHED) -> None:
    claims = write_scorecard(gather(list(published_runs(folder)), paper_values()), folder)
    tell(f"{folder / 'scorecard.md'}: {', '.join(claim['verdict'] for claim in claims)}")


def write_scorecard(
    evidence: Evidence, folder: Path, limits: Sequence[str] = ()
) -> list[dict[str, Any]]:
    """Write scorecard.md and scorecard.tsv, and return the main claims with their tests."""
    paper = paper_values()
    fmri = paper["fmri"]
    rows = pd.DataFrame(
        [
            *simulation_claims(paper["simulation"], evidence.simulation, evidence.rerun),
            *dic_claims(fmri, evidence.first),
            *study_claims(fmri, evidence.scans),
            *granger_claims(fmri, evidence.networks, evidence.controls),
        ]
    )
    write_tsv(rows, folder / "scorecard.tsv")
    claims = [
        _main_claim(text, rows[rows["main_claim"] == key])
        for key, text in paper["main_claims"].items()
    ]
    render(
        "reproduction/scorecard.md",
        folder / "scorecard.md",
        source=paper["source"],
        limits=limits,
        claims=claims,
        lesser=rows[rows["main_claim"] == ""].to_dict("records"),
        other_dics=evidence.first and _other_dics(evidence.first, fmri),
        evidence=evidence,
    )
    return claims


def _main_claim(text: str, tests: pd.DataFrame) -> dict[str, Any]:
    """Summarise a main claim's tests, and choose one to show.

    That is the first that has a figure and, if any has, the claim's own verdict.
    """
    verdict, records = overall(tests["verdict"]), tests.to_dict("records")
    tally = ", ".join(f"{n} {name}" for name, n in tests["verdict"].value_counts().items())
    shown = min(records, key=lambda test: (not test["ours"], test["verdict"] != verdict))
    return {"text": text, "verdict": verdict, "tally": tally, "shown": shown, "tests": records}


def _other_dics(scan: Scan, paper: dict) -> dict[tuple[str, str], pd.Series]:
    """Return each rank's relative gap to the paper's DIC c,1, by kind of DIC and model."""
    return {
        (DICS[kind], model_label(config, paper["model"]["lags"])): (
            scan.dics[f"dic_{kind}"][config] / paper["dic"][config] - 1
        )
        for kind, config in product(("marginal", "c2"), CONFIGS[1:])
    }
