"""The usual ways to find states. Each returns (runs, scans) labels."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from hmmlearn.hmm import GaussianHMM
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA

_STEP = 5  # scans between windows


def windows_and_k_means(runs: np.ndarray, count: int) -> Iterator[tuple[str, np.ndarray]]:
    """Cluster windows' Fisher z, at several widths and with several ways to prepare them."""
    scans, upper = runs.shape[1], np.triu_indices(runs.shape[2], 1)
    scores = (runs - runs.mean(axis=1, keepdims=True)) / runs.std(axis=1, keepdims=True)
    signals = {"": scores, "less the global signal": scores - scores.mean(axis=2, keepdims=True)}
    for width, (cleaning, series) in product((20, 30, 45, 60), signals.items()):
        starts = np.arange(0, scans - width + 1, _STEP)
        nearest = np.abs(np.arange(scans)[:, None] - starts - width / 2).argmin(axis=1)
        correlations = [[np.corrcoef(y[a : a + width].T)[upper] for a in starts] for y in series]
        z = np.arctanh(np.array(correlations, np.float32))
        for way, values in {
            "": z,
            "less each run's mean": z - z.mean(axis=1, keepdims=True),
        }.items():
            windows = np.vstack(values)
            # k-means on rows that are standardised goes by their correlation.
            windows = (windows - windows.mean(axis=1, keepdims=True)) / windows.std(axis=1)[:, None]
            reduced = PCA(100, random_state=0).fit_transform(windows)
            labels = KMeans(count, n_init=20, random_state=0).fit_predict(reduced)
            setting = ", ".join(filter(None, [f"{width} scans", cleaning, way]))
            yield setting, labels.reshape(len(runs), -1)[:, nearest]


def hidden_markov_model(runs: np.ndarray, count: int) -> Iterator[tuple[str, np.ndarray]]:
    """Fit hmmlearn's Gaussian model to principal components, with and without sticky states."""
    scores = (runs - runs.mean(axis=1, keepdims=True)) / runs.std(axis=1, keepdims=True)
    lengths = [runs.shape[1]] * len(runs)
    for components, stickiness, whitened in product((10, 25, 50), (0, 1e5), (False, True)):
        reduced = PCA(components, random_state=0).fit_transform(np.vstack(scores))
        if whitened:  # or the states would mostly tell people apart
            left, _, right = np.linalg.svd(np.split(reduced, len(runs)), full_matrices=False)
            reduced = np.vstack(left @ right) * np.sqrt(lengths[0])
        prior = 1 + stickiness * np.eye(count)
        fits = [
            GaussianHMM(count, "full", transmat_prior=prior, n_iter=40, random_state=start).fit(
                reduced, lengths
            )
            for start in range(2)
        ]
        best = max(fits, key=lambda fit: fit.score(reduced, lengths))
        words = [
            f"{components} components",
            "sticky" if stickiness else "",
            "whitened" if whitened else "",
        ]
        yield ", ".join(filter(None, words)), best.predict(reduced, lengths).reshape(len(runs), -1)
