"""Run one batch of the study's chains in vector lanes."""

import itertools
import time
from pathlib import Path

import numpy as np

from tvp_core.errors import InputError, NumericalError
from tvp_core.settings import Settings
from workflow_scripts.common.records import kept
from workflow_scripts.common.script import run
from workflow_scripts.simulation.batch_files import (
    Arrays,
    Series,
    read_batch,
    read_data,
    write_batch,
)
from workflow_scripts.simulation.design import Batch, chain_seed


def main(data: Path, batch: dict, output: Path) -> None:
    """Sample, unless `output` already holds this very batch, as after a mere change of date."""
    job = Batch(**batch)
    series = read_data(data).series(job)
    if not kept(output, read_batch, job, series):
        write_batch(output, job, series, _sample(job, series, output), time.process_time())


def _sample(job: Batch, series: Series, output: Path) -> Arrays:
    from tvp_core.fitting import fit_lanes
    from tvp_core.recording import Keep

    settings = Settings(**job.settings)
    members = list(itertools.product(job.truths, job.datasets, job.chains))
    seeds = [chain_seed(job.seed, *member, settings.config, settings.rank) for member in members]
    points = settings.kept if job.trace_time else 0
    keep = Keep(trace_points=points, margins_at=job.trace_time, parameter_draws=0)
    try:
        fits = fit_lanes([series[member[:2]] for member in members], settings, seeds, keep)
    except (InputError, NumericalError) as error:
        raise type(error)(f"{output}: {error}") from None

    truths, datasets, chains = map(np.array, zip(*members, strict=True))
    arrays = {"truth": truths, "dataset": datasets, "chain": chains}
    for kind in fits[0].dic:
        arrays[f"dic_{kind}"] = np.array([fit.dic[kind] for fit in fits])
        arrays[f"p_d_{kind}"] = np.array([fit.p_d[kind] for fit in fits])
    for name in ("sweep", "first_coefficient", "margins") if job.trace_time else ():
        arrays[name] = np.array([fit.traces[name] for fit in fits])
    return arrays


if __name__ == "__main__":
    run(main)
