"""Across data sets: how often each model was selected, and how many parameters it has."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tvp_core.selection import parameter_counts
from tvp_core.settings import model_label
from tvp_tvar.paper.dics import by_config
from tvp_tvar.plots.style import CONFIG_COLOURS, new_figure
from tvp_tvar.shared.wording import counted
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import TableFiles, formatted, write_table
from workflow_scripts.dataset_results import DatasetResults


def knee_models(datasets: list[DatasetResults], own_lags: bool) -> pd.DataFrame:
    """Return a table with a row for each data set and configuration, at that
    configuration's knee.
    """
    rows = []
    for results in datasets:
        comparison, lags = results.comparison, results.comparison.lags
        shape = (len(results.labels), lags, results.info["rows"] - lags)
        for config in by_config(comparison.dic):
            rank = comparison.knees[config]
            counts = parameter_counts(config, rank, *shape, own_lags)
            is_selected = config == comparison.config
            rows.append((config, model_label(config, lags), rank, is_selected, *counts))
    return pd.DataFrame(rows, columns=["config", "model", "rank", "selected", "tensor", "full"])


def parameter_table(knees: pd.DataFrame) -> pd.DataFrame:
    table = knees.groupby(["model", "config"], sort=False, as_index=False).agg(
        times_selected=("selected", "sum"),
        mean_rank=("rank", "mean"),
        tensor_parameters=("tensor", "mean"),
        full_var_parameters=("full", "mean"),
    )
    return table.assign(reduction=1 - table["tensor_parameters"] / table["full_var_parameters"])


def counts_figure(knees: pd.DataFrame, ranks: list[int]) -> Figure:
    figure = new_figure(5.0, 2.4)
    axes = figure.subplots()
    stacked = np.zeros(len(ranks))
    for (config, model), group in knees.groupby(["config", "model"], sort=False):
        chosen = group.loc[group["selected"], "rank"]
        counts = np.array([(chosen == rank).sum() for rank in ranks])
        label = f"{model}, {config}: {len(chosen)}"
        colour = CONFIG_COLOURS[config]
        axes.bar(ranks, counts, bottom=stacked, color=colour, edgecolor="white", label=label)
        stacked += counts
    axes.set(xlabel="Selected rank R", ylabel="Data sets", xticks=ranks)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(loc="outside right center")
    return figure


def main(
    out: Path,
    datasets: list[str],
    own_lags: bool,
    figure: list[Path],
    selected: TableFiles,
    parameters: TableFiles,
) -> None:
    everything = [DatasetResults(out, dataset) for dataset in datasets]
    synthetic = sum(results.info["synthetic"] for results in everything)
    scope = counted(len(everything), "data set")
    if synthetic:
        scope += f" ({synthetic} synthetic)"
    flagged = sum(bool(results.comparison.grid_warning) for results in everything)
    warning = (
        f"In {flagged} of {len(everything)} data sets some models fail a convergence check, "
        "so the selection may change with more or longer chains."
    )
    stamp = Stamp(out.name, synthetic == len(everything), warning if flagged else "")

    knees = knee_models(everything, own_lags)
    drawing = counts_figure(knees, sorted(set(everything[0].comparison.dic["rank"])))
    drawing.axes[0].set_title(f"Models selected in {scope}")
    caption = f"How often each configuration and rank was selected in {scope}."
    save_figure(drawing, figure, stamp, caption)

    frame = knees.loc[knees["selected"], ["model", "config", "rank"]].assign(
        dic_c1=[results.comparison.winner["dic_c1"] for results in everything],
        synthetic=[results.info["synthetic"] for results in everything],
        warning=[results.comparison.winner["warning"] for results in everything],
    )
    frame.insert(0, "dataset", datasets)
    shown = {
        "Data set": [results.label for results in everything],
        "Model": frame["model"],
        "Rank": frame["rank"],
        "DIC c,1": frame["dic_c1"].map("{:.1f}".format),
        "Convergence": frame["warning"].replace("", "no warning"),
    }
    caption = f"The model selected in each of {scope}."
    write_table(frame, *selected, caption, stamp, shown=pd.DataFrame(shown))

    frame = parameter_table(knees)
    columns = {
        "Model": "{model}",
        "Times selected": "{times_selected}",
        "Mean rank": "{mean_rank:.1f}",
        "Tensor VAR": "{tensor_parameters:,.0f}",
        "Standard VAR": "{full_var_parameters:,.0f}",
        "Reduction": "{reduction:.1%}",
    }
    caption = (
        f"Number of coefficients of each configuration at its knee, averaged over {scope}, "
        "beside a standard VAR with the same lags. Whatever varies in time is counted once for "
        "each time point, in both; variances are not counted."
    )
    write_table(frame, *parameters, caption, stamp, shown=formatted(frame, columns))
