"""Which pairs of regions are connected within a scan. docs/same-scan.md explains each step.

The series are turned into cosines. That keeps every correlation, and makes the errors nearly
independent, each with the variance of its frequency, so that slow series count as fewer scans.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft, linalg, ndimage, special

from tvp_tvar.hybrid.same_scan.moves import local_mean
from tvp_tvar.hybrid.same_scan.series import CleanSeries, unit_columns

FALSE_DISCOVERY_RATE = 0.05
_CONFIRMING_Z = 1.96
# Each neighbour costs a region three terms, and may take this many of its independent scans.
_SCANS_PER_NEIGHBOUR = 8
_TINY = 1e-9


class Network(NamedTuple):
    """Each is (N, N) and symmetric."""

    correlation: np.ndarray
    strength: np.ndarray
    p: np.ndarray
    connected: np.ndarray
    independent_scans: np.ndarray


def find_network(series: CleanSeries) -> Network:
    terms, removed = _cosine_terms(series)
    n_series = series.values.shape[1]
    x = np.ascontiguousarray(terms[:, :n_series])
    gram, power = terms.T @ terms, x**2
    correlation = gram[:n_series, :n_series]
    variance = _spectrum(power, removed[:, None]).T @ power
    evenness = _evenness(series.innovations()[0])
    scans = 2 * evenness / np.maximum(variance + variance.T, 1 / len(x))

    partial, partial_scans = np.empty((2, n_series, n_series))
    for region in range(n_series):
        neighbours = _neighbours(correlation, scans[region], region)
        partial[region], partial_scans[region] = _given(
            neighbours, region, terms, gram, x, power, removed
        )
    plain, ends = _fisher_z(correlation, scans), _fisher_z(partial, evenness * partial_scans)
    # The plain test removes the false link between two causes of one effect.
    z, least = _weakest(plain, (ends + ends.T) / 2), _weakest(plain, ends, ends.T)
    confirmed = np.abs(least) > _CONFIRMING_Z
    z = np.where(confirmed, z, least)
    return Network(
        correlation=correlation,
        strength=_weakest(correlation, partial, partial.T),
        p=2 * special.ndtr(-np.abs(z)),
        connected=(_discoveries(z) | _discoveries(-z)) & confirmed,
        independent_scans=scans,
    )


def _cosine_terms(series: CleanSeries) -> tuple[np.ndarray, np.ndarray]:
    """The series, their slopes and their curvatures as unit columns; each cosine's removed share.

    Slope and curvature let a neighbour explain a region whose blood answers sooner or later than
    its own, and let its measurement noise be averaged over three scans.
    """
    before, now, after = (series.shifted(scans)[series.kept] for scans in (-1, 0, 1))
    terms = np.hstack([now, after - before, after - 2 * now + before])
    terms = fft.dct(series.residuals(terms), axis=0, norm="ortho")
    return unit_columns(terms) / np.sqrt(len(terms)), series.removed_by_cosine()


def _spectrum(power: np.ndarray, fitted: np.ndarray) -> np.ndarray:
    """The errors' variance at each frequency, from residuals that lost the share `fitted` there."""
    width = np.sqrt(len(power)) / 4
    left, smooth = (ndimage.gaussian_filter1d(v, width, axis=0) for v in (1 - fitted, power))
    return smooth / np.maximum(left, 0.05)


