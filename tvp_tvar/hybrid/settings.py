"""What `analyse` may be told. The defaults need no tuning."""

from dataclasses import dataclass, replace
from typing import Any

from tvp_core.errors import InputError
from tvp_core.settings import require_fraction, require_positive, require_whole

# Raise this when a seed would give other draws: stored chains are valid only within a version.
SAMPLER_VERSION = 2
_FEWEST_KEPT = 16


@dataclass(frozen=True, kw_only=True)
class HybridSettings:
    """The docstring of `analyse` explains each."""

    lags: int = 4
    seed: int = 1
    drift_period: float | None = 64
    drift_seconds: float | None = None
    chains: int = 4
    iterations: int = 600
    burn_in: int = 100
    max_iterations: int = 4_400
    threshold: float = 0.99
    test_change: bool = True
    surrogates: int = 39

    @classmethod
    def given(cls, iterations: int | None = None, **options: Any) -> "HybridSettings":
        """Return the settings that a user's arguments stand for.

        Without `iterations`, chains keep as many sweeps as by default, whatever `burn_in` is.
        """
        if iterations is None:
            require_whole("burn_in", burn_in := options.get("burn_in", cls.burn_in), least=0)
            iterations = burn_in + cls.iterations - cls.burn_in
        return cls(iterations=iterations, **options)

    def __post_init__(self) -> None:
        for name in ("chains", "iterations", "max_iterations", "surrogates"):
            require_whole(name, getattr(self, name), least=1)
        for name in ("lags", "seed", "burn_in"):
            require_whole(name, getattr(self, name), least=0)
        require_fraction("threshold", self.threshold)
        for name in ("drift_period", "drift_seconds"):
            if getattr(self, name) is not None:
                require_positive(name, getattr(self, name))
        if self.test_change not in (False, True):
            raise InputError(f"test_change must be true or false, not {self.test_change!r}")
        if self.iterations - self.burn_in < _FEWEST_KEPT:
            raise InputError(
                f"iterations ({self.iterations}) includes the burn-in, so it must exceed "
                f"burn_in ({self.burn_in}) by at least {_FEWEST_KEPT}"
            )

    def at_tr(self, tr: float | None) -> "HybridSettings":
        """Return the settings for scans `tr` seconds apart, with the drift in scans."""
        if tr is not None:
            require_positive("tr", tr)
        if self.drift_seconds is None:
            return self
        if tr is None:
            raise InputError("drift_seconds needs the seconds between scans: set `tr`")
        return replace(self, drift_period=self.drift_seconds / tr)
