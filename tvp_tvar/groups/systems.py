"""The mean connection between two systems of regions."""

import numpy as np
from scipy.sparse import csr_array

from tvp_tvar.groups.kinds import NetworkKind
from tvp_tvar.shared.conventions import ratio


def between_systems(
    values: np.ndarray, systems: np.ndarray, kind: NetworkKind
) -> tuple[np.ndarray, np.ndarray]:
    """Average (subject, lag, pair) values within each pair of the numbered `systems`.

    Returns those means, and the (pairs of systems, 2) numbers of their receiver and sender.
    """
    ends = systems[np.argwhere(kind.pairs(len(systems)))]
    if not kind.directed:
        ends = np.sort(ends, axis=1)
    blocks, block = np.unique(ends, axis=0, return_inverse=True)
    members = csr_array((np.ones(len(ends)), (np.arange(len(ends)), block.ravel())))
    # About each pair's own mean, or lacking a strong pair would pass for weak connections.
    centre = mean_over_subjects(values)
    means = np.empty((*values.shape[:2], len(blocks)))
    for row, own in enumerate(values):
        counts = np.isfinite(own) @ members
        departure = ratio(np.nan_to_num(own - centre) @ members, counts)
        means[row] = np.where(counts > 0, departure, np.nan)
    typical = ratio(np.nan_to_num(centre) @ members, np.isfinite(centre) @ members)
    return means + typical, blocks


def mean_over_subjects(values: np.ndarray) -> np.ndarray:
    """Average over the first axis what is not NaN, one subject at a time to spare memory."""
    total, count = np.zeros(values.shape[1:]), np.zeros(values.shape[1:])
    for own in values:
        total += np.nan_to_num(own)
        count += np.isfinite(own)
    return np.where(count > 0, ratio(total, count), np.nan)
