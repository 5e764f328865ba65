"""Compile the hybrid's sampler ahead of its jobs."""

from pathlib import Path

import numpy as np

from tvp_tvar.hybrid.lagged.chains import run_chain
from tvp_tvar.hybrid.preparation import prepare
from tvp_tvar.hybrid.settings import HybridSettings
from workflow_scripts.common.script import run


def main(flag: Path | None = None) -> None:
    settings = HybridSettings(lags=2, iterations=20, burn_in=4)
    y = np.random.default_rng(0).normal(size=(40, 3))
    run_chain(prepare(y, settings).design, settings, 1)
    if flag:
        flag.touch()


if __name__ == "__main__":
    run(main)
