"""Giving every draw of the tensor's loadings the same order, sign and scale.

A component is the product of three loadings, so it stays the same when components swap places, two
of its loadings change sign, or one grows as another shrinks. Here the loadings are a list of three
arrays (D, R, length). The first carries the component's size, and the other two have length 1.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment

Loadings = list[np.ndarray]

# Chains whose mean components are less alike than this have found different modes. Lorenzo-Seva and
# ten Berge (2006) call a congruence of 0.85 to 0.94 fair, and one of 0.95 as good as equal.
SAME_MODE = 0.9
_ROUNDS = 3


def rescaled(loadings: Loadings) -> Loadings:
    """Return the same components, with all their size in the first loading."""
    carrier, *others = loadings
    lengths = [np.linalg.norm(loading, axis=-1, keepdims=True) for loading in others]
    return [carrier * (lengths[0] * lengths[1]), others[0] / lengths[0], others[1] / lengths[1]]


def mean_of(loadings: Loadings) -> Loadings:
    """Return the mean over the draws, as one draw."""
    return [loading.mean(axis=0, keepdims=True) for loading in loadings]


def matched(loadings: Loadings, reference: Loadings, guide: Loadings | None = None) -> Loadings:
    """Return each draw in the order and with the signs that are nearest to one `reference` draw.

    With one draw as a `guide`, all are rearranged as that one should be.
    """
    cosines = _cosines(guide or loadings, reference)  # (3, draws, R, R of the reference)
    # The congruence of two components is the cosine between their tensors.
    weights = cosines.prod(axis=0) * _sizes(guide or loadings)[..., None] * _sizes(reference)
    order = np.array([linear_sum_assignment(each.T, maximize=True)[1] for each in weights])
    paired = np.take_along_axis(cosines, order[None, :, None], axis=2)[:, :, 0]
    signs = np.where(paired < 0, -1, 1).astype(np.int8)
    signs[0] = signs[1] * signs[2]
    return [
        np.take_along_axis(loading, order[..., None], axis=1) * sign[..., None]
        for loading, sign in zip(loadings, signs, strict=True)
    ]


def aligned_within(chain: Loadings) -> Loadings:
    """Match one chain's draws to their own mean, starting from its last draw."""
    reference = [loading[-1:] for loading in chain]
    for _ in range(_ROUNDS):
        chain = matched(chain, reference)
        reference = mean_of(chain)
    return chain


def congruence(loadings: Loadings, reference: Loadings) -> np.ndarray:
    """Return the (D, R) cosines between each draw's components and those of the reference."""
    return np.diagonal(_cosines(loadings, reference).prod(axis=0), axis1=1, axis2=2)


def modes_of(chains: list[Loadings]) -> list[dict[int, Loadings]]:
    """Group chains that are each aligned within, and align each group. The largest is first.

    A group maps a chain's position to its draws.
    """
    modes: list[dict[int, Loadings]] = []
    for position, chain in enumerate(chains):
        for mode in modes:
            reference = mean_of(next(iter(mode.values())))
            candidate = matched(chain, reference, guide=mean_of(chain))
            if _likeness(mean_of(candidate), reference) >= SAME_MODE:
                mode[position] = candidate
                break
        else:
            modes.append({position: chain})
    return sorted(modes, key=len, reverse=True)


def conventional(loadings: Loadings) -> Loadings:
    """Put the largest component first, and make each unit loading's largest entry positive."""
    mean = mean_of(loadings)
    order = np.argsort(-_sizes(mean)[0], kind="stable")
    signs = [
        np.sign(np.take_along_axis(each, np.abs(each).argmax(axis=-1, keepdims=True), axis=-1))
        for each in mean[1:]
    ]
    signs.insert(0, signs[0] * signs[1])
    return [(loading * sign)[:, order] for loading, sign in zip(loadings, signs, strict=True)]


def _sizes(loadings: Loadings) -> np.ndarray:
    return np.prod([np.linalg.norm(loading, axis=-1) for loading in loadings], axis=0)


def _cosines(loadings: Loadings, reference: Loadings) -> np.ndarray:
    def unit(loading: np.ndarray) -> np.ndarray:
        return loading / np.linalg.norm(loading, axis=-1, keepdims=True)

    return np.array([unit(a) @ unit(b).mT for a, b in zip(loadings, reference, strict=True)])


def _likeness(first: Loadings, second: Loadings) -> float:
    """Return the congruence of two matched draws, in which small components count for little."""
    sizes, other_sizes = _sizes(first)[0], _sizes(second)[0]
    shared = (sizes * other_sizes * congruence(first, second)[0]).sum()
    return float(shared / np.linalg.norm(sizes) / np.linalg.norm(other_sizes))
