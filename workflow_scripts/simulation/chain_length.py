"""Would the paper's longer chains make the published Monte Carlo study more accurate?

Every misclassified data set is fitted again, with as many correct ones. The command resumes where
it was stopped, and publishes to results/published/chain-length/.
"""

import time
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_core.fitting import fit_lanes
from tvp_core.recording import Keep
from tvp_core.settings import CONFIGS, SAMPLER_VERSION, Settings
from tvp_core.simulation import simulate
from workflow_scripts.common.files import read_tsv, write_tsv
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

FORMAT_VERSION = 1
KEYS = ["truth", "dataset"]


def main(
    chains: int = 1,
    iterations: int = 10_000,
    out: Path = Path("results/chain-length"),
    published: Path = PUBLISHED,
) -> None:
    short = gather(list(published_runs(published)), paper_values()).simulation
    if not short:
        raise InputError(f"{published} has no Monte Carlo study of the paper's design")
    choices = short.choices(CONFIGS)
    before = choices.assign(correct=choices["config"] == choices["truth"])[[*KEYS, "correct"]]
    if chains < 1 or before["correct"].all():
        raise InputError("this needs at least one chain and one misclassified data set")
    longer: dict[str, Any] = {"chains": chains, "iterations": iterations}
    study, members = design.study_of(short.settings) | longer, subsample(before)
    dics = pd.concat(
        _model(members, study, config, rank, chain, out / "chains")
        for chain, rank, config in product(range(1, chains + 1), study["ranks"], CONFIGS)
    )

    rows = []
    for count in range(1, chains + 1):
        after = selections(dics[dics["chain"] <= count], ["c1"])
        rows.append(longer | {"chains": count} | estimate(before, after))
    files = [out / name for name in ("selections.tsv", "accuracy.tsv", "accuracy.tex")]
    write_tsv(after.merge(before.rename(columns={"correct": "correct_before"})), files[0])
    caption = (
        f"The study in {short.source} ({grid_effort(short.settings['simulation'])}) selected the "
        f"true configuration in {before['correct'].sum()} of {len(before)} data sets. The others, "
        "and as many correct ones, were fitted again. Gained and lost count those that became "
        "right and wrong. The estimate of the number right scales the losses up to all correct "
        "data sets; its standard error is that of having refitted only some of them."
    )
    write_table(pd.DataFrame(rows), files[1], files[2], caption, Stamp(out.name, synthetic=True))
    settings = short.settings | {"preset": out.name, "publish": {"include": ["chain_length"]}}
    settings["simulation"] = short.settings["simulation"] | longer
    seconds = {"chain_length": round(dics["cpu_seconds"].sum(), 1)}
    record = {"settings": settings, "software": software(), "cpu_seconds": seconds}
    command = "python -m benchmarks.chain_length"
    publish(out, files, record, published / out.name, command)
    tell(pd.DataFrame(rows).to_string(index=False))


def subsample(before: pd.DataFrame) -> list[tuple[str, int]]:
    """Choose the misclassified data sets, and as many correct ones of each truth.

    The first correct ones are as good as a random choice.
    """
    groups = []
    for _, rows in before.sort_values(KEYS).groupby("truth"):
        wrong = rows[~rows["correct"]]
        groups += [wrong, rows[rows["correct"]].head(max(1, len(wrong)))]
    return sorted(pd.concat(groups)[KEYS].itertuples(index=False, name=None))


def estimate(before: pd.DataFrame, after: pd.DataFrame) -> dict[str, float]:
    """Estimate how many of all data sets the refits would get right, by truth and first result.

    Any rerun corrects some errors by luck and makes others, so gains alone would overstate it.
    """
    refitted = before.merge(after, how="left")
    refitted["right"] = (refitted["config"] == refitted["truth"]).where(refitted["config"].notna())
    strata = refitted.groupby(["correct", "truth"])["right"].agg(["size", "count", "sum"])
    total, tried, right = (strata[column].astype(float) for column in strata)
    # Half a data set each way, or a stratum without losses would seem to be known exactly.
    share = (right + 0.5) / (tried + 1)
    variance = total * (total - tried) * share * (1 - share) / tried
    correct = strata.index.get_level_values("correct")
    return {
        "refitted": int(tried.sum()),
        "gained": int(right[~correct].sum()),
        "lost": int((tried - right)[correct].sum()),
        "estimate": (total * right / tried).sum(),
        "se": np.sqrt(variance.sum()),
        "datasets": len(before),
    }


def _model(
    members: list[tuple[str, int]], study: dict, config: str, rank: int, chain: int, folder: Path
) -> pd.DataFrame:
    """Fit one chain of one model to every member, with the workflow's data and seeds."""
    path = folder / f"{config}_rank-{rank}_chain-{chain}.tsv"
    length = study["iterations"], study["burn_in"]
    origin: dict[str, Any] = {"format_version": FORMAT_VERSION, "sampler_version": SAMPLER_VERSION}
    origin |= {key: study[key] for key in ("seed", "scheme", "stability", "iterations", "burn_in")}
    table = pd.DataFrame(members, columns=KEYS).assign(config=config, rank=rank, chain=chain)
    table = table.assign(**origin)
    if path.exists():
        stored = read_tsv(path, text=())
        if set(table) < set(stored) and len(kept := table.merge(stored)) == len(table):
            return kept

    started = time.process_time()
    ys = [_series(study["seed"], *member, study["rows"], study["stability"]) for member in members]
    seeds = [design.chain_seed(study["seed"], *member, chain, config, rank) for member in members]
    # The marginal DIC is not wanted here, and its draws do not touch the chain.
    options = design.model_settings(config, rank, study["scheme"], *length)
    options["marginal_draws"] = 10
    fits = fit_lanes(ys, Settings(**options), seeds, Keep(trace_points=0, parameter_draws=0))
    table["dic_c1"] = [fit.dic["c1"] for fit in fits]
    table["cpu_seconds"] = (time.process_time() - started) / len(members)
    write_tsv(table, path)
    tell(f"Sampled {path}")
    return table


@cache
def _series(seed: int, truth: str, dataset: int, rows: int, stability: str) -> np.ndarray:
    return simulate(truth, design.data_seed(seed, truth, dataset), rows=rows, stability=stability).y


if __name__ == "__main__":
    run(main)
