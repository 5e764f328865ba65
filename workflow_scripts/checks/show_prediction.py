"""Held-out scores as a table, a figure and a summary."""

from pathlib import Path

from tvp_core.settings import model_label
from tvp_tvar.paper.scores import RANK_NOTE, log_scores, prediction_findings, summarise
from tvp_tvar.plots.prediction import prediction_figure
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import read_tsv, write_json, write_tsv
from workflow_scripts.common.tables import TableFiles, formatted, write_table
from workflow_scripts.dataset_results import DatasetResults

COLUMNS = {
    "Model": "{label}",
    "Log score": "{log_score:.2f} ({log_score_se:.2f})",
    "Gain: independent AR": "{gain_over_independent_ar:.2f} ({gain_over_independent_ar_se:.2f})",
    "Gain: correlated AR": "{gain_over_correlated_ar:.2f} ({gain_over_correlated_ar_se:.2f})",
    "Gain: joint AR": "{gain_over_joint_ar:.2f} ({gain_over_joint_ar_se:.2f})",
    "Gain: shrinkage VAR": "{gain_over_shrinkage_var:.2f} ({gain_over_shrinkage_var_se:.2f})",
    "RMSE": "{rmse:.3f}",
}
FILTER_WARNING = (
    "Filtering or confound removal used the whole run, so earlier scans carry traces of later "
    "ones, and every model's score may be too good."
)


def main(
    results: DatasetResults,
    steps: Path,
    cleaned: bool,
    scores: Path,
    summary: Path,
    table: TableFiles,
    figure: list[Path],
) -> None:
    by_step, comparison = read_tsv(steps), results.comparison
    labels, models = _labels(comparison.knees, comparison.lags), summarise(by_step)
    models.insert(1, "rank", models["model"].map(comparison.knees).astype("Int64"))
    write_tsv(models, scores)

    notes, warnings = prediction_findings(models.set_index("model"), comparison.config, labels)
    if cleaned:
        warnings.append(FILTER_WARNING)
    write_json({"notes": notes, "warnings": warnings}, summary)
    stamp = results.stamp(*warnings)
    design = (
        f"{results.label}: each model was fitted to the first {by_step['row'].min() - 1} scans "
        f"and predicts each of the other {models['steps'][0]} from those before it. The log score "
        "is the log predictive density of a scan; higher is better."
    )
    caption = (
        f"{design} Gains are paired differences in it, with standard errors in brackets. RMSE is "
        f"in standard deviations of the training part. The best are in bold. {RANK_NOTE}"
    )
    # A rival's gain over itself is left out.
    shown = formatted(models.mask(models == 0).assign(label=models["model"].map(labels)), COLUMNS)
    best = [(models["log_score"].idxmax(), 1), (models["rmse"].idxmin(), shown.shape[1] - 1)]
    write_table(models, *table, caption, stamp, best, shown)
    caption = (
        f"{design} (a) The mean gain over the shrinkage VAR, with two standard errors each way. "
        f"(b) The root mean squared error. (c) The gain summed scan by scan. {RANK_NOTE}"
    )
    by_scan = log_scores(by_step).rename(index=lambda row: row + results.info["first_scan"] - 1)
    save_figure(prediction_figure(models, by_scan, labels), figure, stamp, caption)


def _labels(knees: dict[str, int], lags: int) -> dict[str, str]:
    return {name: f"{model_label(name, lags)}, rank {rank}" for name, rank in knees.items()} | {
        "independent_ar": f"independent AR({lags})",
        "correlated_ar": f"AR({lags}) with correlated errors",
        "joint_ar": f"jointly fitted AR({lags})",
        "shrinkage_var": f"shrinkage VAR({lags})",
    }
