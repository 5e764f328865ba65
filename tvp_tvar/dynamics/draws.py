"""Posterior draws of the coefficients at every time, in one form for both kinds of model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr

from tvp_core.settings import Settings
from tvp_core.state import LOADINGS
from tvp_tvar.shared.cautions import Caution

_WIDE_ENOUGH = 0.5  # the `sigma2` under which a static model's bands held what they should
_NARROW_BANDS = Caution(
    "narrow_bands",
    "A static model's bands can be too narrow, since its prior pulls large coefficients toward 0: "
    "in synthetic data, 90% bands held about 80% of the true values at the default `sigma2`. Set "
    f"`sigma2` to {_WIDE_ENOUGH} for bands that hold.",
)


@dataclass(frozen=True, kw_only=True)
class Draws:
    """D draws of a VAR of N series and P lags, at T times, kept in parts to stay small.

    A_t[lag, i, j] = steady[lag, i, j]
                     + sum over r of response_t[r, i] predictor_t[r, j] temporal_t[r, lag]
                     + the walk of that entry at t, if it has one.

    A loading that does not move has a last axis of length 1. All is in standardised units.
    """

    names: list[str]
    scale: np.ndarray  # (N,): one standard deviation of each series, in its own units
    times: xr.Coordinates  # `time` from 1, with each one's `scan` and any `date`
    chain: np.ndarray  # (D,): the number of each draw's chain, from 1
    omega: np.ndarray  # (D, N, N): the errors' covariance
    steady: np.ndarray  # (D, P, N, N)
    response: np.ndarray  # (D, R, N, T or 1)
    predictor: np.ndarray  # (D, R, N, T or 1)
    temporal: np.ndarray  # (D, R, P, T or 1)
    # The draw, lag, receiver and sender (4, W) of each of the (W, T) walks.
    walk_places: np.ndarray = field(default_factory=lambda: np.zeros((4, 0), int))
    walks: np.ndarray = field(default_factory=lambda: np.zeros((0, 1)))
    band_warning: str = ""

    @classmethod
    def of_tensor(
        cls,
        chains: Sequence[Mapping[str, np.ndarray]],
        names: Sequence[str],
        scale: np.ndarray,
        times: xr.Coordinates,
        settings: Settings,
    ) -> "Draws":
        """Pool the `draws` of chains of the paper's model that kept their whole paths."""
        pooled = {
            name: np.concatenate([chain[name] for chain in chains])
            for name in (*LOADINGS, "omega", "own")
        }
        counts = [len(chain["own"]) for chain in chains]
        is_narrow = settings.config == "static" and settings.sigma2 < _WIDE_ENOUGH
        return cls(
            band_warning=_NARROW_BANDS if is_narrow else "",
            names=list(names),
            scale=scale,
            times=times,
            chain=np.repeat(np.arange(1, len(chains) + 1), counts),
            steady=pooled.pop("own")[..., None] * np.eye(len(names)),
            **pooled,
        )

    @property
    def lags(self) -> int:
        return self.steady.shape[1]

    @property
    def varies(self) -> bool:
        """Tell whether the coefficients differ between times."""
        parts = (self.response, self.predictor, self.temporal, self.walks)
        return any(part.shape[-1] > 1 for part in parts)

    def at(self, position: int) -> np.ndarray:
        """Return the (D, P, receiver, sender) coefficients at a position in `times`, from 0."""
        response, predictor, temporal, walks = (
            part[..., position % part.shape[-1]].astype(float)
            for part in (self.response, self.predictor, self.temporal, self.walks)
        )
        by_lag = temporal.mT[..., None] * predictor[:, None]  # (D, P, R, sender)
        coefficients = response.mT[:, None] @ by_lag
        coefficients += self.steady
        coefficients[tuple(self.walk_places)] += walks
        return coefficients

    def between(self, receivers: np.ndarray, senders: np.ndarray) -> "Draws":
        """Return draws of which `at` gives only these distinct receivers and senders, in order."""
        new_place = np.full((2, len(self.names)), -1)
        new_place[0, receivers] = np.arange(len(receivers))
        new_place[1, senders] = np.arange(len(senders))
        draw, lag, receiver, sender = self.walk_places
        places = np.array([draw, lag, new_place[0, receiver], new_place[1, sender]])
        kept = (places >= 0).all(axis=0)
        return replace(
            self,
            steady=self.steady[:, :, receivers[:, None], senders],
            response=self.response[:, :, receivers],
            predictor=self.predictor[:, :, senders],
            walk_places=places[:, kept],
            walks=self.walks[kept],
        )
