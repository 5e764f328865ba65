"""One test of the whole network: do subjects who are alike in the design have alike networks?"""

from collections.abc import Callable

import numpy as np
from scipy import linalg

from tvp_tvar.groups.arrangements import Arrangements, larger_p
from tvp_tvar.groups.design import GroupDesign
from tvp_tvar.groups.kinds import CORRELATION
from tvp_tvar.groups.regression import EXACT, Regression
from tvp_tvar.groups.subjects import as_matrices
from tvp_tvar.shared.conventions import ratio

# Short runs give singular matrices, which are moved this far toward the identity.
SHRINKAGE = 0.3
_LEAST_EIGENVALUE = 0.01
_PAIRS_AT_ONCE, _ARRANGEMENTS_AT_ONCE = 4_096, 500


def whole_test(
    values: np.ndarray, design: GroupDesign, arrangements: list[Arrangements], sparse: bool
) -> float:
    """Return the p of the sum of all pairs' squared t, for (subject, lag, pair) values.

    With K the subjects' products of standardised residuals, that sum is x'Kx. Its diagonal part
    only measures how noisy each subject is, which may well differ between groups or sites. So the
    statistic is

        (x'Kx - Σ x_i² K_ii / freedom_i) / √(Σ_{i≠j} x_i² x_j² K_ij²)

    summed over the tested columns x.
    """
    fit = Regression(values, design, weighted=True, floored=sparse)
    count, lags, pairs = values.shape
    # A far lag counts for less, as it does in choosing a pair's lag.
    scale = 1 / np.sqrt(np.maximum(fit.totals, fit.least)) / np.arange(1, lags + 1)[:, None]
    products = np.zeros((count, count))
    for start in range(0, pairs, _PAIRS_AT_ONCE):
        some = slice(start, start + _PAIRS_AT_ONCE)
        part = (fit.residuals[:, :, some] * scale[:, some]).reshape(count, -1)
        products += part @ part.T
    noise = products.diagonal() / np.maximum(fit.freedom, EXACT)
    between_squared = (products - np.diag(products.diagonal())) ** 2

    def statistic(x: np.ndarray) -> np.ndarray:
        flat, weights = x.reshape(-1, count), (x**2).sum(axis=1)
        total = ((flat @ products) * flat).reshape(len(x), -1).sum(axis=1)
        spread = np.sqrt(((weights @ between_squared) * weights).sum(axis=1))
        return ratio(total - weights @ noise, spread)

    nulls = []
    for way in arrangements:
        starts = range(0, len(way.rows), _ARRANGEMENTS_AT_ONCE)
        batches = (fit.arranged(way, slice(s, s + _ARRANGEMENTS_AT_ONCE)) for s in starts)
        nulls.append(np.concatenate(list(map(statistic, batches))))
    p = larger_p(statistic(fit.tested[None]), nulls, arrangements)[0]
    return max(float(p), design.least_p)


def in_tangent_space(z: np.ndarray, centre: np.ndarray, regions: int) -> np.ndarray:
    """Return (subject, 1, pair) Fisher z as departures from a mean correlation of each pair.

    This is the tangent space of Varoquaux et al. (2010): log(M^-½ C M^-½), for a subject's matrix C
    and the mean one M. It takes out the few large patterns, such as the signal that all regions
    share, in which people differ most. A subject's empty regions are left out of both matrices.
    """
    pairs, mean = CORRELATION.pairs(regions), _shrunk(np.nan_to_num(centre), regions)
    whole_root = _mapped(mean, lambda sizes: sizes**-0.5)
    tangent = np.empty_like(z)
    for row, own in enumerate(z[:, 0]):
        matrix = _shrunk(np.tanh(own), regions)
        present = np.isfinite(matrix).sum(axis=1) > 1
        block = np.ix_(present, present)
        root = whole_root if present.all() else _mapped(mean[block], lambda sizes: sizes**-0.5)
        # Two regions may each be in some run of the subject's, but never in the same one.
        known = np.where(np.isfinite(matrix), matrix, mean)[block]
        matrix[block] = _mapped(root @ known @ root, np.log)
        tangent[row, 0] = np.where(np.isfinite(own), matrix[pairs], np.nan)
    return tangent


def _shrunk(correlations: np.ndarray, regions: int) -> np.ndarray:
    return as_matrices((1 - SHRINKAGE) * correlations.astype(np.float32), CORRELATION, regions, 1)


def _mapped(matrix: np.ndarray, function: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Apply a function to a symmetric matrix's eigenvalues, of which none may be near 0."""
    sizes, axes = linalg.eigh(matrix, driver="evd", check_finite=False)
    return (axes * function(np.maximum(sizes, _LEAST_EIGENVALUE))) @ axes.T
