"""Ways to rearrange the subjects that would not matter if there were no effect."""

from dataclasses import dataclass

import numpy as np

from tvp_core.settings import require_whole, seed_from
from tvp_tvar.groups.design import GroupDesign

PERMUTATIONS = 9_999
# The same arrangement may round differently in another batch, and must still count as a tie.
_TIE = 1e-5


@dataclass(frozen=True)
class Arrangements:
    """Rows of (arrangements, subjects), each with a sign for each subject or an order of them."""

    rows: np.ndarray
    shuffles: bool
    complete: bool = False  # if they are all that there are, and so include the observed one

    def applied(self, columns: np.ndarray, some: slice) -> np.ndarray:
        """Return (arrangements, columns, subjects) from `some` rows and (columns, subjects)."""
        if self.shuffles:
            return columns[:, self.rows[some]].swapaxes(0, 1)
        return columns * self.rows[some, None]

    def p(self, observed: np.ndarray, null: np.ndarray) -> np.ndarray:
        """Return the share of the arrangements whose `null` value reaches each observed one."""
        return share_reaching(observed, null, self.complete)


def arrangements_of(design: GroupDesign, permutations: int, seed: int) -> list[Arrangements]:
    """Return flips of the subjects' signs and, for a contrast, shuffles of them too.

    Flipping allows for unequal spreads, and shuffling for skew. Either alone passes too much where
    only the other holds, so a contrast keeps the larger p of the two.
    """
    require_whole("permutations", permutations, least=1)
    require_whole("seed", seed, least=0)
    rng, count = np.random.default_rng(seed_from("group", seed)), len(design.subjects)
    families = np.arange(count) if design.families is None else design.families
    units = int(families.max()) + 1
    complete = 2**units <= permutations
    if complete:
        bits = np.arange(2**units)[:, None] >> np.arange(units) & 1
    else:
        bits = rng.integers(2, size=(permutations, units), dtype=np.int8)
    flips = Arrangements((2 * bits - 1).astype(np.int8)[:, families], False, complete)
    if design.columns is None:
        return [flips]
    strata = np.zeros(count, int) if design.strata is None else design.strata
    return [flips, Arrangements(_shuffles(rng, permutations, families, strata), True)]


def larger_p(
    observed: np.ndarray, nulls: list[np.ndarray], arrangements: list[Arrangements]
) -> np.ndarray:
    """Return each observed value's largest p, from a null distribution for each of the ways."""
    return np.max([way.p(observed, null) for way, null in zip(arrangements, nulls, strict=True)], 0)


def share_reaching(observed: np.ndarray, null: np.ndarray, complete: bool) -> np.ndarray:
    """Return the p of each observed value. Unless `null` is complete, it counts itself too."""
    reached = len(null) - np.searchsorted(np.sort(null), observed - _TIE * (1 + np.abs(observed)))
    if complete:
        return np.maximum(reached, 1) / len(null)
    return (reached + 1) / (len(null) + 1)


def _shuffles(
    rng: np.random.Generator, permutations: int, families: np.ndarray, strata: np.ndarray
) -> np.ndarray:
    """Return orders that swap whole families of one size and stratum, and mix each within."""
    blocks: dict[tuple[int, int], list[np.ndarray]] = {}
    for family in np.unique(families):
        members = np.flatnonzero(families == family)
        blocks.setdefault((len(members), strata[members].min()), []).append(members)
    orders = np.empty((permutations, len(families)), np.int32)
    for alike in blocks.values():
        members = np.array(alike, np.int32)  # (families, size)
        swapped = members[rng.permuted(np.tile(np.arange(len(alike)), (permutations, 1)), axis=1)]
        orders[:, members] = rng.permuted(swapped, axis=2)
    return orders
