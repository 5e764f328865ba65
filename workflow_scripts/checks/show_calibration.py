"""Each Granger rule's errors on synthetic data, as a table, a figure and a summary."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from tvp_tvar.paper.calibration import OWN_LAGS_NAMES, calibration_findings, summarise, tally
from tvp_tvar.paper.dics import model_name
from tvp_tvar.paper.granger import rule_labels
from tvp_tvar.plots.calibration import calibration_figure
from workflow_scripts.checks.refit_files import effort, read_refit, time_variation_notes
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import write_json, write_tsv
from workflow_scripts.common.tables import TableFiles, formatted, write_table
from workflow_scripts.dataset_results import DatasetResults

COLUMNS = {
    "Model": "{model}",
    "Rule": "{label}",
    "False connections": "{false_connections:.2f} ({false_connections_se:.2f})",
    "Precision": "{precision:.2f} ({precision_se:.2f})",
    "Precision of pairs": "{pair_precision:.2f} ({pair_precision_se:.2f})",
    "Recall": "{recall:.2f} ({recall_se:.2f})",
}


def main(
    results: DatasetResults,
    refits: list[Path],
    rules: dict[str, float],
    replicates: Path,
    summary: Path,
    table: TableFiles,
    figure: list[Path],
) -> None:
    rows, dic_gains = [], {own_lags: list[dict[str, float]]() for own_lags in OWN_LAGS_NAMES}
    for path in refits:
        refit = read_refit(path, rules)
        identity = {key: refit.origin[key] for key in ("scenario", "replicate", "own_lags")}
        rows += [
            identity | {"rule": r} | tally(found, refit.truth) for r, found in refit.found.items()
        ]
        if refit.dic_gains:
            dic_gains[identity["own_lags"]].append(refit.dic_gains)
    tallies = pd.DataFrame(rows)
    write_tsv(tallies, replicates)

    scores, labels = summarise(tallies), rule_labels(rules)
    pairs = len(results.labels) * (len(results.labels) - 1)
    notes, warnings = calibration_findings(scores, rules, pairs)
    for own_lags, name in OWN_LAGS_NAMES.items():
        notes += time_variation_notes(dic_gains[own_lags], f"{name}, on the unconnected replicates")
    warnings += refit.draws_warnings(rules["threshold"], "calibration")
    write_json({"notes": notes, "warnings": warnings}, summary)

    stamp = replace(results.stamp(*warnings), synthetic=True)
    design = (
        f"{results.label}: the Granger rules on synthetic series with this data set's own lags, "
        f"trends and errors. False connections, of {pairs} possible and averaged over t, are "
        "counted on series that have none. Precision (the share of found connections that are "
        "true) and recall (the share of true ones that are found) come from series with a few "
        f"connections that switch on and off. Each kind has {scores['replicates'][0]} replicates, "
        f"fitted by {model_name(refit.origin)} with {effort(refit.origin)}; δ = {rules['delta']:g}."
    )
    caption = (
        f"{design} Precision of pairs forgives a true connection found at a time when it is off. "
        "Standard errors are in brackets; a dash means that nothing was found."
    )
    names = {"model": scores["own_lags"].map(OWN_LAGS_NAMES), "label": scores["rule"].map(labels)}
    write_table(scores, *table, caption, stamp, shown=formatted(scores.assign(**names), COLUMNS))
    caption = f"{design} Lines show two standard errors each way."
    save_figure(calibration_figure(scores, labels, pairs), figure, stamp, caption)
