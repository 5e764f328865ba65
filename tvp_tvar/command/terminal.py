"""A brief run: Snakemake's output goes to a file, and the terminal ends on the findings."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import TextIO

from tvp_tvar.command import progress
from tvp_tvar.command.launch import WORKFLOW, run_workflow, with_packaged_profiles

LOG = Path("results/snakemake.log")
INTERRUPTED = "Interrupted. Finished jobs are kept: the same command carries on."
_LAST_LINES = 25
_BAD_RUN = re.compile(r"^Error: data sets? .*", re.MULTILINE)
_SAMPLING_RULES = ("compile_hybrid", "hybrid_chain", "change_test")


def run_briefly(options: Sequence[str], folder: Path) -> int:
    """Run the workflow in `folder`, which `options` name too, and return its exit status."""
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

    if status and _was_interrupted(printed):
        print(INTERRUPTED, file=sys.stderr)
    elif status:
        causes = watch.causes[:3] or [_last_words(printed)]
        if "No space left on device" in printed and not watch.causes:
            causes = ["Error: The disk is full. Make room, and run the same command again."]
        elif any(map(_BAD_RUN.match, causes)):
            causes = sorted({*map(str.strip, causes), *_other_bad_runs(options)})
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


def _was_interrupted(printed: str) -> bool:
    return "Terminating processes on user request" in printed or "KeyboardInterrupt" in printed


def _other_bad_runs(options: Sequence[str]) -> list[str]:
    """Return the errors of all runs that cannot be read, since Snakemake stops at the first."""
    only_reading = ["--until", "regions", "finish_hybrid", "--omit-from", *_SAMPLING_RULES]
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")]
    command += [*with_packaged_profiles(options), "--keep-going", "--executor", "local"]
    ended = subprocess.run([*command, *only_reading], capture_output=True, text=True, check=False)
    return _BAD_RUN.findall(ended.stderr)


def _last_words(printed: str) -> str:
    """Return what was last said of a job that left no log, or else by Snakemake itself."""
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
