"""The Granger counts over time, beside those of surrogates with no influence between series."""

from pathlib import Path

import numpy as np
import pandas as pd

from tvp_tvar.paper.dics import model_name
from tvp_tvar.paper.granger import rule_counts, rule_labels
from tvp_tvar.paper.null_band import CAVEAT, band, compare, null_band_findings, tail_size
from tvp_tvar.plots.null_band import null_band_figure
from workflow_scripts.checks.refit_files import effort, read_refit, time_variation_notes
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import write_json, write_tsv
from workflow_scripts.common.tables import TableFiles, formatted, write_table
from workflow_scripts.dataset_results import DatasetResults

COLUMNS = {
    "Rule": "{label}",
    "Data": "{observed:.1f}",
    "Surrogates": "{surrogate_mean:.1f}",
    "Lowest": "{surrogate_lowest:.1f}",
    "Highest": "{surrogate_highest:.1f}",
    "p": "{p_value:.3f}",
    "Time above the band": "{share_above_band:.0%}",
}


def main(
    results: DatasetResults,
    refits: list[Path],
    rules: dict[str, float],
    chains: int,
    bands: Path,
    summary: Path,
    table: TableFiles,
    figure: list[Path],
) -> None:
    """Write the bands, summary, table and figure. The data's own counts pool `chains` chains."""
    observed, labels = results.counts, rule_labels(rules)
    counted, dic_gains = [], []
    for path in refits:
        refit = read_refit(path, rules)
        counted.append(rule_counts(refit.found))
        dic_gains.append(refit.dic_gains)
    null = {rule: np.stack([surrogate[rule] for surrogate in counted]) for rule in labels}
    n, origin = len(refits), refit.origin
    curves = pd.concat(
        observed[["t", "scan"]].assign(rule=r, observed=observed[r], **band(null[r]), surrogates=n)
        for r in labels
    )
    write_tsv(curves, bands)
    tests = pd.DataFrame({"rule": r} | compare(observed[r].to_numpy(), null[r]) for r in labels)

    notes, warnings = null_band_findings(tests, labels, n, origin["chains"], chains)
    notes += time_variation_notes(dic_gains, "Among the surrogates, which are static")
    warnings += refit.draws_warnings(rules["threshold"], "null_band")
    write_json({"notes": notes, "warnings": warnings}, summary)

    stamp = results.stamp(*warnings)
    design = (
        f"{results.label}: connections found by {model_name(origin)} in the data, and in {n} "
        "synthetic surrogates, in which every connection is false. They are separate "
        f"AR({origin['lags']}) series with the data's trends and errors. Each is fitted with "
        f"{effort(origin)}."
    )
    shown = formatted(tests.assign(label=labels.values()), COLUMNS)
    caption = (
        f"{design} Counts are means over t. The p-value is the share of all {n + 1} data sets, the "
        "real one included, that reach the data's mean count."
    )
    write_table(tests, *table, caption, stamp, shown=shown)
    caption = (
        f"{design} At any one t, a further surrogate would exceed the band with probability at "
        f"most {tail_size(n) / (n + 1):.0%}. t = 1 is scan {observed['scan'][0]}. {CAVEAT}"
    )
    save_figure(null_band_figure(curves, labels), figure, stamp, caption)
