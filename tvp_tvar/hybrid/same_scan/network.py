"""Which pairs of regions are connected within a scan. docs/same-scan.md explains each step.

The series are turned into cosines. That keeps every correlation, and makes the errors nearly
independent, each with the variance of its frequency, so that slow series count as fewer scans.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft, linalg, ndimage, special

from tvp_tvar.hybrid.same_scan.moves import local_mean
from tvp_tvar.hybrid.same_scan.series import LEAST_LEFT, CleanSeries, unit_columns

FALSE_DISCOVERY_RATE = 0.05
_CONFIRMING_Z = 1.96
# Each neighbour costs a region three terms, and may take this many of its independent scans.
_SCANS_PER_NEIGHBOUR = 8
_TINY = 1e-9


class Network(NamedTuple):
    """A same-scan network, of which each part is (N, N) and symmetric."""

    correlation: np.ndarray
    strength: np.ndarray
    p: np.ndarray
    connected: np.ndarray
    independent_scans: np.ndarray


class _Cosines:
    """The series, their slopes and their curvatures, as unit columns of cosine coefficients.

    Slope and curvature let a neighbour explain a region whose blood answers sooner or later than
    its own, and let its measurement noise be averaged over three scans.
    """

    def __init__(self, series: CleanSeries) -> None:
        before, now, after = (series.shifted(scans)[series.kept] for scans in (-1, 0, 1))
        terms = np.hstack([now, after - before, after - 2 * now + before])
        terms = fft.dct(series.residuals(terms), axis=0, norm="ortho")
        self.terms = unit_columns(terms) / np.sqrt(len(terms))  # (cosines, 3 N)
        self.gram = self.terms.T @ self.terms
        self.series = np.ascontiguousarray(self.terms[:, : now.shape[1]])  # (cosines, N)
        self.power = self.series**2
        self.removed = series.removed_by_cosine()
        # Confounds take most from the band that a filter left, and nothing from the empty one.
        self.restoring = np.ones(len(terms))
        if series.denoised:
            self.restoring = 1 / np.maximum(1 - self.removed, LEAST_LEFT)

    def spectrum(self, power: np.ndarray, fitted: np.ndarray) -> np.ndarray:
        """Return the errors' variance at each cosine, from residuals that lost a share there.

        Both arrays have a row for each cosine: the residuals' squares, and the share `fitted`.
        """
        width = np.sqrt(len(power)) / 4
        left, smooth = (
            ndimage.gaussian_filter1d((part.T * self.restoring).T, width, axis=0)
            for part in (1 - fitted, power)
        )
        return smooth / np.maximum(left, 0.05)


def find_network(series: CleanSeries) -> Network:
    """Test each pair's correlation, both plainly and given the neighbours of either region."""
    cosines, n_series = _Cosines(series), series.values.shape[1]
    correlation = cosines.gram[:n_series, :n_series]
    # A correlation's variance is Σ_f spectrum_i(f) power_j(f), and one over that is its scans.
    variance = cosines.spectrum(cosines.power, cosines.removed[:, None]).T @ cosines.power
    evenness = _evenness(series.innovations()[0])
    scans = 2 * evenness / np.maximum(variance + variance.T, 1 / len(cosines.series))

    partial, partial_scans = np.empty((2, n_series, n_series))
    for region in range(n_series):
        neighbours = _neighbours(correlation, scans[region], region)
        partial[region], partial_scans[region] = _given(neighbours, region, cosines)
    as_z = _student_z if series.denoised else _fisher_z
    plain, ends = as_z(correlation, scans), as_z(partial, evenness * partial_scans)
    # The plain test removes the false link between two causes of one effect.
    z, least = _weakest(plain, (ends + ends.T) / 2), _weakest(plain, ends, ends.T)
    confirmed = np.abs(least) > _CONFIRMING_Z
    z = np.where(confirmed, z, least)
    found = _discoveries(z) | _discoveries(-z)
    # Each sign has its own 5%, which would be 10% of the runs that have no connection at all.
    if not _discoveries(np.abs(z), sides=2).any():
        found[:] = False
    return Network(
        correlation=correlation,
        strength=_weakest(correlation, partial, partial.T),
        p=2 * special.ndtr(-np.abs(z)),
        connected=found & confirmed,
        independent_scans=scans,
    )


