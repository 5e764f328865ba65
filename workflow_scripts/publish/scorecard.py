"""Judge the paper's claims by the published results."""

from itertools import product
from pathlib import Path

import pandas as pd

from tvp_core.settings import CONFIGS, model_label
from tvp_tvar.shared.files import atomic_path
from workflow_scripts.common.files import write_tsv
from workflow_scripts.common.script import run, tell
from workflow_scripts.publish import markdown
from workflow_scripts.publish.claims import overall
from workflow_scripts.publish.contents import PUBLISHED
from workflow_scripts.publish.evidence import (
    Scan,
    find_example,
    find_rerun,
    find_scans,
    find_simulation,
)
from workflow_scripts.publish.granger_claims import granger_claims
from workflow_scripts.publish.paper import paper_values
from workflow_scripts.publish.selection_claims import dic_claims, study_claims
from workflow_scripts.publish.simulation_claims import simulation_claims
from workflow_scripts.simulation.wording import DICS

COLUMNS = {
    "place": "Where",
    "claim": "Test",
    "paper": "Paper",
    "ours": "Ours",
    "monte_carlo_error": "Monte Carlo error",
    "criterion": "Criterion",
    "verdict": "Verdict",
}
PAGE = Path(__file__).parents[2] / "resources/reproduction/scorecard.md"
CLOSE_DIC = 0.005


def main(folder: Path = PUBLISHED) -> None:
    paper = paper_values()
    fmri = paper["fmri"]
    simulation, scans = find_simulation(folder, paper["simulation"]), find_scans(folder, fmri)
    first = next((scan for scan in scans if (scan.subject, scan.run) == (1, 1)), None)
    networks = find_example(folder, fmri, "fmri", "granger")
    controls = find_example(folder, fmri, "controls")
    rerun = find_rerun(folder)
    rows = pd.DataFrame(
        [
            *simulation_claims(paper["simulation"], simulation, rerun),
            *dic_claims(fmri, first),
            *study_claims(fmri, scans),
            *granger_claims(fmri, networks, controls),
        ]
    )
    write_tsv(rows, folder / "scorecard.tsv")

    headlines, sections = [], []
    for number, (key, claim) in enumerate(paper["main_claims"].items(), start=1):
        tests = rows[rows["main_claim"] == key]
        tally = ", ".join(f"{n} {name}" for name, n in tests["verdict"].value_counts().items())
        headlines.append((number, claim, overall(tests["verdict"]), tally))
        sections.append(f"### {number}. {markdown.escape(claim)}\n\n{_table(tests)}")
    runs = [run for run in (simulation, rerun, *scans, networks, controls) if run]
    page = PAGE.read_text(encoding="utf-8").format(
        source=markdown.escape(paper["source"]),
        headlines=markdown.table(["", "The paper says", "Verdict", "Its tests"], headlines),
        sections="\n\n".join(sections),
        lesser=_table(rows[rows["main_claim"] == ""]),
        other_dics=_other_dics(first, fmri) if first else "Not run.",
        runs=markdown.table(["Folder", "Run"], [(run.source, run.description) for run in runs]),
    )
    with atomic_path(folder / "scorecard.md") as partial:
        partial.write_text(page, encoding="utf-8")
    tell(f"{folder / 'scorecard.md'}: {', '.join(verdict for _, _, verdict, _ in headlines)}")


def _table(rows: pd.DataFrame) -> str:
    return markdown.table(list(COLUMNS.values()), rows[list(COLUMNS)].to_numpy().tolist())


def _other_dics(scan: Scan, paper: dict) -> str:
    rows, matches = [], []
    for kind, config in product(("marginal", "c2"), CONFIGS[1:]):
        label = model_label(config, paper["model"]["lags"])
        gaps = scan.dics[f"dic_{kind}"][config] / paper["dic"][config] - 1
        rows.append([DICS[kind], label, *gaps.map("{:+.1%}".format)])
        if close := gaps.index[gaps.abs() <= CLOSE_DIC].tolist():
            matches.append(
                f"{DICS[kind]} is within {CLOSE_DIC:.1%} of the paper's row for {label} at ranks "
                f"{', '.join(map(str, close))}."
            )
    header = ["Ours", "Model", *(f"Rank {rank}" for rank in paper["ranks"])]
    return "\n\n".join([markdown.table(header, rows), *matches])


if __name__ == "__main__":
    run(main)
