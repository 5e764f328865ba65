"""A departure from the paper's model: residuals that take the varying loading one scan late.

This is no sampler of any posterior, and is kept out of `tvp_core` for that reason.
"""

from collections.abc import Sequence

import numpy as np

from tvp_core.dic import DicTally
from tvp_core.running import one_thread, require_finite
from tvp_core.sampler import Sampler
from tvp_core.settings import Settings


class LateLoading(Sampler):
    """Omega's draw and the deviance use the loading of t - 1 for scan t; the first scan its own.

    Every other draw is as stated. A sweep ends on the late residuals, so that DIC c,1 tallies them.
    """

    def sweep(self) -> None:
        self._refresh_residual()
        super().sweep()

    def draw_omega(self) -> None:
        path = getattr(self.values, self.settings.config)
        drawn = path.copy()
        path[:, :, 1:] = drawn[:, :, :-1]
        self._refresh_residual()
        path[...] = drawn
        super().draw_omega()

    def _refresh_residual(self) -> None:
        self.set_design("temporal")
        self._set_factors("temporal")
        self._set_residual()


def dic_c1(
    kind: type[Sampler], series: np.ndarray, settings: Settings, seeds: Sequence[int]
) -> np.ndarray:
    """Return DIC c,1 of one chain, or of eight in lanes, for `series` (rows, N, chains)."""
    with one_thread():
        sampler = kind(series, settings, seeds)
        sampler.start()
        tally = DicTally(sampler)
        for sweep in range(settings.iterations):
            sampler.sweep()
            if sweep >= settings.burn_in:
                tally.add(sweep - settings.burn_in)
        dic, _ = tally.finish()["c1"]
    require_finite(dic, settings, "in its DIC")
    return dic
