"""Ending a failed run on its cause, which Snakemake's own report would scroll out of sight."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path

_FAILED_JOB_LOG = re.compile(r"^\s*log: (.+?\.log)\b.*\(check log file", re.MULTILINE)
_MESSAGE = re.compile(r"^Error: .*", re.MULTILINE | re.DOTALL)
_LAST_LINES = 8


def repeat_errors(run_logs: Iterable[Path | str]) -> list[str]:
    """Print and return, once each, the causes in the logs of the jobs that failed."""
    job_logs = _FAILED_JOB_LOG.findall("\n".join(map(_text, run_logs)))
    causes = list(dict.fromkeys(filter(None, map(_cause, job_logs))))
    for cause in causes:
        print(f"\n{cause}\n", file=sys.stderr)
    return causes


def _cause(log: str) -> str:
    text = _text(log).strip()
    if message := _MESSAGE.search(text):
        return message[0]
    return text and "\n".join([f"{log} ends:", *text.splitlines()[-_LAST_LINES:]])


def _text(file: Path | str) -> str:
    return Path(file).read_text("utf-8", errors="replace") if Path(file).is_file() else ""
