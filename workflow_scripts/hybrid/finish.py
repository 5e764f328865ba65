"""Pool one data set's chains, running them on while they disagree, and save the analysis."""

from pathlib import Path
from typing import Any

from tvp_tvar.hybrid.analysis import finish
from tvp_tvar.hybrid.lagged.chains import HybridChain, run_until_agreed
from tvp_tvar.hybrid.lagged.change_test import ChangeTest
from tvp_tvar.hybrid.lagged.recording import Arrays
from workflow_scripts.common.files import read_json
from workflow_scripts.common.records import kept
from workflow_scripts.common.script import run
from workflow_scripts.hybrid.chain_files import read_chains, read_stored, write_chains
from workflow_scripts.hybrid.jobs import Job, job_on

_DESCRIPTION = ("subject", "run", "label", "synthetic", "first_scan", "tr", "regions", "events")


def main(
    table: Path,
    info: Path,
    options: dict[str, Any],
    chains: list[Path],
    test: list[Path],
    cores: int,
    run_on: Path,
    output: Path,
) -> None:
    """`test` is empty if change is not tested."""
    with job_on(table, info, options) as job:
        tests = [ChangeTest(**read_stored(path, job.origin("test"))[0]["test"]) for path in test]
        agreed, tally = _agreed(job, chains, run_on, cores)
        # The first chain brings the tally of them all.
        started = zip(agreed, [tally, *(dict.fromkeys(tally, 0) for _ in agreed[1:])], strict=True)
        result = finish(job.run, job.settings, started, next(iter(tests), None), cores, False)  # type: ignore[arg-type]
    about = read_json(info)
    result.data.attrs |= {key: about[key] for key in _DESCRIPTION if key in about}
    # As in every output, scans keep their numbers in the original run.
    for part in (result.network, result.changes, result.data):
        part.coords["scan"] = (part["scan"].dims, part["scan"].values + about["first_scan"] - 1)
    result.save(output)
    print(result)


def _agreed(
    job: Job, paths: list[Path], run_on: Path, cores: int
) -> tuple[list[HybridChain], Arrays]:
    """`run_on` stores the longer chains, if any, so that a new threshold needs no sampling."""
    origin, settings = job.origin("run_on"), job.settings
    if kept(run_on, read_stored, origin) and (longer := read_chains(run_on, origin))[0]:
        return longer
    stored = (read_chains(path, job.origin("chain", chain=n)) for n, path in enumerate(paths, 1))
    started = ((chains[0], tally) for chains, tally in stored)
    chains, tally, _ = run_until_agreed(job.run.design, settings, started, cores, progress=False)
    if further := settings.burn_in + chains[0].kept - settings.iterations:
        print(f"Sampled {further} more sweeps of each chain.")
    write_chains(run_on, origin, *((chains, tally) if further else ([], {})))
    return chains, tally


if __name__ == "__main__":
    run(main)
