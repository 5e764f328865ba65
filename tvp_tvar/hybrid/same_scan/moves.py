"""How each scan moves a pair's connection away from its average over the run."""

import numpy as np
from scipy import ndimage

# The standard deviation, in scans, of the Gaussian window that "local" means.
WINDOW = 10
_CLIP = 2


def local_mean(values: np.ndarray) -> np.ndarray:
    """Return the mean in a moving window along the first axis."""
    return ndimage.gaussian_filter1d(values, WINDOW, axis=0, truncate=3)


def local_sizes(values: np.ndarray) -> np.ndarray:
    return np.sqrt(np.maximum(local_mean(values**2), 1e-12))


def steadied(values: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Return the series in units of their local size, with outliers cut back."""
    return np.clip(values / sizes, -_CLIP, _CLIP)


def pair_moves(ends: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Return the (3, pairs, scans) moves of the correlation, and of each end's slope on the other.

    `ends` and their local `sizes` are (2, pairs, scans). A region that is only scaled up leaves the
    correlation as it was, and one that only grows more active or noisy leaves one of the slopes.
    A connection that changes moves all three.
    """
    a, b = steadied(ends, sizes)
    c, d = steadied(ends, np.sqrt((sizes**2).mean(axis=0)))
    products, squares = np.stack([a * b, c * d, c * d]), np.stack([a * a + b * b, c * c, d * d])
    average = products.sum(axis=-1) / np.maximum(squares.sum(axis=-1), 1e-12)
    return products - average[..., None] * squares
