"""The two readings of the paper that come nearest to its DIC table, beside the stated model.

Both were found by search, and nothing here feeds back into the defaults. The command takes about
half a CPU hour, resumes where it was stopped, and publishes to results/published/mismatch/.
"""

import time
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from joblib import Memory

from benchmarks.late_loading import LateLoading, dic_c1
from benchmarks.series import REAL, fmri_series
from tvp_core.errors import InputError
from tvp_core.kernels.lanes import WIDTH
from tvp_core.sampler import Sampler
from tvp_core.selection import knee, lowest_knee
from tvp_core.settings import CONFIGS, Settings, model_label, seed_from
from tvp_core.simulation import simulate
from tvp_tvar.paper.dics import as_curves, model_name
from workflow_scripts.checks.refit_files import effort
from workflow_scripts.common.files import write_tsv
from workflow_scripts.common.provenance import software
from workflow_scripts.common.script import run, tell
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import write_table
from workflow_scripts.publish.contents import PUBLISHED
from workflow_scripts.publish.evidence import gather, published_runs
from workflow_scripts.publish.paper import paper_values
from workflow_scripts.publish.publish import publish
from workflow_scripts.simulation import design
from workflow_scripts.simulation.summaries import selections
from workflow_scripts.simulation.wording import grid_effort

OUT = Path("results/mismatch")
PRINTED, STATED = "the paper's table", "as stated"
LATE, SMALL_Q = "loading one scan late", "q held at 1e-6"
READINGS: dict[str, tuple[type[Sampler], dict[str, Any]]] = {
    LATE: (LateLoading, {}),
    SMALL_Q: (Sampler, {"q_shape": 1e6, "q_scale": 1.0}),
}
# Of each true configuration's data sets, the first that the stated model got wrong and right.
WRONG, RIGHT = 6, 4
FOUND_BY_SEARCH = "The readings were found by search, and say nothing of the authors' code."


@Memory(OUT / "chains", verbose=0).cache
def timed_dics(
    reading: str, series: np.ndarray, options: dict[str, Any], seeds: list[int]
) -> tuple[np.ndarray, float]:
    """Return each chain's DIC c,1, and the CPU seconds that a chain took."""
    started, (kind, priors) = time.process_time(), READINGS[reading]
    kind = Sampler if options["config"] == "static" else kind
    options = options | priors | {"marginal_draws": 1}
    dics = dic_c1(kind, series, Settings(**options), seeds)
    return dics, (time.process_time() - started) / len(seeds)


