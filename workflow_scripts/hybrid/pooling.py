"""Pooling one data set's stored chains, and running them on while they disagree."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.hybrid.lagged.chains import run_until_agreed, worst_r_hat
from tvp_tvar.hybrid.lagged.change_test import ChangeTest
from tvp_tvar.hybrid.lagged.summary import summarise
from tvp_tvar.hybrid.preparation import Run
from workflow_scripts.hybrid.chain_files import HYBRID_FILES, read_chains, write_chains
from workflow_scripts.hybrid.jobs import Job


def pooled_lags(
    job: Job, run: Run, paths: list[Path], tests: list[Path], run_on: Path, cores: int
) -> dict[str, Any]:
    """Return the lagged fields of a result, from its stored chains.

    `run_on` stores the longer chains, if any, so that a new threshold needs no sampling.
    """
    origin, settings = job.origin("run_on"), job.settings
    test = (
        ChangeTest(**HYBRID_FILES.read(tests[0], job.origin("test"))[0]["test"]) if tests else None
    )
    chains: list[Any] = []
    with suppress(InputError):  # it is absent, or of other settings
        chains, tally = read_chains(run_on, origin)
    if chains:
        run_on.touch()
        return summarise(run, settings, chains, tally, worst_r_hat(chains), test)

    stored = (read_chains(path, job.origin("chain", chain=n)) for n, path in enumerate(paths, 1))
    started = ((chain, sums) for (chain,), sums in stored)
    chains, tally, r_hat = run_until_agreed(run.design, settings, started, cores, progress=False)
    if further := settings.burn_in + chains[0].kept - settings.iterations:
        print(f"Sampled {further} more sweeps of each chain.")
    write_chains(run_on, origin, *((chains, tally) if further else ([], {})))
    return summarise(run, settings, chains, tally, r_hat, test)
