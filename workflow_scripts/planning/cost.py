"""Expected time, memory and disk of sampling jobs, and the cluster requests that follow."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from typing import Any

START_SECONDS = 2.0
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


def table_shape(path: str | Path) -> tuple[int, int]:
    """Rows and series of one of the workflow's own series tables."""
    with open(path, "rb") as table:
        series = table.readline().count(b"\t") + 1
        return sum(1 for _ in table), series


def chain_cost(
    shape: tuple[int, int], lags: int, config: str, rank: int, iterations: int, draws: int = 0
) -> Cost:
    """One chain on (rows, series) data; `draws` counts the connectivity draws it records."""
    rows, series = shape
    sweep = 2e-4 * rank * rows / 321 * (series / 27) ** 2
    coefficients = rows * lags * series**2
    return Cost(
        iterations * sweep + draws * coefficients * rank * 1e-9,
        BASE_MEMORY_MB + 8e-6 * (20 * rows * series * rank + (12 * coefficients if draws else 0)),
        0.3 + (4e-5 * coefficients if draws else 0),
    )


def lanes_cost(
    shape: tuple[int, int], lags: int, config: str, rank: int, iterations: int, chains: int
) -> Cost:
    """Chains of one small model run in vector lanes; a part-filled vector costs a full one."""
    sweep = 7e-6 * rank * shape[0] / 200
    return Cost(ceil(chains / LANES) * LANES * iterations * sweep, BASE_MEMORY_MB, 2e-4 * chains)


def requests(cost_of: Callable[[Any, Any], Cost]) -> dict[str, Callable[..., int]]:
    """A rule's `resources` from `cost_of(wildcards, input)`; each retry doubles both."""

    def runtime(wildcards: Any, input: Any, attempt: int) -> int:
        return ceil(2 + 4 * cost_of(wildcards, input).seconds / 60) * 2 ** (attempt - 1)

    def mem_mb(wildcards: Any, input: Any, attempt: int) -> int:
        return ceil(400 + 1.5 * cost_of(wildcards, input).memory_mb) * 2 ** (attempt - 1)

    return {"runtime": runtime, "mem_mb": mem_mb}
