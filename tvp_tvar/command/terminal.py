"""A brief run: Snakemake's output goes to a file, and the terminal ends on the findings."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import TextIO

from tvp_tvar.command import progress
from tvp_tvar.command.launch import run_workflow

LOG = Path("results/snakemake.log")
_LAST_LINES = 25


def run_briefly(options: Sequence[str], folder: Path) -> int:
    """Snakemake's exit status. `folder` is the one that `options` have it work in."""
    log = folder / LOG
    log.parent.mkdir(parents=True, exist_ok=True)
    # Appended to, since another run may be writing to it.
    with log.open("a", encoding="utf-8", errors="backslashreplace", buffering=1) as file:
        start = file.tell()
        with _diverted(file) as terminal:
            watch = progress.watch = progress.Watch(terminal, log)
            try:
                status = run_workflow(options)
            finally:
                watch.stop()
    printed = log.read_bytes()[start:].decode(errors="replace").strip()

    if status:
        causes = watch.causes[:3] or [_last_words(printed)]
        ending = f"The run stopped. Finished jobs are kept, and the full log is {log}"
        print(*causes, ending, sep="\n\n", file=sys.stderr)
    elif not watch.bar and "Nothing to be done" not in printed:
        print(printed)  # a dry run, or another question that Snakemake answers without a job
    elif watch.report:
        report = folder / watch.report
        print(f"\n{report.with_name('findings.txt').read_text('utf-8').strip()}\n")
        print(f"Report: {report}")
    else:
        print(f"Done. The results are in {log.parent}")
    return status


def _last_words(printed: str) -> str:
    """Of a job that left no log, as when it was killed, or else of Snakemake itself."""
    before, job_failed, _ = printed.partition("\nRuleException:")
    if job_failed:
        before = before.rpartition("\n\n")[2]
    return "\n".join(before.splitlines()[-_LAST_LINES:])


@contextmanager
def _diverted(file: TextIO) -> Iterator[TextIO]:
    """Send all output to `file`, that of jobs too. Yields a stream that still reaches the user."""
    with ExitStack() as stack:
        terminal = stack.enter_context(open(os.dup(2), "w", buffering=1, errors="replace"))
        for number, stream in ((1, sys.stdout), (2, sys.stderr)):
            stream.flush()
            saved = os.dup(number)
            stack.callback(os.close, saved)
            stack.callback(os.dup2, saved, number)
            os.dup2(file.fileno(), number)
        stack.enter_context(redirect_stdout(file))
        stack.enter_context(redirect_stderr(file))
        yield terminal