def _evenness(new: np.ndarray) -> float:
    """Return the share of the scans that count, if all regions are louder in one part."""
    # Odd scans against even ones, since at one scan the squares of linked regions go together.
    odd, even = (local_mean((new[start::2] ** 2).mean(axis=1))[: len(new) // 2] for start in (0, 1))
    return min((odd.mean() * even.mean() + _TINY) / ((odd * even).mean() + _TINY), 1)


def _neighbours(correlation: np.ndarray, scans: np.ndarray, region: int) -> list[int]:
    """Choose one by one the regions that explain this one, by growing a Cholesky factor.

    A region that explains a share r² of what is left is taken while -scans log(1 - r²) exceeds a
    penalty for the number of candidates.
    """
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


def _given(neighbours: list[int], region: int, cosines: _Cosines) -> tuple[np.ndarray, np.ndarray]:
    """Return a region's (N,) correlations given its other neighbours, and each one's scans.

    With Q an orthonormal basis of the neighbours' terms and L = Q'X, series j leaves the residual
    r_j = x_j - Q L_j. Those are too many to form, so with s the region's spectrum the sums are

        product_j = x'x_j - L'L_j            variance_j = Σ_f s(f) r_j(f)²
                                                        = s'x_j² - 2 L_j' Q'S x_j + L_j' Q'SQ L_j
    """
    x, gram = cosines.series, cosines.gram
    n_series, count = x.shape[1], len(neighbours)
    columns = (np.array(neighbours, int)[:, None] + n_series * np.arange(3)).ravel()
    root = np.linalg.cholesky(gram[np.ix_(columns, columns)] + _TINY * np.eye(3 * count))
    inverse = linalg.solve_triangular(root, np.eye(3 * count), lower=True)
    basis, loadings = cosines.terms[:, columns] @ inverse.T, inverse @ gram[columns, :n_series]
    rest = x[:, region] - basis @ loadings[:, region]
    fitted = cosines.removed + (basis**2).sum(axis=1)
    spectrum = cosines.spectrum(rest**2, fitted)
    weighted = basis.T * spectrum
    products = gram[region, :n_series] - loadings[:, region] @ loadings
    sizes = (gram.diagonal()[:n_series] - (loadings**2).sum(axis=0)) * (rest @ rest)
    variances = spectrum @ cosines.power
    variances += (loadings * (weighted @ basis @ loadings - 2 * weighted @ x)).sum(axis=0)

    # For a neighbour, the part of the fit that is its own goes back into both residuals.
    own = np.linalg.qr(inverse.reshape(3 * count, count, 3).transpose(1, 0, 2))[0]
    own_basis = own.transpose(0, 2, 1) @ basis.T  # (neighbours, 3, cosines)
    returned, theirs = (
        (loadings.T[ends, None] @ own @ own_basis)[:, 0].T
        for ends in ([region] * count, neighbours)
    )
    mine = returned + rest[:, None]
    spectra = cosines.spectrum(mine**2, fitted[:, None] - (own_basis**2).sum(axis=1).T)
    products[neighbours] = (mine * theirs).sum(axis=0)
    sizes[neighbours] = (mine**2).sum(axis=0) * (theirs**2).sum(axis=0)
    variances[neighbours] = (spectra * theirs**2).sum(axis=0)

    sizes[region] = 0
    known = (sizes > _TINY**2) & (variances > 0)
    partial = products / np.sqrt(np.where(known, sizes, np.inf))
    return np.clip(partial, -1, 1), np.minimum(sizes / np.where(known, variances, np.inf), len(x))


def _fisher_z(correlation: np.ndarray, scans: np.ndarray) -> np.ndarray:
    """Return a correlation on so many independent scans as a normal deviate, by Fisher's rule."""
    bounded = np.clip(correlation, _TINY - 1, 1 - _TINY)
    return np.arctanh(bounded) * np.sqrt(np.maximum(scans - 2, 0))


def _student_z(correlation: np.ndarray, scans: np.ndarray) -> np.ndarray:
    """Return the deviate that matches Student's t. Confounds leave too few scans for Fisher's."""
    unexplained = np.maximum(1 - correlation**2, _TINY)
    return np.sign(correlation) * np.sqrt(-np.log(unexplained) * np.maximum(scans - 2, 0))


def _weakest(*values: np.ndarray) -> np.ndarray:
    """Return the value nearest to 0, or 0 where their signs differ."""
    return np.maximum(np.min(values, axis=0), 0) + np.minimum(np.max(values, axis=0), 0)


def _discoveries(z: np.ndarray, sides: int = 1) -> np.ndarray:
    """Apply Benjamini and Hochberg's rule to one sign: positive links cannot vouch for negative."""
    ordered = -np.sort(-z[np.triu_indices(len(z), 1)])
    allowed = FALSE_DISCOVERY_RATE * np.arange(1, len(ordered) + 1) / len(ordered)
    return z >= ordered[sides * special.ndtr(-ordered) <= allowed].min(initial=np.inf)
