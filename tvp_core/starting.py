"""Where a chain begins."""

from collections.abc import Sequence

import numpy as np

from tvp_core.sampler import Sampler
from tvp_core.state import LOADINGS

_FIRST_Q = 0.01


def start_from_prior(sampler: Sampler, seeds: Sequence[int]) -> None:
    """Loadings from their prior and level in time; errors as large as the series themselves."""
    values, rank = sampler.values, sampler.settings.rank
    for chain, seed in enumerate(seeds):
        generator = np.random.default_rng(seed)
        for name in LOADINGS:
            deviation = np.sqrt(sampler.prior_variance[name])
            draw = generator.normal(0.0, deviation, (rank, deviation.size))
            getattr(values, name)[..., chain] = draw[..., None]
        y = values.y[..., chain].copy()
        scatter = y @ y.T + sampler.settings.omega_scale * np.eye(len(y))
        values.omega[..., chain] = scatter / (y.shape[1] + sampler.nu)
    sampler.set_parameters({"q": np.array(_FIRST_Q)})
