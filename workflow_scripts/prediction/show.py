"""Held-out scores as a table, a figure and a summary."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from tvp_core.settings import model_label
from tvp_tvar.paper.scores import REFERENCES, log_scores, summarise
from tvp_tvar.plots.style import CONFIG_COLOURS, PURPLE, RED, new_figure
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import read_json, read_tsv, write_json, write_tsv
from workflow_scripts.common.script import run
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import write_table

COLOURS = CONFIG_COLOURS | dict(zip(REFERENCES, (PURPLE, RED, "#56B4E9", "black"), strict=True))
RANK_NOTE = (
    "The ranks are the knees of the whole run, so that choice has seen the held-out scans; "
    "nothing else that was estimated has."
)
FILTER_WARNING = (
    "Filtering or confound removal used the whole run, so earlier scans carry traces of later "
    "ones, and every model's score may be too good."
)


def main(
    steps: Path,
    selected: Path,
    info: Path,
    cleaned: bool,
    preset: str,
    scores: Path,
    summary: Path,
    table: list[Path],
    figure: list[Path],
) -> None:
    by_step, choice, dataset = read_tsv(steps), read_json(selected), read_json(info)
    labels = _labels(choice)
    models = summarise(by_step)
    models.insert(1, "rank", models["model"].map(choice["knees"]).astype("Int64"))
    write_tsv(models, scores)

    notes, warnings = findings(models.set_index("model"), choice["config"], labels)
    warnings += [FILTER_WARNING] * cleaned
    write_json({"notes": notes, "warnings": warnings}, summary)
    stamp = Stamp(preset, dataset["synthetic"], " ".join(warnings))
    design = (
        f"{dataset['label']}: each model was fitted to the first {by_step['row'].min() - 1} scans "
        f"and predicts each of the other {models['steps'][0]} from those before it. The log score "
        "is the log predictive density of a scan; higher is better."
    )
    caption = (
        f"{design} Gains are paired differences in it, with standard errors in brackets. RMSE is "
        f"in standard deviations of the training part. The best are in bold. {RANK_NOTE}"
    )
    shown = _readable(models, labels)
    best = [(models["log_score"].idxmax(), 1), (models["rmse"].idxmin(), shown.shape[1] - 1)]
    write_table(models, table[0], table[1], caption, stamp, best, shown)
    caption = (
        f"{design} (a) The mean gain over the shrinkage VAR, with two standard errors each way. "
        f"(b) The root mean squared error. (c) The gain summed scan by scan. {RANK_NOTE}"
    )
    by_scan = log_scores(by_step).rename(index=lambda row: row + dataset["first_scan"] - 1)
    save_figure(_draw(models, by_scan, labels), figure, stamp, caption)


def findings(
    models: pd.DataFrame, config: str, labels: dict[str, str]
) -> tuple[list[str], list[str]]:
    """Notes and warnings. A baseline that beats the selected model beyond doubt is a warning."""
    notes = [f"The best held-out log score is that of the {labels[models['log_score'].idxmax()]}."]
    losses = []
    for name in REFERENCES:
        gain, error = models.loc[config, [f"gain_over_{name}", f"gain_over_{name}_se"]]
        verdict = "better than" if gain > 0 else "worse than"
        verdict = verdict if abs(gain) > 2 * error else "within two standard errors of"
        notes.append(
            f"The selected model scores {verdict} the {labels[name]}: {gain:+.2f} a scan, "
            f"with a standard error of {error:.2f}."
        )
        if gain < -2 * error:
            losses.append(f"the {labels[name]}")
    warning = f"The selected model predicts held-out scans worse than {' and '.join(losses)}."
    return [*notes, RANK_NOTE], [warning] if losses else []


def _labels(choice: dict[str, Any]) -> dict[str, str]:
    lags = choice["lags"]
    return {
        **{
            name: f"{model_label(name, lags)}, rank {rank}"
            for name, rank in choice["knees"].items()
        },
        "independent_ar": f"independent AR({lags})",
        "correlated_ar": f"AR({lags}) with correlated errors",
        "joint_ar": f"jointly fitted AR({lags})",
        "shrinkage_var": f"shrinkage VAR({lags})",
    }


def _readable(models: pd.DataFrame, labels: dict[str, str]) -> pd.DataFrame:
    shown = pd.DataFrame({"Model": models["model"].map(labels)})
    headers = (
        "Gain: independent AR",
        "Gain: correlated AR",
        "Gain: joint AR",
        "Gain: shrinkage VAR",
    )
    columns = ["log_score", *(f"gain_over_{name}" for name in REFERENCES)]
    for column, header in zip(columns, ("Log score", *headers), strict=True):
        pairs = zip(models[column], models[f"{column}_se"], strict=True)
        shown[header] = [f"{mean:.2f} ({error:.2f})" if error else None for mean, error in pairs]
    return shown.assign(RMSE=models["rmse"].map("{:.3f}".format))


def _draw(models: pd.DataFrame, by_scan: pd.DataFrame, labels: dict[str, str]) -> Figure:
    figure = new_figure(height=2.5)
    gains, errors, running = figure.subplots(1, 3, width_ratios=(3, 2, 3.5))
    for place, row in enumerate(models.itertuples()):
        colour = COLOURS[row.model]
        gain, error = row.gain_over_shrinkage_var, row.gain_over_shrinkage_var_se
        gains.errorbar(gain, place, xerr=2 * error, fmt="o", color=colour)
        errors.plot(row.rmse, place, "o", color=colour)
        total = (by_scan[row.model] - by_scan["shrinkage_var"]).cumsum()
        running.plot(total, color=colour, linestyle="--" if row.model in REFERENCES else "-")
    gains.axvline(0, color="black", linewidth=0.6, linestyle="--")
    for axes, names in ((gains, models["model"].map(labels)), (errors, [])):
        axes.set(yticks=range(len(models)), yticklabels=names, ylim=(len(models) - 0.5, -0.5))
        axes.grid(axis="y", linewidth=0.3)
    gains.set(title="(a) Log score", xlabel="Gain a scan over the VAR")
    errors.set(title="(b) Error", xlabel="RMSE")
    errors.margins(x=0.15)
    running.set(title="(c) Running gain over the VAR", xlabel="Scan", ylabel="Summed gain")
    return figure


if __name__ == "__main__":
    run(main)
