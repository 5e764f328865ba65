"""Compile the hybrid's sampler ahead of its jobs."""

import numpy as np

from tvp_tvar.hybrid.lagged.chains import run_chain
from tvp_tvar.hybrid.preparation import prepare
from tvp_tvar.hybrid.settings import HybridSettings


def main() -> None:
    settings = HybridSettings(lags=2, iterations=20, burn_in=4)
    y = np.random.default_rng(0).normal(size=(40, 3))
    run_chain(prepare(y, settings).design, settings, 1)


if __name__ == "__main__":
    main()
