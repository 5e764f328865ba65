"""One table of how the selection and the Granger counts change from variant to variant."""

import json
from dataclasses import replace
from typing import Any

import pandas as pd

from tvp_core.settings import model_label
from tvp_tvar.paper.granger import RULES, shared_links
from workflow_scripts.common.tables import TableFiles, formatted, write_table
from workflow_scripts.dataset_results import DatasetResults

_CAPTION = (
    "Sensitivity of the results for {label}. Each variant repeats the whole analysis with the "
    "stated change. Counts are connections, averaged over time, under the paper's rule, "
    "the sign-consistent rule and the false discovery rate (FDR); the peak is under the paper's "
    "rule. Shared is the part of the main analysis's connections, under the paper's rule and at "
    "the same scan, that the variant also finds. DICs of detrended and other series, or of "
    "different lags, cannot be compared."
)
_COLUMNS = {
    "Variant": "{variant}",
    "Change": "{change}",
    "Selected": "{model}",
    "Rank": "{rank}",
    "DIC": "{dic:.0f}",
    "Paper's": "{mean_paper:.1f}",
    "Signed": "{mean_signed:.1f}",
    "FDR": "{mean_fdr:.1f}",
    "Peak": "{peak_paper}",
    "Shared": "{shared:.0%}",
}


def main(
    results: DatasetResults, variants: list[dict[str, Any]], fixed: bool, table: TableFiles
) -> None:
    rows, warned = [], []
    folders = ["", *(f"sensitivity/{variant['name']}" for variant in variants)]
    for folder, variant in zip(folders, [{"name": "main"}, *variants], strict=True):
        own = replace(results, variant=folder)
        chosen = own.comparison
        rows.append(
            {"variant": variant["name"], "change": _describe(variant)}
            | {"model": model_label(chosen.config, chosen.lags), "config": chosen.config}
            | {"rank": chosen.rank, "dic": chosen.winner["dic_c1"]}
            | {f"mean_{rule}": own.counts[rule].mean() for rule in RULES}
            | {"peak_paper": own.counts["paper"].max()}
            | {"shared": shared_links(results.granger("paper"), own.granger("paper"))}
            | {"draws": int(own.granger("draws"))}
        )
        if own.draws_warning:
            warned.append(variant["name"])
    stamp = results.stamp(
        f"Too few draws for the threshold in: {', '.join(warned)}." if warned else ""
    )
    caption = _CAPTION.format(label=results.label)
    if fixed:
        caption += " The counts are of the model in granger.model, whichever is selected."
    frame = pd.DataFrame(rows)
    write_table(frame, *table, caption, stamp, shown=formatted(frame, _COLUMNS))


def _describe(variant: dict[str, Any]) -> str:
    sections = (variant.get(section, {}) for section in ("data", "model", "mcmc"))
    changes = [f"{key}: {json.dumps(value)}" for keys in sections for key, value in keys.items()]
    return ", ".join(changes) or "none"
