"""One data set's lagged network: sampling a chain or the change test, and pooling them."""

from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from tvp_tvar.hybrid.lagged.chains import run_chain, run_until_agreed, worst_r_hat
from tvp_tvar.hybrid.lagged.change_test import ChangeTest, run_change_test
from tvp_tvar.hybrid.lagged.summary import summarise
from tvp_tvar.hybrid.preparation import Run
from workflow_scripts.hybrid.chain_files import HYBRID_FILES, read_chains, write_chains
from workflow_scripts.hybrid.jobs import Job, job_on


def main(
    table: Path, info: Path, options: dict[str, Any], threads: int, output: Path, chain: int = 0
) -> None:
    """Sample this `chain`, or without one the change test."""
    with job_on(table, info, options) as job:
        origin = job.origin("chain", chain=chain) if chain else job.origin("test")
        if not (run := job.to_sample(output)) or HYBRID_FILES.kept(output, origin):
            return
        if chain:
            sampled, tally = run_chain(run.design, job.settings, chain)
            write_chains(output, origin, [sampled], tally)
            print(f"Sampled {job.settings.iterations} sweeps.")
        else:
            test = run_change_test(run, job.settings, threads, progress=False)
            HYBRID_FILES.write(output, {"origin": origin, "test": asdict(test)}, {})
            print(f"Sampled {len(test.surrogates)} surrogates: p = {test.p:.3g}.")


def pooled_lags(
    job: Job, run: Run, paths: list[Path], tests: list[Path], run_on: Path, cores: int
) -> dict[str, Any]:
    """Chains that disagree run on. `run_on` stores them, so a new threshold needs no sampling."""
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
