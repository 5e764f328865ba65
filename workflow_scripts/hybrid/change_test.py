"""Test whether one data set's connections change."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from tvp_tvar.hybrid.lagged.change_test import run_change_test
from workflow_scripts.common.records import kept, write_record
from workflow_scripts.hybrid.chain_files import read_stored
from workflow_scripts.hybrid.jobs import job_on
from workflow_scripts.hybrid.planning import FORMAT_VERSION


def main(table: Path, info: Path, options: dict[str, Any], threads: int, output: Path) -> None:
    with job_on(table, info, options) as job:
        origin = job.origin("test")
        if (prepared := job.to_sample(output)) and not kept(output, read_stored, origin):
            test = run_change_test(prepared, job.settings, threads, progress=False)
            write_record(output, FORMAT_VERSION, {"origin": origin, "test": asdict(test)}, {})
            print(f"Sampled {len(test.surrogates)} surrogates: p = {test.p:.3g}.")
