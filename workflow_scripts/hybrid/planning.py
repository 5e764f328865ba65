"""Which settings each of the hybrid's jobs depends on, and what it costs. Imports stay light."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from tvp_tvar.hybrid.settings import SAMPLER_VERSION
from workflow_scripts.planning.cost import BASE_MEMORY_MB, Cost, requests
from workflow_scripts.sources.dataset import Dataset

Options = dict[str, Any]

FORMAT_VERSION = 1
VERSIONS = f"{FORMAT_VERSION} {SAMPLER_VERSION}"
# By what is left out, so that a new setting counts for every job until it is listed here.
_UNUSED = {
    "chain": ("threshold", "test_change", "surrogates", "chains", "max_iterations"),
    "run_on": ("threshold", "test_change", "surrogates"),
    "test": ("threshold", "test_change", "chains", "max_iterations"),
}
_TEST_SWEEPS = 150
_MOST_CORES = 8
# The figures and the tables of each network.
_SAME_SCAN = (
    ("same_scan_network", "same_scan_change"),
    ("same_scan_connections", "same_scan_changes", "switches"),
)
_LAGGED = ("hybrid_lasting", "hybrid_connections", "hybrid_change"), ("connections", "changes")
LAGGED_NAMES = _LAGGED[0] + _LAGGED[1]


def options_for(job: str, options: Options) -> Options:
    return {key: value for key, value in options.items() if key not in _UNUSED[job]}


def chains_of(options: Options) -> int:
    return options["chains"] if options["lags"] else 0


def shown_names(lags: int) -> tuple[tuple[str, ...], ...]:
    """Return the names of the figures, and those of the tables."""
    return tuple(a + b for a, b in zip(_SAME_SCAN, _LAGGED, strict=True)) if lags else _SAME_SCAN


def superseded(out: Path, lags: int, fits: Collection[str], stems: Collection[str]) -> list[Path]:
    """List the matrices of runs that are gone and, without `lags`, all that lags had given."""
    files = [
        path
        for path in out.glob("matrices/sub-*/**/*_relmat.*")
        if path.relative_to(out / "matrices").as_posix().rpartition("_meas-")[0] not in stems
    ]
    if not lags:
        for fit in fits:
            made = (*out.glob(f"hybrid/{fit}/*"), *out.glob(f"figures/{fit}/hybrid_*"))
            files += [path for path in made if path.stem in (*LAGGED_NAMES, "change_size")]
    return files


def outdated_figures(out: Path, jobs: Iterable[Any]) -> list[Path]:
    """List the figures of the runs that these jobs analyse anew, but may not be asked to draw."""
    renewed = {job.wildcards.dataset for job in jobs if job.rule.name == "finish_hybrid"}
    names = (*shown_names(lags=1)[0], "quality")
    return [path for run in renewed for path in out.glob(f"figures/{run}/*") if path.stem in names]


def threads(fits: Mapping[str, Dataset], tasks: int, workflow: Any = None) -> int:
    """Return a job's threads: the data sets share the cores, and many fill them by themselves."""
    is_local = workflow and workflow.local_exec and not workflow.remote_exec
    cores = min((is_local and workflow.resource_settings.cores) or _MOST_CORES, _MOST_CORES)
    return max(1, min(tasks, cores // max(len(fits), 1)))


def resources(
    cost_of: Callable[[Options, Dataset], Cost],
    options: Options,
    fits: Mapping[str, Dataset],
    tasks: int = 1,
) -> dict[str, Callable[..., int]]:
    """Request memory for each worker, but the time of one, in case fewer cores are given."""

    def cost(wildcards: Any, input: Any) -> Cost:
        one = cost_of(options, fits[wildcards.dataset])
        return replace(one, memory_mb=one.memory_mb * threads(fits, tasks))

    return requests(cost)


def chain_cost(options: Options, dataset: Dataset) -> Cost:
    return _sweeps_cost(options, dataset, options["iterations"])


def change_test_cost(options: Options, dataset: Dataset) -> Cost:
    """Return the most that the test costs: it stops early where plainly nothing changes."""
    sweeps = (options["surrogates"] + 1) * min(_TEST_SWEEPS, options["iterations"])
    return replace(_sweeps_cost(options, dataset, sweeps), disk_mb=0)


def finish_cost(options: Options, dataset: Dataset, share: float = 1) -> Cost:
    """Return the cost if chains run on for this share of what `max_iterations` leaves them."""
    spare = max(options["max_iterations"] - options["iterations"], 0)
    sampling = _sweeps_cost(options, dataset, share * spare * chains_of(options))
    pairs = dataset.rows * dataset.series**2
    same_scan = Cost(1 + (3e-8 if options["test_change"] else 6e-9) * pairs, 200 + 1e-6 * pairs, 1)
    return same_scan + Cost(sampling.seconds, 2 * sampling.memory_mb, 5 * sampling.disk_mb)


def drawing_cost(options: Options, dataset: Dataset) -> Cost:
    seconds = len(shown_names(options["lags"])[0]) * 0.7
    return Cost(seconds, finish_cost(options, dataset).memory_mb)


def analyse_costs(options: Options, dataset: Dataset) -> list[Cost]:
    """Return the cost of each fitting job of one data set, if its chains run on a little."""
    chains = [chain_cost(options, dataset)] * chains_of(options)
    test = [change_test_cost(options, dataset)] if chains and options["test_change"] else []
    return [*chains, *test, finish_cost(options, dataset, share=0.1)]


def _sweeps_cost(options: Options, dataset: Dataset, sweeps: float) -> Cost:
    coefficients = dataset.rows * options["lags"] * dataset.series**2
    seconds = sweeps * (1e-3 + 2.5e-6 * dataset.rows + 4e-9 * coefficients)
    return Cost(seconds, BASE_MEMORY_MB + 2e-5 * coefficients, 2 + 5e-6 * coefficients)
