"""Whether each pair's correlation follows a regressor, the question that gPPI asks."""

import numpy as np
import xarray as xr
from scipy import special
from scipy.stats import false_discovery_control

from tvp_core.errors import InputError
from tvp_tvar.hybrid.nuisance import scans_per_usual_tr
from tvp_tvar.hybrid.same_scan.moves import local_sizes, steadied
from tvp_tvar.hybrid.same_scan.series import CleanSeries, unit_columns
from tvp_tvar.shared.conventions import LEVEL, PAIR, ratio

# Errors are judged from sums over blocks of scans, within which they may go together.
_SHORTEST_BLOCK, _MOST_BLOCKS, _FEWEST_BLOCKS = 8, 40, 6


def following_test(
    series: CleanSeries, regressor: np.ndarray, names: np.ndarray, tr: float | None
) -> xr.Dataset:
    """Regress each pair's co-movement on a (scans,) regressor, with errors robust to its noise.

    Scan t moves the correlation r of regions i and j by m_t = x_i x_j - r (x_i² + x_j²) / 2, which
    a change in one region's size alone leaves near 0. The slope is Σ w_t m_t / Σ w_t².
    """
    new, rows = series.innovations()
    x, w = unit_columns(steadied(new, local_sizes(new))), regressor[rows]
    if not np.ptp(w) > 0:
        raise InputError("the regressor is constant in the scans that are used")
    w = (w - w.mean()) / w.std()
    count = min(int(len(x) / (_SHORTEST_BLOCK * scans_per_usual_tr(tr))), _MOST_BLOCKS)
    if count < _FEWEST_BLOCKS:
        raise InputError(f"{len(x)} scans are too few to show what a connection follows")
    correlation = x.T @ x / len(x)

    def moves(scans: np.ndarray) -> np.ndarray:
        weighted = x[scans] * w[scans, None]
        squares = (weighted * x[scans]).sum(axis=0) / 2
        return weighted.T @ x[scans] - correlation * (squares + squares[:, None])

    blocks = np.array_split(np.arange(len(x)), count)
    slope = moves(np.arange(len(x))) / len(x)
    shares = np.array([w[block] @ w[block] for block in blocks]) / len(x)
    variance = np.zeros_like(slope)
    for block, share in zip(blocks, shares, strict=True):
        variance += (moves(block) / len(x) - share * slope) ** 2 / max(1 - share, 1e-6)
    t, freedom = ratio(slope, np.sqrt(variance)), max(1 / (shares**2).sum() - 1, 1)
    np.fill_diagonal(t, 0)
    p = 2 * special.stdtr(freedom, -np.abs(t))
    upper, q = np.triu_indices(len(p), 1), np.ones_like(p)
    q[upper] = q.T[upper] = false_discovery_control(p[upper])
    results = {"slope": slope, "t": t, "p": p, "q": q, "significant": q <= LEVEL}
    return xr.Dataset({name: (PAIR, v) for name, v in results.items()}, dict.fromkeys(PAIR, names))
