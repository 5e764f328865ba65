"""Keeping Snakemake's scheduler asleep while jobs run.

In Snakemake 9 every pass of the scheduler sets a timer for another pass, and each finished job adds
a pass. After n jobs it therefore wakes n times a second, and soon takes a core from the chains.
"""

from time import monotonic
from typing import Any

from snakemake.scheduling.job_scheduler import JobScheduler

_set_timer = JobScheduler._schedule_reevalutation


def keep_one_timer() -> None:
    def set_timer(scheduler: Any, delay: float) -> None:
        if monotonic() >= getattr(scheduler, "timer_due", 0.0):
            scheduler.timer_due = monotonic() + delay
            _set_timer(scheduler, delay)

    JobScheduler._schedule_reevalutation = set_timer