def _evenness(new: np.ndarray) -> float:
    """The share of the scans that count, if all regions are louder in the same part of the run."""
    # Odd scans against even ones, since at one scan the squares of linked regions go together.
    odd, even = (local_mean((new[start::2] ** 2).mean(axis=1))[: len(new) // 2] for start in (0, 1))
    return min((odd.mean() * even.mean() + _TINY) / ((odd * even).mean() + _TINY), 1)


def _neighbours(correlation: np.ndarray, scans: np.ndarray, region: int) -> list[int]:
    """Forward selection of the regions that explain this one, by a growing Cholesky factor."""
    most = min(len(scans) - 1, int(np.median(scans)) // _SCANS_PER_NEIGHBOUR)
    covariance, variance = correlation[region].copy(), correlation.diagonal().copy()
    factor, penalty = np.empty((most, len(scans))), np.log(len(scans) * np.sqrt(scans))
    chosen: list[int] = []
    while (count := len(chosen)) < most and variance[region] > _TINY:
        share = covariance**2 / np.where(variance > _TINY, variance * variance[region], np.inf)
        share[region] = 0
        gain = (count - scans) * np.log1p(-np.minimum(share, 1 - _TINY)) - penalty
        if gain[best := int(gain.argmax())] <= 0:
            break
        factor[count] = correlation[best] - factor[:count, best] @ factor[:count]
        factor[count] /= np.sqrt(variance[best])
        covariance -= factor[count] * factor[count, region]
        variance -= factor[count] ** 2
        chosen.append(best)
    return chosen


def _given(
    neighbours: list[int],
    region: int,
    terms: np.ndarray,
    gram: np.ndarray,
    x: np.ndarray,
    power: np.ndarray,
    removed: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The region's correlation with each other, given its other neighbours; and on how many scans.

    The other regions' residuals are too many to form, so their sums are expanded.
    """
    n_series, count = x.shape[1], len(neighbours)
    columns = (np.array(neighbours, int)[:, None] + n_series * np.arange(3)).ravel()
    root = np.linalg.cholesky(gram[np.ix_(columns, columns)] + _TINY * np.eye(3 * count))
    inverse = linalg.solve_triangular(root, np.eye(3 * count), lower=True)
    basis, loadings = terms[:, columns] @ inverse.T, inverse @ gram[columns, :n_series]
    rest, fitted = x[:, region] - basis @ loadings[:, region], removed + (basis**2).sum(axis=1)
    spectrum = _spectrum(rest**2, fitted)
    weighted = basis.T * spectrum
    products = gram[region, :n_series] - loadings[:, region] @ loadings
    sizes = (gram.diagonal()[:n_series] - (loadings**2).sum(axis=0)) * (rest @ rest)
    variances = spectrum @ power
    variances += (loadings * (weighted @ basis @ loadings - 2 * weighted @ x)).sum(axis=0)

    # For a neighbour, the part of the fit that is its own goes back into the residual.
    own = np.linalg.qr(inverse.reshape(3 * count, count, 3).transpose(1, 0, 2))[0]
    own_basis = own.transpose(0, 2, 1) @ basis.T  # (neighbours, 3, cosines)
    mine, theirs = (
        (loadings.T[ends, None] @ own @ own_basis)[:, 0].T
        for ends in ([region] * count, neighbours)
    )
    mine = mine + rest[:, None]
    spectra = _spectrum(mine**2, fitted[:, None] - (own_basis**2).sum(axis=1).T)
    products[neighbours] = (mine * theirs).sum(axis=0)
    sizes[neighbours] = (mine**2).sum(axis=0) * (theirs**2).sum(axis=0)
    variances[neighbours] = (spectra * theirs**2).sum(axis=0)

    sizes[region] = 0
    known = (sizes > _TINY**2) & (variances > 0)
    partial = products / np.sqrt(np.where(known, sizes, np.inf))
    return np.clip(partial, -1, 1), np.minimum(sizes / np.where(known, variances, np.inf), len(x))


def _fisher_z(correlation: np.ndarray, scans: np.ndarray) -> np.ndarray:
    bounded = np.clip(correlation, _TINY - 1, 1 - _TINY)
    return np.arctanh(bounded) * np.sqrt(np.maximum(scans - 2, 0))


def _weakest(*values: np.ndarray) -> np.ndarray:
    """The one nearest to 0, or 0 where their signs differ."""
    return np.maximum(np.min(values, axis=0), 0) + np.minimum(np.max(values, axis=0), 0)


def _discoveries(z: np.ndarray) -> np.ndarray:
    """Benjamini and Hochberg's rule for one sign: positive links must not vouch for negative."""
    ordered = -np.sort(-z[np.triu_indices(len(z), 1)])
    allowed = FALSE_DISCOVERY_RATE * np.arange(1, len(ordered) + 1) / len(ordered)
    return z >= ordered[special.ndtr(-ordered) <= allowed].min(initial=np.inf)
