"""Each scan as a direction among the regions, so that all pairs can be used without forming any.

A scan z stands for its matrix of co-movements z z'. The inner product of two such matrices is the
square of the scans' own inner product. docs/change.md explains each step.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft, linalg, ndimage

from tvp_tvar.hybrid.band import LONGEST_PIECE, common_power, cosine_waves
from tvp_tvar.hybrid.same_scan.series import CleanSeries, unit_columns

# Cosines with less than this share of the typical power hold little but noise, and stay faint.
_FAINT = 0.1
_LOCAL_SCANS, _CLIP = 25, 3
# Whitening is damped by a ridge, which grows by this much with each region per independent scan.
_RIDGE, _RIDGE_FOR_REGIONS = 0.5, 4


@dataclass(frozen=True)
class EvenSeries:
    """Series whose spectrum is level as far as they have power, held as cosine coefficients."""

    pieces: list[np.ndarray]  # each (cosines, N)
    kept: np.ndarray  # (scans,)
    stride: float  # how many scans there are for each one that is independent

    @classmethod
    def of(cls, series: CleanSeries) -> "EvenSeries":
        pieces, shares = [], []
        for run in series.runs:
            for rows in np.array_split(run, -(-len(run) // LONGEST_PIECE)):
                waves = cosine_waves(series.values[rows], series.kept[rows])
                power = common_power(waves)
                floor = _FAINT * np.median(power[power >= 0.01 * power.max()])
                pieces.append((waves / np.sqrt(np.maximum(power, floor))[:, None]).astype("f4"))
                shares.append(np.mean(power >= floor))
        return cls(pieces, series.kept, float(1 / np.mean(shares)))

    def steadied(self, rng: np.random.Generator | None = None) -> np.ndarray:
        """Return the (kept scans, N) values, with each scan and each region of a steady size.

        With `rng` they are a surrogate: each cosine has one random sign for all regions, which
        keeps the correlations and spreads them over the run.
        """
        parts = []
        for waves in self.pieces:
            signs = 1 if rng is None else rng.choice(np.array([-1, 1], np.float32), (len(waves), 1))
            parts.append(fft.idct(waves * signs, axis=0, norm="ortho"))
        values = unit_rows(unit_columns(np.vstack(parts)[self.kept]))
        squares = values**2
        for _ in range(2):  # which is nearly a Gaussian window, at a fraction of its cost
            squares = ndimage.uniform_filter1d(squares, _LOCAL_SCANS, axis=0)
        return np.clip(values / np.sqrt(np.maximum(squares, 1e-12)), -_CLIP, _CLIP)


def directions(steadied: np.ndarray, stride: float) -> np.ndarray:
    """Return (scans, N) unit vectors, whitened across regions by (C + ridge I)^-½.

    Without that, the few large patterns that regions share would drown all others. But with more
    regions than independent scans, full whitening would make all scans equally unlike. The result
    is exact up to a rotation, which inner products within it do not see.
    """
    scans, regions = steadied.shape
    ridge = _RIDGE + _RIDGE_FOR_REGIONS * regions * stride / scans
    covariance = steadied.T @ steadied / scans
    root = linalg.cholesky(covariance + ridge * np.eye(regions, dtype="f4"), lower=True)
    return unit_rows(linalg.solve_triangular(root, steadied.T, lower=True, check_finite=False).T)


def comparable_directions(steadied: np.ndarray) -> np.ndarray:
    """Return such unit vectors without a rotation, to be set against other subjects'."""
    sizes, axes = np.linalg.eigh(steadied.T @ steadied / len(steadied))
    return unit_rows(steadied @ ((axes / np.sqrt(sizes + np.float32(_RIDGE))) @ axes.T))


def unit_rows(values: np.ndarray) -> np.ndarray:
    """Return each row at unit length, or as 0 if it has none."""
    return values / np.maximum(np.linalg.norm(values, axis=1, keepdims=True), 1e-12)
