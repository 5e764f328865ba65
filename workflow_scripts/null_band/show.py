"""The Granger counts over time, beside those of surrogates with no influence between series."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tvp_core.settings import model_label
from tvp_tvar.paper.null_band import band, compare, tail_size
from tvp_tvar.plots.style import BLUE, GREY, new_figure
from workflow_scripts.calibration.refits import (
    effort,
    read_refit,
    rule_labels,
    time_variation_notes,
)
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import read_json, read_tsv, write_json, write_tsv
from workflow_scripts.common.script import run
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import write_table

LEVEL = 0.05
CAVEAT = (
    "A count above the band does not by itself prove influence: a slow signal that the series "
    "share, such as motion or a drift that is not linear, can also cause it."
)
COLUMNS = {
    "observed": ("Data", "{:.1f}"),
    "surrogate_mean": ("Surrogates", "{:.1f}"),
    "surrogate_lowest": ("Lowest", "{:.1f}"),
    "surrogate_highest": ("Highest", "{:.1f}"),
    "p_value": ("p", "{:.3f}"),
    "share_above_band": ("Time above the band", "{:.0%}"),
}


def main(
    refits: list[Path],
    counts: Path,
    info: Path,
    rules: dict[str, float],
    chains: int,
    preset: str,
    bands: Path,
    summary: Path,
    table: list[Path],
    figure: list[Path],
) -> None:
    """`chains` is the number behind the data's own counts."""
    observed, dataset, labels = read_tsv(counts), read_json(info), rule_labels(rules)
    counted, dic_gains = [], []
    for path in refits:
        refit = read_refit(path, rules)
        counted.append({rule: found.sum(axis=(1, 2)) for rule, found in refit.found.items()})
        dic_gains.append(refit.dic_gains)
    null = {rule: np.stack([surrogate[rule] for surrogate in counted]) for rule in labels}
    n, origin = len(refits), refit.origin
    curves = pd.concat(
        observed[["t", "scan"]].assign(rule=r, observed=observed[r], **band(null[r]), surrogates=n)
        for r in labels
    )
    write_tsv(curves, bands)
    tests = pd.DataFrame({"rule": r} | compare(observed[r].to_numpy(), null[r]) for r in labels)

    notes, warnings = findings(tests, labels, n, origin["chains"], chains)
    notes += time_variation_notes(dic_gains, "Among the surrogates, which are static")
    warnings += refit.draws_warnings(rules["threshold"], "null_band")
    write_json({"notes": notes, "warnings": warnings}, summary)

    stamp = Stamp(preset, dataset["synthetic"], " ".join(warnings))
    design = (
        f"{dataset['label']}: connections found by {model_label(origin['config'], origin['lags'])} "
        f"at rank {origin['rank']} in the data, and in {n} synthetic surrogates, in which every "
        f"connection is false. They are separate AR({origin['lags']}) series with the data's "
        f"trends and errors. Each is fitted with {effort(origin)}."
    )
    shown = pd.DataFrame({"Rule": tests["rule"].map(labels)})
    for column, (header, form) in COLUMNS.items():
        shown[header] = tests[column].map(form.format)
    caption = (
        f"{design} Counts are means over t. The p-value is the share of all {n + 1} data sets, the "
        "real one included, that reach the data's mean count."
    )
    write_table(tests, table[0], table[1], caption, stamp, shown=shown)
    caption = (
        f"{design} At any one t, a further surrogate would exceed the band with probability at "
        f"most {tail_size(n) / (n + 1):.0%}. t = 1 is scan {observed['scan'][0]}. {CAVEAT}"
    )
    save_figure(_draw(curves, labels), figure, stamp, caption)


def findings(
    tests: pd.DataFrame, labels: dict[str, str], n: int, surrogate_chains: int, data_chains: int
) -> tuple[list[str], list[str]]:
    notes = [
        f"{labels[row.rule]}: {row.observed:.1f} connections at an average t, against "
        f"{row.surrogate_mean:.1f} in surrogates that have none (p = {row.p_value:.2g})."
        for row in tests.itertuples()
    ]
    warnings = []
    if 1 / (n + 1) > LEVEL:
        notes.append(f"With {n} surrogates p cannot be below {1 / (n + 1):.2g}; {LEVEL} takes 19.")
    paper = tests.set_index("rule").loc["paper"]
    if surrogate_chains != data_chains:
        bias = "high" if surrogate_chains < data_chains else "low"
        warnings.append(
            f"Chains: {surrogate_chains} for a surrogate, but {data_chains} for the data. Fewer "
            f"chains can give several times the count, so the band is likely too {bias} and "
            "decides nothing. Set null_band.chains to null."
        )
    elif paper["observed"] > 0 and paper["p_value"] > max(LEVEL, 1 / (n + 1)):
        warnings.append(
            "The paper's rule finds no more connections in the data than it can in series that "
            "have none, so its count is no evidence of influence."
        )
    return [*notes, CAVEAT], warnings


def _draw(curves: pd.DataFrame, labels: dict[str, str]) -> Figure:
    figure = new_figure(height=4.8)
    panels = figure.subplots(len(labels), sharex=True)
    for axes, (rule, label) in zip(panels, labels.items(), strict=True):
        rows = curves[curves["rule"] == rule]
        t = rows["t"]
        axes.plot(t, rows["observed"], color=BLUE, label="Data", zorder=3)
        axes.plot(t, rows["median"], color=GREY, linewidth=0.7, label="Median of the surrogates")
        axes.fill_between(
            t, rows["lower"], rows["upper"], color=GREY, alpha=0.25, linewidth=0, label="Null band"
        )
        top = 1.05 * max(1, rows[["observed", "upper"]].max(axis=None))
        axes.set(title=label, ylabel="Connections", xlim=(1, t.max()), ylim=(-0.02 * top, top))
        axes.yaxis.set_major_locator(MaxNLocator(nbins=4, integer=True))
    axes.set_xlabel(f"t (t = 1 is scan {curves['scan'].min()})")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


if __name__ == "__main__":
    run(main)
