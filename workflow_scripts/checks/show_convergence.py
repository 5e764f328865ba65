"""The convergence check as a table, a figure and a summary."""

from pathlib import Path

from tvp_core.settings import model_label
from tvp_tvar.paper.findings import convergence_findings
from tvp_tvar.plots.convergence import convergence_figure
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import write_json
from workflow_scripts.common.script import tell
from workflow_scripts.common.tables import TableFiles, formatted, write_table
from workflow_scripts.dataset_results import DatasetResults

MEASURES = (
    "R-hat is the largest, and the effective draws the fewest, among the deviance and a sample "
    "of the entries of Ω and of the coefficients."
)
COLUMNS = {
    "Model": "{label}",
    "Rank": "{rank}",
    "R-hat, deviance": "{rhat_deviance:.2f}",
    "R-hat": "{rhat_max:.2f}",
    "Effective draws": "{ess_min:.0f}",
    "Knee": "{knee_share:.0%}",
    "Selected": "{selected_share:.0%}",
    "Warning": "{warning}",
}


def main(results: DatasetResults, summary: Path, table: TableFiles, figure: list[Path]) -> None:
    comparison = results.comparison
    found, models = convergence_findings(comparison), comparison.convergence
    write_json(found, summary)
    for warning in found["warnings"]:
        tell(f"Warning: {results.label}: {warning}")

    stamp = results.stamp(*found["warnings"])
    labels = [model_label(config, comparison.lags) for config in models["config"]]
    shown = formatted(models.assign(label=labels), COLUMNS)
    row = ((models["config"] == comparison.config) & (models["rank"] == comparison.rank)).idxmax()
    caption = (
        f"{results.label}: convergence of every model, with the selected one in bold. "
        f"{MEASURES} Knee and Selected say how often the model is its configuration's knee, and "
        "the winner, when the chains are resampled."
    )
    write_table(models, *table, caption, stamp, [(row, 0), (row, 1)], shown)
    caption = (
        f"{results.label}: (a, b) whether each model's chains agree; the shaded side fails. "
        f"{MEASURES} (c) How often each rank is the knee when the chains are resampled; the filled "
        "part also wins among the configurations. (d) The knees had fewer ranks been tried; the "
        "winner is filled."
    )
    save_figure(convergence_figure(comparison), figure, stamp, caption)
