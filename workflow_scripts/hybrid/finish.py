"""Find one data set's same-scan network, add what its chains found, and save the analysis."""

from pathlib import Path
from typing import Any

from tvp_tvar.hybrid.analysis import result_of
from workflow_scripts.hybrid.jobs import job_on
from workflow_scripts.sources.dataset import pick

_DESCRIPTION = (
    *("subject", "run", "label", "synthetic", "first_scan"),
    *("tr", "regions", "events", "mean_fd", "dates"),
)


def main(
    table: Path,
    info: Path,
    options: dict[str, Any],
    chains: list[Path],
    test: list[Path],
    threads: int,
    run_on: Path | None,
    analysis: Path,
) -> None:
    """Save one data set's analysis.

    `test` is empty if change is not tested, and with `chains` and `run_on` if `lags` is 0.
    """
    with job_on(table, info, options) as job:
        lagged = {}
        if run_on and (prepared := job.to_sample(run_on)):
            # Imported here, since the same-scan network alone should not wait for the compiler.
            from workflow_scripts.hybrid.pooling import pooled_lags

            lagged = pooled_lags(job, prepared, chains, test, run_on, threads)
        about = pick(job.about, *_DESCRIPTION)
        result = result_of(job.scans, job.settings, lagged, job.lags_left_out, about)
    result.save(analysis)
    print(result)
