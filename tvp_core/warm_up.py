"""Compile the sampler ahead of its jobs: `python -m tvp_core.warm_up [general] [lanes]`."""

import sys

import numpy as np

from tvp_core.fitting import fit_chain, fit_lanes
from tvp_core.recording import Keep
from tvp_core.settings import CONFIGS, Settings


def warm_up(path: str) -> None:
    """Run every step of the "general" or the "lanes" path once."""
    y = np.random.default_rng(0).normal(size=(12, 3))
    for config in CONFIGS:
        for state_draw in {"general": ("joint", "blocked"), "lanes": ("joint",)}[path]:
            settings = Settings(2, config, 2, 4, 2, own_lags=True, state_draw=state_draw)
            if path == "lanes":
                fit_lanes([y], settings, [0])
            else:
                fit_chain(y, settings, 0, Keep(connectivity_draws=1))


if __name__ == "__main__":
    for name in sys.argv[1:] or ("general", "lanes"):
        warm_up(name)
