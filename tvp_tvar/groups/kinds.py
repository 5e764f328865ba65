"""The kinds of network that can be tested across subjects, each with all that sets it apart."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.hybrid.lagged.leading import SMALLEST

if TYPE_CHECKING:
    from tvp_tvar.hybrid.result import Analysis

_LARGEST_CORRELATION = 1 - 1e-6


@dataclass(frozen=True, kw_only=True)
class NetworkKind:
    """How one kind of network is read from a result, tested, and spoken of."""

    name: str
    adjective: str  # as in "the same-scan connections"
    measure: str  # what one subject's value is called
    read: Callable[["Analysis"], np.ndarray]  # gives (lag, receiver, sender)
    directed: bool = False  # and then fitted with lags
    # Whether it is estimated given the other regions, and so is 0 or nearly so for most pairs.
    direct: bool = False
    # The least size of a mean that counts, from the (N, N) means that have a small p, and why.
    floor: Callable[[np.ndarray], Any] = lambda links: 0
    too_weak: str = ""
    caution: str = ""  # goes with any mean that is found

    @property
    def link(self) -> str:
        """Return the sign between the names of a pair's two regions."""
        return "→" if self.directed else "–"

    def pairs(self, regions: int) -> np.ndarray:
        """Mark, in a (receiver, sender) matrix, the entries that are tested."""
        if self.directed:
            return ~np.eye(regions, dtype=bool)
        return np.tri(regions, k=-1, dtype=bool)


def fisher_z(correlation: np.ndarray) -> np.ndarray:
    """Return correlations on the scale on which their noise does not depend on their size."""
    return np.arctanh(np.clip(correlation, -_LARGEST_CORRELATION, _LARGEST_CORRELATION))


def _beyond_paths(links: np.ndarray) -> np.ndarray:
    """Return the most same-scan strength that a pair could owe to a third region, and a margin.

    Allowing for a region k that is measured with noise leaves its neighbours i and j a partial
    correlation of r_ik r_kj, times the ratio of that noise's variance to k's own signal's. The
    ratio is taken to be at most 1.
    """
    return SMALLEST + np.abs(links) @ np.abs(links)


CORRELATION = NetworkKind(
    name="correlation",
    adjective="plain",
    measure="correlation (Fisher z)",
    read=lambda run: fisher_z(run.correlation().values)[None],
)
SAME_SCAN = NetworkKind(
    name="same_scan",
    adjective="same-scan",
    measure="strength",
    read=lambda run: run.same_scan["strength"].values[None],
    direct=True,
    floor=_beyond_paths,
    too_weak=f"less than {SMALLEST} above what paths through a third region could give",
)
LAGGED = NetworkKind(
    name="lagged",
    adjective="lagged",
    measure="coefficient",
    read=lambda run: run.lasting["mean"].values,
    directed=True,
    direct=True,
    floor=lambda links: SMALLEST,
    too_weak=f"below {SMALLEST} in size, which a slight bias in all subjects' fits can give",
    caution="In fMRI, a lagged connection can hold across subjects with no direct link: in "
    "simulated BOLD most unlinked pairs did, though with smaller means than the true ones, and "
    "direction was near chance. Judge a connection by its mean as well as its p.",
)
# What `Analysis.following` gives. It is known from the entries, and never asked for by name.
FOLLOWING = NetworkKind(
    name="following",
    adjective="plain",
    measure="slope on the regressor",
    read=CORRELATION.read,
)
KINDS = {kind.name: kind for kind in (CORRELATION, SAME_SCAN, LAGGED)}


def kind_named(network: str) -> NetworkKind:
    """Return the kind that a user's argument names, or refuse it."""
    if not isinstance(network, str) or network not in KINDS:
        raise InputError(f"network must be 'correlation', 'same_scan' or 'lagged', not {network!r}")
    return KINDS[network]


def kind_of(found: Any) -> NetworkKind:
    """Return the kind of a test's result. Format 1 had only the lagged one, and did not name it."""
    return (KINDS | {FOLLOWING.name: FOLLOWING})[found.attrs.get("network", LAGGED.name)]
