"""Synthetic runs whose network goes through known states."""

import numpy as np
import pandas as pd

REGIONS, DWELL = 16, 60
_PATTERNS = np.random.default_rng(0).normal(0, 0.8, (3, 2, REGIONS))


def run_through(states, seed):
    """Each of the `states` lasts 60 scans, and has two signals that the regions share."""
    rng, by_scan = np.random.default_rng(seed), np.repeat(states, DWELL)
    shared = np.einsum("tk,tkn->tn", rng.normal(size=(len(by_scan), 2)), _PATTERNS[by_scan])
    return pd.DataFrame(shared + rng.normal(size=shared.shape)).add_prefix("R")
