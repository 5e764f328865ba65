"""Ending a failed run on its cause, which Snakemake's own report would scroll out of sight."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path

_FAILED_JOB_LOG = re.compile(r"^\s*log: (.+?\.log)\b.*\(check log file", re.MULTILINE)
_MESSAGE = re.compile(r"^Error: .*", re.MULTILINE | re.DOTALL)


def repeat_errors(run_logs: Iterable[Path | str]) -> None:
    """Print, once each, the messages in the logs of the jobs that Snakemake says failed."""
    job_logs = _FAILED_JOB_LOG.findall("\n".join(map(_text, run_logs)))
    messages = (message for log in job_logs for message in _MESSAGE.findall(_text(log)))
    for message in dict.fromkeys(messages):
        print(f"\n{message.strip()}\n", file=sys.stderr)


def _text(file: Path | str) -> str:
    return Path(file).read_text("utf-8", errors="replace") if Path(file).is_file() else ""
