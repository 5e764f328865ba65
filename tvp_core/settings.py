"""What to fit: the model, its priors and the length of the chain."""

import hashlib
import json
import math
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np

from tvp_core.errors import InputError

# The position of a configuration is the paper's j, the loading that varies; 0 is none.
CONFIGS = ("static", "response", "predictor", "temporal")
SCHEMES = ("fast", "plain")
STATE_DRAWS = ("auto", "joint", "blocked")

# Stored chains stay valid while this stands. Raise it when a seed's draws, or what is recorded of
# them, change beyond rounding; tests/core/test_sampler_version.py fails when they do.
SAMPLER_VERSION = 1

_LARGEST_MATRIX = 10_000


@dataclass(frozen=True)
class Settings:
    """Settings fix one model and one way of sampling it. Priors default to the paper's for fMRI."""

    lags: int
    config: str
    rank: int
    iterations: int
    burn_in: int
    sigma2: float = 0.1
    nu: float | None = None
    omega_scale: float = 1.0
    q_shape: float = 0.01
    q_scale: float = 0.01
    own_lags: bool = False
    own_sigma2: float = 0.25
    scheme: str = "fast"
    state_draw: str = "auto"
    marginal_draws: int | None = None
    # Multiplies the prior variance of the time-varying loading at t = 1, and of nothing else.
    first_state_scale: float = 1.0

    def __post_init__(self) -> None:
        for name in ("lags", "rank", "iterations"):
            require_whole(name, getattr(self, name), least=1)
        require_whole("burn_in", self.burn_in, least=0)
        if self.marginal_draws is not None:
            require_whole("marginal_draws", self.marginal_draws, least=1)
        for name in ("sigma2", "omega_scale", "q_shape", "q_scale", "own_sigma2"):
            require_positive(name, getattr(self, name))
        require_positive("first_state_scale", self.first_state_scale)
        if self.nu is not None:
            require_positive("nu", self.nu)
        _require_choice("config", self.config, CONFIGS)
        _require_choice("scheme", self.scheme, SCHEMES)
        _require_choice("state_draw", self.state_draw, STATE_DRAWS)
        _require_choice("own_lags", self.own_lags, (False, True))
        if self.kept < 2:
            raise InputError(
                f"iterations ({self.iterations}) includes the burn-in, so it must exceed "
                f"burn_in ({self.burn_in}) by at least 2"
            )

    @property
    def kept(self) -> int:
        return self.iterations - self.burn_in

    def degrees_of_freedom(self, n_series: int) -> float:
        """Return the inverse-Wishart prior's nu."""
        if self.nu is None:
            return n_series + 3.0
        if self.nu <= n_series - 1:
            raise InputError(f"nu must exceed {n_series - 1} for {n_series} series, not {self.nu}")
        return float(self.nu)

    def prior_variances(self, n_series: int) -> dict[str, np.ndarray]:
        """Return the paper's prior variances for a column of each loading, and for own lags."""
        even, decay = np.full(n_series, float(self.sigma2)), 1.0 / np.arange(1, self.lags + 1) ** 2
        variances = {"response": even, "predictor": even, "temporal": self.sigma2 * decay}
        if self.config != "static":
            variances[self.config] = self.first_state_scale * variances[self.config]
        return variances | {"own": self.own_sigma2 * decay}

    def check_size(self, n_series: int) -> None:
        """Refuse a model whose matrices would take gigabytes each."""
        for name in ("rank", "lags"):
            if getattr(self, name) * max(n_series, self.rank) > _LARGEST_MATRIX:
                raise InputError(
                    f"{name}={getattr(self, name)} is too large for {n_series} series at rank "
                    f"{self.rank}: the sampler's matrices may have {_LARGEST_MATRIX:,} rows at most"
                )


def require_whole(name: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")


def require_positive(name: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} must be a positive number, not {value!r}")


def require_fraction(name: str, value: object) -> None:
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        raise InputError(f"{name} must lie between 0 and 1, not {value!r}")


def _require_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}")


def model_label(config: str, lags: int) -> str:
    """Return the paper's name for a configuration."""
    varying = CONFIGS.index(config)
    return f"TVP-TVAR({lags},{varying})" if varying else f"TVAR({lags})"


def seed_from(*identity: str | int) -> int:
    """Return a 63-bit seed that depends on the identity alone, on every machine."""
    digest = hashlib.sha256(json.dumps([str(part) for part in identity]).encode()).digest()
    return int.from_bytes(digest[:8], "big") >> 1
