"""The count of connections as recorded, reversed and begun late, under three priors."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from tvp_tvar.paper.controls import OPENING, control_rows, rises, verdicts
from tvp_tvar.paper.dics import model_name
from tvp_tvar.paper.granger import pool_networks
from tvp_tvar.plots.controls import controls_figure
from workflow_scripts.chain_files import read_chain
from workflow_scripts.checks.refit_files import effort
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import write_json, write_tsv
from workflow_scripts.common.tables import TableFiles, write_table
from workflow_scripts.dataset_results import DatasetResults


def main(
    results: DatasetResults,
    recorded: list[Path],
    refits: list[Path],
    rules: dict[str, float],
    skip: int | None,
    widening: float,
    counts: Path,
    summary: Path,
    table: TableFiles,
    figure: list[Path],
) -> None:
    """Write the controls' counts, summary, table and figure.

    `recorded` are the main analysis's chains, and `refits` lie in folders <control>-<prior>.
    """
    dataset, origin = results.info, read_chain(recorded[0]).origin
    files = defaultdict(list, {"recorded-stated": recorded})
    for path in refits:
        files[path.parent.name].append(path)
    rows = control_rows(dataset["rows"], skip)
    scans = {name: dataset["first_scan"] + order[origin["lags"] :] for name, order in rows.items()}
    priors = {"stated": "As stated", "wide": "Wide start", "held": "Wide start, steps held"}

    curves, found = {}, {}
    for prior in priors:
        fits = {name: _counts(files[f"{name}-{prior}"], rules, scans[name]) for name in rows}
        alone = {name: fit.filter(like="chain_").to_numpy().T for name, fit in fits.items()}
        curves[prior] = pd.concat(fits)
        found[prior] = rises(alone, origin["lags"], skip)
    over_time = pd.concat(curves, names=["prior", "control", "t"]).reset_index()
    scores = pd.concat(found, names=["prior"]).reset_index()
    write_tsv(over_time, counts)
    notes, warnings = verdicts(**found)
    write_json({"notes": notes, "warnings": warnings}, summary)

    titles = {"recorded": "As recorded", "reversed": "Reversed in time"}
    titles["late"] = f"Begun at scan {dataset['first_scan'] + rows['late'][0]}"
    stamp = results.stamp(*warnings)
    design = (
        f"{dataset['label']}: connections by the paper's rule under {model_name(origin)}, with "
        f"{effort(origin | {'chains': len(recorded)})} a fit. A wide start has "
        f"{widening:g} times the prior variance for the time-varying loading at t = 1; "
        "with steps held, the variance q of that loading's random walk cannot grow to match. "
        f"A fit's opening is its first scans, {OPENING:.0%} of the run's length."
    )
    shown = scores[["prior", "control"]].replace(priors | titles)
    shown.columns = pd.Index(["Prior", "Scans"])
    shown[["Opening", "Later"]] = scores[["opening", "later"]].map("{:.0f}".format)
    for column, header in (("rise", "Rise"), ("as_recorded", "Same scans, as recorded")):
        errors = scores[f"{column}_se"].map(" ({:.0f})".format, na_action="ignore").fillna("")
        shown[header] = scores[column].map("{:.0f}".format) + errors
    caption = (
        f"{design} Counts are means over single chains, with standard errors in brackets. The last "
        "column is the rise between the same scans when the run is fitted as recorded."
    )
    write_table(scores, *table, caption, stamp, shown=shown)
    drawing = controls_figure(over_time, priors, titles)
    save_figure(drawing, figure, stamp, " ".join([design, *notes]))


def _counts(chains: list[Path], rules: dict[str, float], scans: np.ndarray) -> pd.DataFrame:
    recorded = (read_chain(path).recorded_connectivity for path in chains)
    counts = pool_networks(recorded, rules).counts.set_index("t")
    alone = counts.filter(like="paper_chain_").rename(columns=lambda c: c.removeprefix("paper_"))
    return pd.DataFrame({"scan": scans, "pooled": counts["paper"], **alone})
