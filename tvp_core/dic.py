"""The paper's three DICs, from running sums over a chain."""

import numpy as np

from tvp_core.recording import evenly_spaced
from tvp_core.sampler import Sampler
from tvp_core.state import LOADINGS

_MARGINAL_DRAWS = (10, 50)
_SWEEPS_PER_MARGINAL_DRAW = 100


class DicTally:
    """A tally keeps the sums over a chain's draws that its three DICs need.

    c1 plugs in the mean of A_t, c2 plugs in the loadings' means, and `marginal` integrates the path
    out.
    """

    def __init__(self, sampler: Sampler) -> None:
        self._sampler, settings = sampler, sampler.settings
        # The residual is linear in A_t, so its mean is the residual of the mean of A_t.
        names = (*LOADINGS, "q", "own", "omega", "residual", "deviance")
        self._sums = {name: np.zeros_like(getattr(sampler.values, name)) for name in names}
        self._varies = settings.config != "static"
        # One filter pass can cost ten sweeps, hence the bound.
        affordable = int(np.clip(settings.kept // _SWEEPS_PER_MARGINAL_DRAW, *_MARGINAL_DRAWS))
        self._filter_at = evenly_spaced(settings.kept, settings.marginal_draws or affordable)
        self._marginal_sum = np.zeros(sampler.values.y.shape[-1])

    def add(self, draw: int) -> None:
        for name, total in self._sums.items():
            total += getattr(self._sampler.values, name)
        if self._varies and draw in self._filter_at:
            self._marginal_sum += self._marginal_deviance()

    def finish(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """Return each variant's (DIC, p_D) by chain, and set the sampler to the posterior mean."""
        sampler = self._sampler
        means = {name: total / sampler.settings.kept for name, total in self._sums.items()}
        (deviance,), residual = means.pop("deviance"), means.pop("residual")
        sampler.set_parameters(means)
        pairs = {
            "c1": (deviance, sampler.deviance_by_time(residual).sum(axis=0)),
            "c2": (deviance, sampler.deviance_by_time(sampler.values.residual).sum(axis=0)),
        }
        if self._varies:
            mean = self._marginal_sum / len(self._filter_at)
            pairs["marginal"] = mean, self._marginal_deviance()
        else:
            pairs["marginal"] = pairs["c2"]
        return {
            name: (2 * mean - at_mean, mean - at_mean) for name, (mean, at_mean) in pairs.items()
        }

    def _marginal_deviance(self) -> np.ndarray:
        return self._sampler.filter().sum(axis=0)
