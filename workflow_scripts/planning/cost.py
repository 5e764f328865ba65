"""Expected time, memory and disk of sampling jobs, and the cluster requests that follow.

The formulas follow the sampler's operation counts, with constants fitted to timings on one core.
"""

from collections.abc import Callable
from dataclasses import dataclass
from inspect import signature
from math import ceil
from typing import Any

START_SECONDS = 0.1  # of a job forked from the server
BASE_MEMORY_MB = 300.0
LANES = 8


@dataclass(frozen=True)
class Cost:
    """What some work takes on one core. A sum is the work done one piece after another."""

    seconds: float = 0.0
    memory_mb: float = 0.0
    disk_mb: float = 0.0

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(
            self.seconds + other.seconds,
            max(self.memory_mb, other.memory_mb),
            self.disk_mb + other.disk_mb,
        )

    def __mul__(self, repeats: int) -> "Cost":
        return Cost(self.seconds * repeats, self.memory_mb, self.disk_mb * repeats)


def chain_cost(
    shape: tuple[int, int],
    lags: int,
    config: str,
    rank: int,
    iterations: int,
    draws: int = 0,
    scheme: str = "fast",
) -> Cost:
    """Return the cost of one chain on (rows, series) data; `draws` counts the connectivity draws it
    records.
    """
    rows, series = shape
    row_microseconds = 0.1 + 6e-4 * series**2 + rank * (0.07 + 0.009 * series + 6e-4 * series**2)
    row_microseconds *= {"static": 0.35, "temporal": 0.7}.get(config, 1)
    states = rank * {"static": 0, "temporal": lags}.get(config, series)
    observed = series if config == "response" else min(series, rank)
    # The joint filter runs in every plain sweep, and otherwise only for the marginal DIC.
    filter_passes = iterations if scheme == "plain" else 50
    filter_microseconds = 6e-5 * states**2 * observed
    sampling = 1e-6 * rows * (iterations * row_microseconds + filter_passes * filter_microseconds)
    cost = Cost(sampling, BASE_MEMORY_MB + 8e-6 * rows * states * (observed + 10), 0.2)
    if not draws:
        return cost
    coefficients = rows * lags * series**2
    recording = min(draws, iterations) * coefficients * (3 + 0.2 * rank) * 1e-9
    return Cost(cost.seconds + recording, cost.memory_mb + 1.5e-4 * coefficients, cost.disk_mb)


def connectivity_file(shape: tuple[int, int], lags: int) -> Cost:
    """Return the cost of storing what a chain recorded of every coefficient at every time."""
    rows, series = shape
    coefficients = rows * lags * series**2
    return Cost(seconds=2e-6 * coefficients, disk_mb=2.2e-5 * coefficients)


def lanes_cost(
    shape: tuple[int, int], lags: int, config: str, rank: int, iterations: int, chains: int
) -> Cost:
    """Return the cost of chains of one small model in vector lanes.

    A part-filled vector costs a full one.
    """
    rows, series = shape
    states = rank * (lags if config == "temporal" else series)
    row_microseconds = 0.5 + 0.08 * states + 0.005 * states**2
    if config == "static":
        row_microseconds *= 0.25
    seconds = 1e-6 * ceil(chains / LANES) * iterations * rows * row_microseconds
    return Cost(seconds, BASE_MEMORY_MB, 1e-4 * chains)


def requests(cost_of: Callable[[Any, Any], Cost]) -> dict[str, Callable[..., int]]:
    """Return a rule's `resources` from `cost_of(wildcards, input)`; each retry doubles both.

    The margins allow for a slower processor, and for the Snakemake processes around the job.
    `expected_ms` has no margin: it paces the progress bar.
    """

    def runtime(wildcards: Any, input: Any, attempt: int) -> int:
        return ceil(2 + 4 * cost_of(wildcards, input).seconds / 60) * 2 ** (attempt - 1)

    def mem_mb(wildcards: Any, input: Any, attempt: int) -> int:
        return ceil(500 + 1.5 * cost_of(wildcards, input).memory_mb) * 2 ** (attempt - 1)

    def expected_ms(wildcards: Any, input: Any, attempt: int) -> int:
        return ceil(1000 * cost_of(wildcards, input).seconds) + 200

    # Snakemake inspects each function twice for every job, and this spares it the work.
    for request in (runtime, mem_mb):
        request.__signature__ = signature(request)  # type: ignore[attr-defined]
    return {"runtime": runtime, "mem_mb": mem_mb, "expected_ms": expected_ms}
