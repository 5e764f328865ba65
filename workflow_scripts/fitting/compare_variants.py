"""One table of how the selection and the Granger counts change from variant to variant."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.settings import model_label
from tvp_tvar.paper.granger import rule_counts, shared_links
from workflow_scripts.common.files import read_json
from workflow_scripts.common.script import run
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import write_table

_CAPTION = (
    "Sensitivity of the results for {label}. Each variant repeats the whole analysis with the "
    "stated change. Counts are connections, averaged over time, under the paper's rule, "
    "the sign-consistent rule and the false discovery rate (FDR); the peak is under the paper's "
    "rule. Shared is the part of the main analysis's connections, under the paper's rule and at "
    "the same scan, that the variant also finds. DICs of detrended and other series, or of "
    "different lags, cannot be compared."
)
_HEADERS = {
    "variant": "Variant",
    "change": "Change",
    "model": "Selected",
    "rank": "Rank",
    "dic": "DIC",
    "mean_paper": "Paper's",
    "mean_signed": "Signed",
    "mean_fdr": "FDR",
    "peak_paper": "Peak",
    "shared": "Shared",
}


def main(
    info: Path,
    selected: list[Path],
    networks: list[Path],
    variants: list[dict[str, Any]],
    fixed: bool,
    preset: str,
    tsv: Path,
    tex: Path,
) -> None:
    """The first of `selected` and of `networks` belongs to the main analysis."""
    about = read_json(info)
    with np.load(networks[0]) as file:
        main_links = file["paper"]
    rows = [
        {"variant": variant["name"], "change": _describe(variant)}
        | _selection(read_json(model))
        | _counts(found, main_links)
        for variant, model, found in zip(
            [{"name": "main"}, *variants], selected, networks, strict=True
        )
    ]
    table = pd.DataFrame(rows)
    warned = table.loc[table.pop("too_few_draws"), "variant"]
    warning = f"Too few draws for the threshold in: {', '.join(warned)}." if len(warned) else ""
    shown = table[list(_HEADERS)].assign(
        dic=table["dic"].map("{:.0f}".format),
        shared=table["shared"].map("{:.0%}".format, na_action="ignore"),
        **{name: table[name].map("{:.1f}".format) for name in _HEADERS if name.startswith("mean")},
    )
    stamp = Stamp(preset, about["synthetic"], warning)
    caption = _CAPTION.format(label=about["label"])
    caption += " The counts are of the model in granger.model, whichever is selected." * fixed
    write_table(table, tsv, tex, caption, stamp, shown=shown.rename(columns=_HEADERS))


def _describe(variant: dict[str, Any]) -> str:
    sections = (variant.get(section, {}) for section in ("data", "model", "mcmc"))
    changes = [f"{key}: {json.dumps(value)}" for keys in sections for key, value in keys.items()]
    return ", ".join(changes) or "none"


def _selection(model: dict[str, Any]) -> dict[str, Any]:
    chosen = {key: model[key] for key in ("config", "rank", "dic")}
    return {"model": model_label(model["config"], model["lags"])} | chosen


def _counts(path: Path, main_links: np.ndarray) -> dict[str, Any]:
    with np.load(path) as file:
        counts = rule_counts(file)
        return {f"mean_{rule}": count.mean() for rule, count in counts.items()} | {
            "peak_paper": counts["paper"].max(),
            "shared": shared_links(main_links, file["paper"]),
            "draws": int(file["draws"]),
            "too_few_draws": bool(str(file["warning"])),
        }


if __name__ == "__main__":
    run(main)
