"""The convergence check as a table, a figure and a summary."""

from pathlib import Path

import pandas as pd

from tvp_core.settings import model_label
from tvp_tvar.paper.findings import findings
from tvp_tvar.plots.convergence import convergence_figure
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import read_json, read_tsv, write_json
from workflow_scripts.common.script import run, tell
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import write_table

MEASURES = (
    "R-hat is the largest, and the effective draws the fewest, among the deviance and a sample "
    "of the entries of Ω and of the coefficients."
)
COLUMNS = {
    "rhat_deviance": ("R-hat, deviance", "{:.2f}"),
    "rhat_max": ("R-hat", "{:.2f}"),
    "ess_min": ("Effective draws", "{:.0f}"),
    "knee_share": ("Knee", "{:.0%}"),
    "selected_share": ("Selected", "{:.0%}"),
}


def main(
    diagnostics: Path,
    resampling: Path,
    rank_limit: Path,
    chain_table: Path,
    selected: Path,
    info: Path,
    preset: str,
    summary: Path,
    table: list[Path],
    figure: list[Path],
) -> None:
    models = read_tsv(diagnostics).merge(read_tsv(resampling))
    models["warning"] = models["warning"].astype(object).fillna("")
    limits, choice, dataset = read_tsv(rank_limit), read_json(selected), read_json(info)
    found = findings(models, limits, read_tsv(chain_table), choice)
    write_json(found, summary)
    for warning in found["warnings"]:
        tell(f"Warning: {dataset['label']}: {warning}")

    stamp = Stamp(preset, dataset["synthetic"], " ".join(found["warnings"]))
    shown = _readable(models, choice["lags"])
    winner = models.index[
        (models["config"] == choice["config"]) & (models["rank"] == choice["rank"])
    ]
    caption = (
        f"{dataset['label']}: convergence of every model, with the selected one in bold. "
        f"{MEASURES} Knee and Selected say how often the model is its configuration's knee, and "
        "the winner, when the chains are resampled."
    )
    write_table(models, table[0], table[1], caption, stamp, [(winner[0], 0), (winner[0], 1)], shown)
    caption = (
        f"{dataset['label']}: (a, b) whether each model's chains agree; the shaded side fails. "
        f"{MEASURES} (c) How often each rank is the knee when the chains are resampled; the filled "
        "part also wins among the configurations. (d) The knees had fewer ranks been tried; the "
        "winner is filled."
    )
    save_figure(convergence_figure(models, limits, choice["lags"]), figure, stamp, caption)


def _readable(models: pd.DataFrame, lags: int) -> pd.DataFrame:
    labels = [model_label(config, lags) for config in models["config"]]
    shown = pd.DataFrame({"Model": labels, "Rank": models["rank"]})
    for column, (header, form) in COLUMNS.items():
        shown[header] = models[column].map(form.format, na_action="ignore")
    return shown.assign(Warning=models["warning"])


if __name__ == "__main__":
    run(main)
