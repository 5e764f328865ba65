"""Clearing the locks that a killed Snakemake leaves, while respecting those of a live one."""

import fcntl
import os
from contextlib import suppress

from tvp_tvar.command.folders import RUNNING, held_locks


def clear_stale_locks() -> None:
    """Remove the locks of runs that have died.

    Every run holds a shared lock until it ends, and the kernel drops that however it ends.
    """
    # On a file system that cannot lock, Snakemake's locks stay, and so does its advice.
    with suppress(OSError):
        RUNNING.parent.mkdir(exist_ok=True)
        running = os.open(RUNNING, os.O_RDWR | os.O_CREAT)
        held_locks.append(running)
        with suppress(BlockingIOError):
            fcntl.flock(running, fcntl.LOCK_EX | fcntl.LOCK_NB)
            for lock in RUNNING.parent.glob("locks/*.lock"):
                lock.unlink()
        fcntl.flock(running, fcntl.LOCK_SH)
