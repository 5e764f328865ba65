"""The expected time and the progress bar of a brief run. The Snakefile reports to `watch`."""

import logging
import threading
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

import tvp_core
import tvp_tvar

# Of a job that states no time of its own, such as a table or a figure.
_JOB_SECONDS = 1.0
# Each compiling rule's seconds on an empty cache, and the folder of what it compiles.
_COMPILING = {
    "compile_sampler": (45.0, Path(tvp_core.__file__).parent / "kernels"),
    "compile_hybrid": (25.0, Path(tvp_tvar.__file__).parent / "hybrid" / "lagged"),
}
_LINES = 10
_MANY_RUNS = 30
_FIGURES_HINT = (
    "Much of that goes to each run's own figures. --no-run-figures (`run_figures: false`) leaves "
    "them until you ask for one."
)


class Bar(logging.Handler):
    """The bar counts finished jobs by their expected time. Off a terminal, it writes ten lines."""

    def __init__(self, seconds: dict[int, float], stream: TextIO) -> None:
        from tqdm import tqdm

        super().__init__()
        self._left, self._total, self._jobs = dict(seconds), sum(seconds.values()), len(seconds)
        self._stream, self._done, self._ended = stream, 0.0, threading.Event()
        layout = "{percentage:3.0f}% |{bar:40}| {elapsed}{postfix}"
        self._bar = tqdm(total=1, file=stream, bar_format=layout, disable=not stream.isatty())
        if stream.isatty():
            threading.Thread(target=self._tick, daemon=True).start()

    def emit(self, record: logging.LogRecord) -> None:
        job = getattr(record, "job_id", None)
        if getattr(record, "event", "") != "job_finished" or job not in self._left:
            return
        before, self._done = self._done, self._done + self._left.pop(job) / self._total
        self._done = self._done if self._left else 1.0
        jobs = f"{self._jobs - len(self._left):,} of {self._jobs:,} jobs"
        if self._stream.isatty():
            self._bar.n = self._done
            self._bar.set_postfix_str(jobs)
        elif int(_LINES * self._done) > int(_LINES * before):
            print(f"{self._done:4.0%}, {jobs}", file=self._stream)

    def close(self) -> None:
        self._ended.set()
        self._bar.close()
        super().close()

    def _tick(self) -> None:
        while not self._ended.wait(1):
            self._bar.refresh()


@dataclass
class Watch:
    """A watch shows a run's progress, unless it has no `stream`, as under plain Snakemake."""

    stream: TextIO | None = None
    log: Path | None = None
    bar: Bar | None = None
    report: Path | None = None  # if the targets include it
    causes: list[str] = field(default_factory=list)  # of a failure

    def start(self, workflow: Any) -> None:
        if not self.stream:
            return
        jobs = list(workflow.dag.needrun_jobs())
        seconds = {job.jobid: _expected_seconds(job) for job in jobs}
        if workflow.local_exec:
            cores = workflow.cores
            longest = max((seconds[job.jobid] / job.threads for job in jobs), default=0)
            time = _duration(max(sum(seconds.values()) / cores, longest))
            expected = f"about {time} on {cores} core{'s' if cores > 1 else ''}"
        else:
            expected = f"about {_duration(sum(seconds.values()))} of one core, in all"
        print(
            f"Expected time: {expected}. The full log is {self.log}", file=self.stream, flush=True
        )
        if sum(job.rule.name == "draw_hybrid" for job in jobs) >= _MANY_RUNS:
            print(_FIGURES_HINT, file=self.stream, flush=True)
        self.bar = Bar(seconds, self.stream)
        logging.getLogger("snakemake.logging").addHandler(self.bar)

    def stop(self) -> None:
        self.stream = None
        if self.bar:
            logging.getLogger("snakemake.logging").removeHandler(self.bar)
            self.bar.close()


watch = Watch()


def _expected_seconds(job: Any) -> float:
    if job.rule.name in _COMPILING:
        seconds, folder = _COMPILING[job.rule.name]
        return _JOB_SECONDS if _is_compiled(folder.glob("*.py")) else seconds
    return job.resources.get("expected_ms", 1000 * _JOB_SECONDS) / 1000


def _is_compiled(sources: Iterable[Path]) -> bool:
    from tvp_core.kernels.compiler import cache_folder

    cached = {index.name.split(".")[0] for index in cache_folder().glob("*.nbi")}
    return any(source.stem in cached for source in sources)


def _duration(seconds: float) -> str:
    if seconds < 85:
        return f"{10 * max(round(seconds / 10), 1)} seconds"
    if seconds < 5400:
        return f"{max(round(seconds / 60), 2)} minutes"
    return f"{seconds / 3600:,.1f} hours"
