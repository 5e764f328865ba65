"""Judge each of the paper's tables, figures and numerical claims by the published results."""

from pathlib import Path

import pandas as pd

from tvp_tvar.files import atomic_path
from workflow_scripts.common.files import write_tsv
from workflow_scripts.common.script import run, tell
from workflow_scripts.publish import markdown
from workflow_scripts.publish.claims import VERDICTS
from workflow_scripts.publish.contents import PUBLISHED
from workflow_scripts.publish.evidence import (
    FEWEST_SIMULATED,
    Scan,
    Simulation,
    find_scans,
    find_simulation,
)
from workflow_scripts.publish.granger_claims import granger_claims
from workflow_scripts.publish.paper import paper_values
from workflow_scripts.publish.selection_claims import data_claims, dic_claims, study_claims
from workflow_scripts.publish.simulation_claims import simulation_claims

COLUMNS = {
    "claim": "Claim",
    "paper": "Paper",
    "ours": "Ours",
    "monte_carlo_error": "Monte Carlo error",
    "verdict": "Verdict",
    "criterion": "Criterion",
}
METHOD = f"""\
A run counts only if it has the paper's data, priors, ranks and thresholds, and a simulation only
with at least {FEWEST_SIMULATED} data sets a configuration. Its chains may be fewer or shorter.

A Monte Carlo error is a standard error: over chains for a DIC, binomial for a count of simulated
data sets, and a jackknife over chains for Granger counts. For a choice it says how often the
paper's choice came up. It is blank where we have no estimate. The Granger rows use the model that
we selected. Rows are not independent, so their totals are no score."""


def main(folder: Path = PUBLISHED) -> None:
    paper = paper_values()
    fmri = paper["fmri"]
    simulation = find_simulation(folder, paper["simulation"])
    found = find_scans(folder, fmri)
    scans, first = list(found.values()), found.get((1, 1))
    rows = pd.DataFrame(
        [
            *simulation_claims(paper["simulation"], simulation),
            *data_claims(fmri, scans),
            *dic_claims(fmri, first),
            *study_claims(fmri, scans),
            *granger_claims(fmri, first),
        ]
    )
    write_tsv(rows, folder / "scorecard.tsv")
    runs = [run for run in (simulation, *scans) if run]
    with atomic_path(folder / "scorecard.md") as partial:
        partial.write_text(_page(rows, runs, paper["source"]), encoding="utf-8")
    totals = ", ".join(f"{(rows['verdict'] == name).sum()} {name}" for name in VERDICTS)
    tell(f"{folder / 'scorecard.md'}: {totals}")


def _page(rows: pd.DataFrame, runs: list[Simulation | Scan], source: str) -> str:
    places = rows.groupby("place", sort=False)
    totals = [
        (place, *((group["verdict"] == name).sum() for name in VERDICTS)) for place, group in places
    ]
    basis = markdown.table(["Folder", "Run"], [(run.source, run.description) for run in runs])
    parts = [
        "# Scorecard",
        f"Our results beside those printed in: {markdown.escape(source)}. `snakemake scorecard` "
        "computes this page from the folders beside it and `resources/paper_values.yaml`.",
        METHOD,
        basis if runs else "No published run follows the paper's design.",
        markdown.table(["Place in the paper", *map(str.capitalize, VERDICTS)], totals),
    ]
    for place, group in places:
        cells = group[list(COLUMNS)].to_numpy().tolist()
        parts += [f"## {place}", markdown.table(list(COLUMNS.values()), cells)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    run(main)
