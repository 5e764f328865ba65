import sys
from types import SimpleNamespace

from snakemake.scheduling import job_scheduler

from workflow_scripts.planning import wake_ups

TIMER = "_schedule_reevalutation"


def test_the_scheduler_has_one_timer_however_many_jobs_finish(monkeypatch):
    scheduler_class, now, timers = job_scheduler.JobScheduler, [100.0], []
    monkeypatch.setattr(scheduler_class, TIMER, getattr(scheduler_class, TIMER))
    monkeypatch.setattr(wake_ups, "monotonic", lambda: now[0])
    monkeypatch.setattr(
        job_scheduler.threading,
        "Timer",
        lambda delay, wake: SimpleNamespace(start=lambda: timers.append(now[0] + delay)),
    )
    wake_ups.keep_one_timer()
    scheduler = object.__new__(scheduler_class)
    for now[0] in (100.0, 100.25, 100.5, 101.0, 101.5, 103.0):
        scheduler._schedule_reevalutation(1)
    assert timers == [101.0, 102.0, 104.0]


def test_the_repair_steps_aside_for_another_scheduler(monkeypatch):
    def changed(self, delay, reason):
        pass

    monkeypatch.setattr(job_scheduler.JobScheduler, TIMER, changed)
    wake_ups.keep_one_timer()
    assert getattr(job_scheduler.JobScheduler, TIMER) is changed
    monkeypatch.delattr(job_scheduler.JobScheduler, TIMER)
    wake_ups.keep_one_timer()
    monkeypatch.setitem(sys.modules, job_scheduler.__name__, None)
    wake_ups.keep_one_timer()
    assert not hasattr(job_scheduler.JobScheduler, TIMER)
