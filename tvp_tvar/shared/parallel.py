"""Independent tasks on several cores, with one progress bar."""

import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from joblib import Parallel, cpu_count, delayed, parallel_config
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from tvp_core.settings import require_whole

T = TypeVar("T")


def run_tasks(
    function: Callable[..., T],
    tasks: Iterable[tuple[Any, ...]],
    cores: int | None = None,
    label: str = "",
    progress: bool | None = None,
) -> list[T]:
    """Return `function(*task)` for each task, in order. `each_result` explains the rest."""
    return list(each_result(function, tasks, cores, label, progress))


def each_result(
    function: Callable[..., T],
    tasks: Iterable[tuple[Any, ...]],
    cores: int | None = None,
    label: str = "",
    progress: bool | None = None,
) -> Iterator[T]:
    """Yield `function(*task)` for each task in order, for results too large to hold together.

    `cores=None` takes all that this process may use, and `cores=1` starts no other process.
    Workers do not import the main script, so it needs no guard. `progress=None` shows the bar on
    a terminal and in a notebook.
    """
    tasks = list(tasks)
    if cores is not None:
        require_whole("cores", cores, least=1)
    if progress is None:
        progress = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    workers = 1 if len(tasks) < 2 else cores or cpu_count()
    with parallel_config("loky", inner_max_num_threads=1):
        # Large arrays would otherwise arrive as read-only maps, which Numba compiles for anew.
        pool = Parallel(workers, return_as="generator", batch_size=1, max_nbytes=None)
    results = pool(delayed(_on_one_thread)(function, task) for task in tasks)
    yield from tqdm(results, label, len(tasks), leave=False, disable=not progress, smoothing=0)


def _on_one_thread(function: Callable[..., T], task: tuple[Any, ...]) -> T:
    """Run a task on one thread, so that BLAS's rounding does not depend on `cores`."""
    with threadpool_limits(1):
        return function(*task)
