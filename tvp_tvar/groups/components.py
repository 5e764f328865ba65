"""The network-based statistic (NBS) of Zalesky, Fornito and Bullmore (2010).

Pairs whose t is large form connected components. A component's size, in pairs, is set against the
largest of each arrangement of the subjects.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tvp_tvar.groups.arrangements import Arrangements, larger_p
from tvp_tvar.groups.family_wise import ColumnTests


def component_test(
    tests: ColumnTests, ends: np.ndarray, arrangements: list[Arrangements]
) -> tuple[np.ndarray, np.ndarray]:
    """Return each pair's component, numbered from the largest or 0 for none, and that one's p.

    `ends` is (pairs, 2): the places of each pair's two regions.
    """
    nulls = []
    for way, places in zip(arrangements, tests.null_beyond, strict=True):
        graphs, pairs = np.divmod(places, len(ends))
        labels = _labels(graphs, ends[pairs])
        largest = np.zeros(len(way.rows))
        np.maximum.at(largest, graphs, np.bincount(labels)[labels])
        nulls.append(largest)
    labels = _labels(np.zeros(len(tests.beyond), int), ends[tests.beyond])
    sizes = np.bincount(labels)
    number, p = np.zeros(len(ends), int), np.ones(len(ends))
    number[tests.beyond] = 1 + np.argsort(np.argsort(-sizes, kind="stable"))[labels]
    p[tests.beyond] = np.maximum(larger_p(sizes[labels], nulls, arrangements), tests.least_p)
    return number, p


def _labels(graphs: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Label each edge's component, in many graphs at once. `graphs` numbers each edge's own."""
    if not len(graphs):
        return graphs
    nodes = graphs[:, None] * (ends.max() + 1) + ends
    links = coo_array((np.ones(len(nodes), bool), tuple(nodes.T)), shape=(nodes.max() + 1,) * 2)
    return connected_components(links, directed=False)[1][nodes[:, 0]]
