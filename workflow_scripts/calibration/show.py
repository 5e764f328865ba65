"""Each Granger rule's errors on synthetic data, as a table, a figure and a summary."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tvp_core.settings import model_label
from tvp_tvar.paper.calibration import summarise, tally
from tvp_tvar.plots.style import BLUE, ORANGE, new_figure
from workflow_scripts.calibration.refits import (
    effort,
    read_refit,
    rule_labels,
    time_variation_notes,
)
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import read_json, write_json, write_tsv
from workflow_scripts.common.script import run
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import write_table

MODELS = {False: "Tensor alone", True: "With own lags"}
MEASURES = {
    "false_connections": "False connections",
    "precision": "Precision",
    "pair_precision": "Precision of pairs",
    "recall": "Recall",
}


def main(
    refits: list[Path],
    info: Path,
    rules: dict[str, float],
    preset: str,
    replicates: Path,
    summary: Path,
    table: list[Path],
    figure: list[Path],
) -> None:
    rows, dic_gains = [], {own_lags: list[dict[str, float]]() for own_lags in MODELS}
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

    scores, labels, dataset = summarise(tallies), rule_labels(rules), read_json(info)
    pairs = len(dataset["regions"]) * (len(dataset["regions"]) - 1)
    notes, warnings = findings(scores, rules, pairs)
    for own_lags, gains in dic_gains.items():
        notes += time_variation_notes(gains, f"{MODELS[own_lags]}, on the unconnected replicates")
    warnings += refit.draws_warnings(rules["threshold"], "calibration")
    write_json({"notes": notes, "warnings": warnings}, summary)

    stamp = Stamp(preset, synthetic=True, warning=" ".join(warnings))
    design = _design(refit.origin, dataset, scores["replicates"][0], pairs, rules["delta"])
    caption = (
        f"{design} Precision of pairs forgives a true connection found at a time when it is off. "
        "Standard errors are in brackets; a dash means that nothing was found."
    )
    write_table(scores, table[0], table[1], caption, stamp, shown=_readable(scores, labels))
    caption = f"{design} Lines show two standard errors each way."
    save_figure(_draw(scores, labels, pairs), figure, stamp, caption)


def _design(
    origin: dict[str, Any], dataset: dict[str, Any], replicates: int, pairs: int, delta: float
) -> str:
    return (
        f"{dataset['label']}: the Granger rules on synthetic series with this data set's own lags, "
        f"trends and errors. False connections, of {pairs} possible and averaged over t, are "
        "counted on series that have none. Precision (the share of found connections that are "
        "true) and recall (the share of true ones that are found) come from series with a few "
        f"connections that switch on and off. Each kind has {replicates} replicates, fitted by "
        f"{model_label(origin['config'], origin['lags'])} at rank {origin['rank']} with "
        f"{effort(origin)}; δ = {delta:g}."
    )


def findings(
    scores: pd.DataFrame, rules: dict[str, float], pairs: int
) -> tuple[list[str], list[str]]:
    """Notes and warnings: the paper's method, the best one, and whether the FDR holds."""

    def result(row: pd.Series) -> str:
        precision = "" if np.isnan(row["precision"]) else f"precision {row['precision']:.0%}, "
        return (
            f"{rule_labels(rules)[row['rule']]}, {MODELS[row['own_lags']].lower()}: "
            f"{row['false_connections']:.2f} false connections of {pairs} among unconnected "
            f"series; {precision}recall {row['recall']:.0%}."
        )

    notes = [result(scores[(scores["rule"] == "paper") & ~scores["own_lags"]].iloc[0])]
    warnings = []
    sound = scores[(scores["false_connections"] < 1) & (scores["recall"] > 0)]
    if sound.empty:
        warnings.append("No rule finds true connections while keeping false ones below 1.")
    else:
        best = sound.loc[(1 / sound["precision"] + 1 / sound["recall"]).idxmin()]
        notes.append(f"The best F1 score with under 1 false connection: {result(best)}")

    fdr = scores[scores["rule"] == "fdr"]
    exceeded = [
        f"{1 - row.precision:.0%} ({MODELS[row.own_lags].lower()})"
        for row in fdr[1 - fdr["precision"] - 2 * fdr["precision_se"] > rules["fdr"]].itertuples()
    ]
    if exceeded:
        warnings.append(
            f"The false discovery rate of {100 * rules['fdr']:g}% does not hold on these data: "
            f"it is {' and '.join(exceeded)}."
        )
    return notes, warnings


def _readable(scores: pd.DataFrame, labels: dict[str, str]) -> pd.DataFrame:
    shown = pd.DataFrame(
        {"Model": scores["own_lags"].map(MODELS), "Rule": scores["rule"].map(labels)}
    )
    for column, header in MEASURES.items():
        pairs = zip(scores[column], scores[f"{column}_se"], strict=True)
        shown[header] = [None if np.isnan(mean) else f"{mean:.2f} ({se:.2f})" for mean, se in pairs]
    return shown


def _draw(scores: pd.DataFrame, labels: dict[str, str], pairs: int) -> Figure:
    figure = new_figure(height=2.2)
    panels = figure.subplots(1, 3, sharey=True)
    for axes, column in zip(panels, ("false_connections", "precision", "recall"), strict=True):
        for own_lags, colour in zip(MODELS, (ORANGE, BLUE), strict=True):
            rows = scores[scores["own_lags"] == own_lags]
            places = np.arange(len(rows)) + (0.19 if own_lags else -0.19)
            means, reach = rows[column].fillna(0), 2 * rows[f"{column}_se"].fillna(0)
            bars = axes.barh(
                places, means, 0.36, xerr=reach, color=colour, error_kw={"linewidth": 0.7}
            )
            texts = rows[column].map("{:.2f}".format, na_action="ignore").fillna("none found")
            axes.bar_label(bars, texts, padding=2, fontsize=6.5)
            if axes is panels[0]:
                bars.set_label(MODELS[own_lags])
        axes.margins(x=0.2)
        axes.set_xlim(0, max(1.2, axes.get_xlim()[1]))
    panels[0].set(yticks=range(len(labels)), yticklabels=labels.values())
    panels[0].set(title="(a) No connections", xlabel=f"False connections of {pairs}")
    panels[0].invert_yaxis()
    for axes, letter, name in zip(panels[1:], "bc", ("Precision", "Recall"), strict=True):
        axes.set(title=f"({letter}) Known connections", xlabel=name, xticks=(0, 0.5, 1))
    figure.legend(loc="outside upper center", ncols=2)
    return figure


if __name__ == "__main__":
    run(main)
