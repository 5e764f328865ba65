"""Sample one chain of the hybrid model."""

from pathlib import Path
from typing import Any

from tvp_tvar.hybrid.lagged.chains import run_chain
from workflow_scripts.common.records import kept
from workflow_scripts.common.script import run
from workflow_scripts.hybrid.chain_files import read_stored, write_chains
from workflow_scripts.hybrid.jobs import job_on


def main(table: Path, info: Path, options: dict[str, Any], number: int, output: Path) -> None:
    with job_on(table, info, options) as job:
        origin = job.origin("chain", chain=number)
        if not kept(output, read_stored, origin):
            chain, tally = run_chain(job.run.design, job.settings, number)
            write_chains(output, origin, [chain], tally)
            print(f"Sampled {job.settings.iterations} sweeps.")


if __name__ == "__main__":
    run(main)
