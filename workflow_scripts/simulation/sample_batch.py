"""Run one batch of the study's chains in vector lanes."""

import itertools
import time
from pathlib import Path

import numpy as np

from tvp_core.settings import Settings
from workflow_scripts.common.records import naming_file
from workflow_scripts.simulation.batch_files import (
    BATCH_FILES,
    Arrays,
    Series,
    batch_origin,
    read_data,
)
from workflow_scripts.simulation.design import Batch, chain_seed


def main(data: Path, batch: Batch, output: Path) -> None:
    series = read_data(data).series(batch)
    if not BATCH_FILES.kept(output, origin := batch_origin(batch, series)):
        with naming_file(output):
            arrays = _sample(batch, series) | {"cpu_seconds": np.array(time.process_time())}
        BATCH_FILES.write(output, {"origin": origin}, {"": arrays})


def _sample(job: Batch, series: Series) -> Arrays:
    from tvp_core.fitting import fit_lanes
    from tvp_core.recording import Keep

    settings = Settings(**job.settings)
    members = list(itertools.product(job.truths, job.datasets, job.chains))
    seeds = [chain_seed(job.seed, *member, settings.config, settings.rank) for member in members]
    points = settings.kept if job.trace_time else 0
    keep = Keep(trace_points=points, margins_at=job.trace_time, parameter_draws=0)
    fits = fit_lanes([series[member[:2]] for member in members], settings, seeds, keep)

    truths, datasets, chains = map(np.array, zip(*members, strict=True))
    arrays = {"truth": truths, "dataset": datasets, "chain": chains}
    for kind in fits[0].dic:
        arrays[f"dic_{kind}"] = np.array([fit.dic[kind] for fit in fits])
        arrays[f"p_d_{kind}"] = np.array([fit.p_d[kind] for fit in fits])
    if job.trace_time:
        for name in ("sweep", "first_coefficient", "margins"):
            arrays[name] = np.array([fit.traces[name] for fit in fits])
    return arrays