def fmri_chains(paper: dict[str, Any], chains: int, iterations: int) -> pd.DataFrame:
    series, source = fmri_series()
    if source != REAL:
        raise InputError("This needs the paper's data in data/wehbe-subject1/.")
    rows = []
    for chain, reading, config, rank in product(
        range(1, chains + 1), READINGS, CONFIGS[1:], paper["ranks"]
    ):
        model = {"config": config, "rank": rank}
        options = paper["model"] | model | {"iterations": iterations, "burn_in": iterations // 10}
        seed = seed_from("mismatch", reading, config, rank, chain)
        (dic,), seconds = timed_dics(reading, series[..., None], options, [seed])
        rows.append(
            {"reading": reading, **model, "chain": chain, "dic_c1": dic, "cpu_seconds": seconds}
        )
    return pd.DataFrame(rows)


def synthetic_chains(members: pd.DataFrame, study: dict[str, Any]) -> pd.DataFrame:
    """Fit every model's late reading, with the published study's data, seeds and length."""
    keys: list[tuple[str, int]] = list(zip(members["truth"], members["dataset"], strict=True))
    generator = {key: study[key] for key in ("rows", "stability")}
    ys = [simulate(key[0], design.data_seed(study["seed"], *key), **generator).y for key in keys]
    tables = []
    for first, config, rank in product(range(0, len(keys), WIDTH), CONFIGS, study["ranks"]):
        lanes = slice(first, first + WIDTH)
        length = study["iterations"], study["burn_in"]
        options = design.model_settings(config, rank, study["scheme"], *length)
        seeds = [design.chain_seed(study["seed"], *key, 1, config, rank) for key in keys[lanes]]
        dics, seconds = timed_dics(LATE, np.stack(ys[lanes], axis=-1), options, seeds)
        table = pd.DataFrame(keys[lanes], columns=["truth", "dataset"])
        tables.append(table.assign(config=config, rank=rank, dic_c1=dics, cpu_seconds=seconds))
    return pd.concat(tables)


def some_of(choices: pd.DataFrame) -> pd.DataFrame:
    ordered = choices.sort_values(["truth", "dataset"])
    right = ordered["config"] == ordered["truth"]
    wrong_ones, right_ones = ordered[~right].groupby("truth"), ordered[right].groupby("truth")
    return pd.concat([wrong_ones.head(WRONG), right_ones.head(RIGHT)])


def dic_table(chains: pd.DataFrame, stated: pd.DataFrame, paper: dict[str, Any]) -> pd.DataFrame:
    """Return a row for each reading and model. The static model is the same in all readings."""
    printed = pd.DataFrame(paper["dic"], paper["ranks"]).unstack().rename_axis(stated.index.names)
    readings = {PRINTED: printed.to_frame("dic_c1"), STATED: stated}
    for reading, rows in chains.groupby("reading", sort=False):
        models = rows.groupby(["config", "rank"])["dic_c1"]
        varying = models.agg(chains="size", dic_c1="mean", se_c1="sem")
        readings[str(reading)] = pd.concat([stated.loc[["static"]], varying])
    tables = []
    for reading, models in readings.items():
        curves = as_curves(models["dic_c1"].to_dict())
        table = models.reindex(printed.index).assign(gap=models["dic_c1"] / printed - 1)
        table["knee"] = [knee(curves[config]) == rank for config, rank in table.index]
        table["selected"] = table.index.isin([lowest_knee(curves)])
        tables.append(table.reset_index().assign(reading=reading))
    return pd.concat(tables).set_index("reading").reset_index()


def shown_dics(table: pd.DataFrame, lags: int) -> pd.DataFrame:
    errors = table["se_c1"].map(" ({:.0f})".format).where(table["se_c1"].notna(), "")
    cells = table.assign(cell=table["dic_c1"].map("{:.0f}".format) + errors)
    rows = [
        {"Model": model_label(config, lags), "Reading": reading}
        | {f"R = {row.rank}": row.cell for row in models.itertuples()}
        | {"Knee": models.loc[models["knee"], "rank"].item(), "Selected": models["selected"].any()}
        for config in CONFIGS
        for reading, models in cells[cells["config"] == config].groupby("reading", sort=False)
        if config != "static" or reading in (PRINTED, STATED)
    ]
    return pd.DataFrame(rows)


def summary_table(table: pd.DataFrame, lags: int) -> pd.DataFrame:
    rows = []
    for reading, models in table.groupby("reading", sort=False):
        gaps = 100 * models.loc[models["config"] != "static", "gap"].abs()
        (selected,) = models[models["selected"]].assign(lags=lags).to_dict("records")
        rows.append(
            {"reading": reading, "mean gap, %": gaps.mean(), "largest gap, %": gaps.max()}
            | {"cells within 1%": (gaps <= 1).sum()}
            | {"knees": ", ".join(map(str, models.loc[models["knee"], "rank"]))}
            | {"selected": model_name(selected)}
        )
    return pd.DataFrame(rows)


def refit_table(choices: pd.DataFrame, before: pd.DataFrame, chains: pd.DataFrame) -> pd.DataFrame:
    """Count how often the late reading finds the truth, by whether the stated model did."""
    keys = ["truth", "stated_right"]
    after = selections(chains, ["c1"]).merge(before, on=["truth", "dataset"], suffixes=("", "_was"))
    after["stated_right"] = after["config_was"] == after["truth"]
    after["right"] = after["config"] == after["truth"]
    table = after.groupby(keys)["right"].agg(refitted="size", late_right="sum")
    sizes = choices.assign(stated_right=choices["config"] == choices["truth"]).groupby(keys).size()
    return table.assign(in_study=sizes).reset_index()


def main(chains: int = 3, iterations: int = 10_000) -> None:
    paper = paper_values()
    evidence, lags = gather(list(published_runs(PUBLISHED)), paper), paper["fmri"]["model"]["lags"]
    if not (evidence.first and evidence.simulation):
        raise InputError(f"{PUBLISHED} must hold subject 1, run 1 and the Monte Carlo study")
    choices, study = evidence.simulation.choices(CONFIGS), evidence.simulation.settings
    synthetic = synthetic_chains(some_of(choices), design.study_of(study))
    real = fmri_chains(paper["fmri"], chains, iterations)
    dics = dic_table(real, evidence.first.dics[["chains", "dic_c1", "se_c1"]], paper["fmri"])
    mcmc = {"chains": chains, "iterations": iterations, "burn_in": iterations // 10}
    files = [OUT / "chains.tsv"]
    write_tsv(real, files[0])

    def keep(name: str, table: pd.DataFrame, caption: str, **options: Any) -> None:
        files.extend([OUT / f"{name}.tsv", OUT / f"{name}.tex"])
        stamp = Stamp(OUT.name, synthetic=name == "simulation")
        write_table(table, files[-2], files[-1], f"{caption} {FOUND_BY_SEARCH}", stamp, **options)

    caption = (
        "Subject 1, run 1: how far DIC c,1 is from the paper's Table 2 in its 30 time-varying "
        "cells, the knees of its four configurations, and the model selected."
    )
    keep("summary", summary_table(dics, lags), caption)
    caption = (
        f"Subject 1, run 1: DIC c,1, with Monte Carlo errors in brackets. The stated model is from "
        f"{evidence.first.source} ({effort(evidence.first.settings['mcmc'])}), and gives every "
        f"reading its static row. The other readings had {effort(mcmc)}."
    )
    keep("dic", dics, caption, shown=shown_dics(dics, lags))
    caption = (
        f"The first {WRONG} data sets of each true configuration that the stated model "
        f"misclassified in {evidence.simulation.source}, and the first {RIGHT} that it got right, "
        f"fitted with the loading one scan late: same seeds, {grid_effort(study['simulation'])}."
    )
    keep("simulation", refit_table(choices, some_of(choices), synthetic), caption)

    settings = {"preset": OUT.name, "publish": {"include": ["mismatch"]}, "mcmc": mcmc}
    settings |= {"model": paper["fmri"]["model"], "simulation": study["simulation"]}
    seconds = {"fmri": real["cpu_seconds"].sum(), "simulation": synthetic["cpu_seconds"].sum()}
    record = {"settings": settings, "software": software(), "cpu_seconds": seconds}
    publish(OUT, files, record, PUBLISHED / OUT.name, "python -m benchmarks.mismatch")
    tell(summary_table(dics, lags).round(1).to_string(index=False))


if __name__ == "__main__":
    run(main)
