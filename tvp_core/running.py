"""Running chains from start to finish."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from tvp_core.dic import DicTally
from tvp_core.errors import NumericalError
from tvp_core.recording import Keep, Recorder
from tvp_core.sampler import Sampler
from tvp_core.settings import Settings

_SWEEPS_PER_CHECK = 50


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def one_thread() -> AbstractContextManager[Any]:
    """Limit BLAS to one thread, since more only slow it at these sizes and change its rounding."""
    return _thread_pools().limit(limits=1, user_api="blas")


def run_chains(
    series: np.ndarray, settings: Settings, seeds: Sequence[int], keep: Keep, sweeps: Iterable[int]
) -> tuple[dict[str, tuple[np.ndarray, np.ndarray]], Recorder]:
    """Sample `series` (rows, N, chains), and return the chains' DICs and records.

    `sweeps` counts the iterations from 0.
    """
    # Overflow is reported below, as an error.
    with one_thread(), np.errstate(all="ignore"):
        sampler = Sampler(series, settings, seeds)
        sampler.start()
        tally, recorder = DicTally(sampler), Recorder(sampler, keep)
        for sweep in sweeps:
            sampler.sweep()
            if sweep % _SWEEPS_PER_CHECK == 0:
                require_finite(sampler.values.deviance, settings, f"by sweep {sweep + 1}")
            if sweep >= settings.burn_in:
                tally.add(sweep - settings.burn_in)
                recorder.add(sweep - settings.burn_in)
        criteria = tally.finish()
    require_finite(np.array(list(criteria.values())), settings, "in its DICs")
    return criteria, recorder


def require_finite(values: np.ndarray, settings: Settings, where: str) -> None:
    if not np.isfinite(values).all():
        raise NumericalError(
            f"the {settings.config} model of rank {settings.rank} broke down numerically {where}. "
            "The default priors suit series of about unit size: try standardising the data."
        )
