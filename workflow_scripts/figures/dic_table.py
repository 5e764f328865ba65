"""The paper's table of DICs, with Monte Carlo errors."""

import numpy as np
import pandas as pd

from tvp_core.settings import model_label
from tvp_tvar.paper.dics import by_config
from workflow_scripts.common.tables import TableFiles, write_table
from workflow_scripts.dataset_results import DatasetResults


def main(results: DatasetResults, table: TableFiles) -> None:
    comparison = results.comparison
    models, warning = comparison.models[[*comparison.dic, "warning"]], comparison.grid_warning
    ranks = sorted(set(models["rank"]))
    rows: list[list[str]] = []
    bold, records = [], []
    for config, curve in by_config(models).items():
        name, knee = model_label(config, comparison.lags), comparison.knees[config]
        bold.append((len(rows), 1 + ranks.index(knee)))
        marks = np.where(curve["warning"] == "", "", "†")
        dics = [f"{dic:.1f}{mark}" for dic, mark in zip(curve["dic_c1"], marks, strict=True)]
        rows.append([name, *dics])
        if curve["se_c1"].notna().any():
            rows.append(["", *(f"({error:.1f})" for error in curve["se_c1"])])
        is_knee = curve["rank"] == knee
        is_selected = is_knee & (config == comparison.config)
        records.append(curve.assign(model=name, knee=is_knee, selected=is_selected))

    chains = models["chains"].min()
    errors = (
        f"averaged over {chains} chains, with Monte Carlo standard errors in brackets"
        if chains > 1
        else "from one chain, which gives no Monte Carlo error"
    )
    caption = (
        f"{results.label}: conditional DIC (c,1) of each configuration and rank R, {errors}. "
        f"Lower is better. Knees are in bold; the lowest of them selects {comparison.model_name}."
    )
    if warning:
        caption += " † marks a model that fails a convergence check."
    frame = pd.concat(records)
    frame = frame[["model", *frame.columns.drop(["model", "warning"]), "warning"]]
    shown = pd.DataFrame(rows, columns=["Model", *(f"R = {rank}" for rank in ranks)])
    write_table(frame, *table, caption, results.stamp(warning), bold, shown)
