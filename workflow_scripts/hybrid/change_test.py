"""Test whether one data set's connections change."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from tvp_tvar.hybrid.lagged.change_test import run_change_test
from workflow_scripts.hybrid.chain_files import HYBRID_FILES
from workflow_scripts.hybrid.jobs import job_on


def main(table: Path, info: Path, options: dict[str, Any], threads: int, output: Path) -> None:
    with job_on(table, info, options) as job:
        origin = job.origin("test")
        if (prepared := job.to_sample(output)) and not HYBRID_FILES.kept(output, origin):
            test = run_change_test(prepared, job.settings, threads, progress=False)
            HYBRID_FILES.write(output, {"origin": origin, "test": asdict(test)}, {})
            print(f"Sampled {len(test.surrogates)} surrogates: p = {test.p:.3g}.")
