"""The paper's table of DICs, with Monte Carlo errors."""

from pathlib import Path

import numpy as np
import pandas as pd

from tvp_core.settings import model_label
from tvp_tvar.paper.dics import by_config
from workflow_scripts.common.script import run
from workflow_scripts.common.tables import write_table
from workflow_scripts.figures.dataset_results import DatasetResults


def main(out: Path, dataset: str, preset: str, tsv: Path, tex: Path) -> None:
    results = DatasetResults(out, dataset)
    selected = results.selected
    ranks = sorted(set(results.models["rank"]))
    rows: list[list[str]] = []
    bold, records = [], []
    for config, curve in by_config(results.models).items():
        name, knee = model_label(config, selected["lags"]), selected["knees"][config]
        bold.append((len(rows), 1 + ranks.index(knee)))
        marks = np.where(curve["warning"] == "", "", "†")
        dics = [f"{dic:.1f}{mark}" for dic, mark in zip(curve["dic_c1"], marks, strict=True)]
        rows.append([name, *dics])
        if curve["se_c1"].notna().any():
            rows.append(["", *(f"({error:.1f})" for error in curve["se_c1"])])
        is_knee = curve["rank"] == knee
        is_selected = is_knee & (config == selected["config"])
        records.append(curve.assign(model=name, knee=is_knee, selected=is_selected))

    chains = results.models["chains"].min()
    errors = (
        f"averaged over {chains} chains, with Monte Carlo standard errors in brackets"
        if chains > 1
        else "from one chain, which gives no Monte Carlo error"
    )
    caption = (
        f"{results.label}: conditional DIC (c,1) of each configuration and rank R, {errors}. "
        f"Lower is better. Knees are in bold; the lowest of them selects {results.model_name}."
    )
    if results.grid_warning:
        caption += " † marks a model that fails a convergence check."
    frame = pd.concat(records)
    write_table(
        frame[["model", *frame.columns.drop(["model", "warning"]), "warning"]],
        tsv,
        tex,
        caption,
        results.stamp(preset, results.grid_warning),
        bold=bold,
        shown=pd.DataFrame(rows, columns=["Model", *(f"R = {rank}" for rank in ranks)]),
    )


if __name__ == "__main__":
    run(main)
