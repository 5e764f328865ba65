"""Keeping Snakemake's scheduler asleep while jobs run.

In Snakemake 9 every pass of the scheduler sets a timer for another pass, and each finished job adds
a pass. After n jobs it therefore wakes n times a second, and soon takes a core from the chains.
The repair wraps a private method, so it steps aside wherever that is not as expected.
"""

from contextlib import suppress
from inspect import signature
from time import monotonic
from typing import Any


def keep_one_timer() -> None:
    with suppress(ImportError, AttributeError, TypeError):
        from snakemake.scheduling.job_scheduler import JobScheduler

        original = JobScheduler._schedule_reevalutation

        def set_timer(scheduler: Any, delay: float) -> None:
            now, due = monotonic(), getattr(scheduler, "timer_due", 0.0)
            if not now < due <= now + delay:
                scheduler.timer_due = now + delay
                original(scheduler, delay)

        if list(signature(original).parameters) == ["self", "delay"]:
            JobScheduler._schedule_reevalutation = set_timer
