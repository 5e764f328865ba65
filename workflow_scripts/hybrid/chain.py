"""Sample one chain of the hybrid model."""

from pathlib import Path
from typing import Any

from tvp_tvar.hybrid.lagged.chains import run_chain
from workflow_scripts.hybrid.chain_files import HYBRID_FILES, write_chains
from workflow_scripts.hybrid.jobs import job_on


def main(table: Path, info: Path, options: dict[str, Any], chain: int, output: Path) -> None:
    with job_on(table, info, options) as job:
        origin = job.origin("chain", chain=chain)
        if (prepared := job.to_sample(output)) and not HYBRID_FILES.kept(output, origin):
            sampled, tally = run_chain(prepared.design, job.settings, chain)
            write_chains(output, origin, [sampled], tally)
            print(f"Sampled {job.settings.iterations} sweeps.")
