"""Which settings each of the hybrid's jobs depends on, and what it costs. Imports stay light."""

from dataclasses import replace
from typing import Any

from tvp_tvar.hybrid.settings import SAMPLER_VERSION
from workflow_scripts.planning.cost import BASE_MEMORY_MB, Cost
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
_TEST_SWEEPS = 300
_SAVING_SECONDS = 8.0


def options_for(job: str, options: Options) -> Options:
    return {key: value for key, value in options.items() if key not in _UNUSED[job]}


def chain_cost(options: Options, dataset: Dataset) -> Cost:
    return _sweeps_cost(options, dataset, options["iterations"])


def change_test_cost(options: Options, dataset: Dataset) -> Cost:
    """At most: the test stops early where it is plain that nothing changes."""
    sweeps = (options["surrogates"] + 1) * min(_TEST_SWEEPS, options["iterations"])
    return replace(_sweeps_cost(options, dataset, sweeps), disk_mb=0)


def finish_cost(options: Options, dataset: Dataset, share: float = 1) -> Cost:
    """With chains that run on for this share of what `max_iterations` leaves them."""
    spare = max(options["max_iterations"] - options["iterations"], 0)
    cost = _sweeps_cost(options, dataset, share * spare * options["chains"])
    return Cost(cost.seconds + _SAVING_SECONDS, 2 * cost.memory_mb, 5 * cost.disk_mb)


def analyse_costs(options: Options, dataset: Dataset) -> list[Cost]:
    """Of each sampling job of one data set, if its chains are doubled once."""
    chains = [chain_cost(options, dataset)] * options["chains"]
    test = [change_test_cost(options, dataset)] * options["test_change"]
    return [*chains, *test, finish_cost(options, dataset, share=1 / 3)]


def in_processes(cost: Cost, processes: int) -> Cost:
    """Each worker needs memory of its own. The time stays, in case fewer cores are given."""
    return replace(cost, memory_mb=cost.memory_mb * processes)


def _sweeps_cost(options: Options, dataset: Dataset, sweeps: float) -> Cost:
    coefficients = dataset.rows * options["lags"] * dataset.series**2
    seconds = sweeps * (1e-3 + 2.5e-6 * dataset.rows + 3.5e-9 * coefficients)
    return Cost(seconds, BASE_MEMORY_MB + 2e-5 * coefficients, 2 + 5e-6 * coefficients)
