"""The scans at which the network as a whole changes, and a test that there is any such scan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from tvp_tvar.hybrid.same_scan.series import CleanSeries, unit_columns
from tvp_tvar.hybrid.switching.directions import EvenSeries, directions
from tvp_tvar.shared.conventions import LEVEL

SHORTEST_STRETCH = 15
SURROGATES = 39
# If a run gains less than the mean of this many surrogates, more cannot make p small.
_FIRST_LOOK = 8
# Scans fewer than this many independent ones apart share their noise, so they are not compared.
NEAREST = 5
# Series whose confounds are not known are taken to have lost this many. Steady series gained up to
# this multiple of what `_left_by_confounds` explains.
_USUAL_CONFOUNDS, _FOR_CONFOUNDS = 30, 0.15
_BLOCK = 15  # scans that stay together when time is shuffled
_MOST_PLACES = 300  # at which a section can be cut
_MOST_NULL_CUTS = 4
# A longer run is searched in sections that overlap, which keeps the memory linear in the scans.
_LONGEST_SECTION, _OVERLAP = 1_500, 100
_LEAST_P = 0.001
# Once a run is known to switch, a cut must gain what chance gives in only this share of runs.
_LEVEL_OF_CUTS = 0.25
# Steady BOLD gained up to 1.6 times what passes against the two nulls that lack its switches.
_BEYOND_DOUBT = 1.75


@dataclass(frozen=True)
class Switches:
    """What the search of one result's series found."""

    p: float  # of there being any switch
    rows: np.ndarray  # the first row after each switch
    evidence: np.ndarray  # what each one gains, in multiples of what it had to


def find_switches(series: CleanSeries, rng: np.random.Generator) -> Switches:
    """Cut the run into the stretches whose scans are most alike, where that beats chance.

    Surrogates with random signs keep the spectrum, which matters after a filter. Shuffled blocks
    of scans keep bursts and changes of size. A switch must gain more than either gives by chance.
    Confounds take most from the scans in which the head moves, which leaves those alike, so a
    switch must also beat surrogates that have lost the same confounds.

    Strong switches survive shuffling, though, and would hide themselves. So a run also passes if
    it is far beyond the surrogates, and beyond shuffles from which its stretches were taken out.
    """
    even, kept_rows = EvenSeries.of(series), np.flatnonzero(series.kept)
    if len(kept_rows) < 3 * SHORTEST_STRETCH:
        return Switches(1.0, np.zeros(0, int), np.zeros(0))
    cores = np.array_split(np.arange(len(kept_rows)), -(-len(kept_rows) // _LONGEST_SECTION))
    sections = [slice(max(core[0] - _OVERLAP, 0), core[-1] + 1 + _OVERLAP) for core in cores]

    def likenesses_of(steadied: np.ndarray) -> list[_Likeness]:
        z = directions(steadied, even.stride)
        return [_Likeness.of(z[section], even.stride) for section in sections]

    observed, allowance = likenesses_of(even.steadied()), _left_by_confounds(series, even.stride)
    gains = np.array([likeness.gain(_MOST_NULL_CUTS) for likeness in observed])

    def with_signs() -> Iterator[list[float]]:
        while True:
            others = likenesses_of(even.steadied(rng))
            yield [likeness.gain(_MOST_NULL_CUTS) + allowance for likeness in others]

    def denoised_alike() -> Iterator[list[float]]:
        for copy in series.steady_copies(rng):
            others = likenesses_of(EvenSeries.of(copy).steadied())
            yield [likeness.gain(_MOST_NULL_CUTS) for likeness in others]

    def shuffled(likenesses: list[_Likeness]) -> Iterator[list[float]]:
        while True:
            yield [likeness.shuffled(rng).gain(_MOST_NULL_CUTS) for likeness in likenesses]

    def sample(null: Iterator[list[float]]) -> np.ndarray:
        first = np.array(list(islice(null, _FIRST_LOOK)))
        if (gains > first.mean(axis=0)).any():
            return np.vstack([first, *islice(null, SURROGATES - _FIRST_LOOK)])
        return first

    level, level_of_cuts = LEVEL / len(sections), _LEVEL_OF_CUTS / len(sections)
    signs = sample(with_signs())
    p, bars = _by_gumbel(gains, signs, level_of_cuts)
    if series.denoised and (p <= level).any():
        alike_p, alike_bars = _by_gumbel(gains, sample(denoised_alike()), level_of_cuts)
        p, bars = np.maximum(p, alike_p), np.maximum(bars, alike_bars)
    if (p <= level).any():
        rests = [each.without(each.cuts(bar)) for each, bar in zip(observed, bars, strict=True)]
        of_rests = sample(shuffled(rests))
        bars = np.maximum(bars, _by_gumbel(gains, of_rests, level_of_cuts)[1])
        doubted = [_by_gumbel(gains / _BEYOND_DOUBT, null, level)[0] for null in (signs, of_rests)]
        shuffled_p = _by_gumbel(gains, sample(shuffled(observed)), level)[0]
        p = np.maximum(p, np.minimum(shuffled_p, np.max(doubted, axis=0)))

    rows, evidence = [], []
    for likeness, section, core, bar, run_p in zip(observed, sections, cores, bars, p, strict=True):
        if run_p <= level:
            for place, gain in likeness.cuts(bar):
                if core[0] <= section.start + place <= core[-1]:
                    rows.append(kept_rows[section.start + place])
                    evidence.append(gain / bar)
    any_p = float(np.clip(p.min() * len(sections), _LEAST_P, 1))
    return Switches(any_p, np.array(rows, int), np.array(evidence))


def p_beyond_one_region(series: CleanSeries, found: Switches, rng: np.random.Generator) -> float:
    """Return the p of a switch that no single region's activity can account for.

    A region that becomes more active correlates more with its partners, and they with each other,
    though no connection has changed. So the search is repeated with the region whose size changes
    most between the `found` stretches regressed out of the others.
    """
    if not len(found.rows):
        return found.p
    if series.values.shape[1] < 3:
        return 1.0
    values = series.values[series.kept]
    stretches = np.split(values, np.cumsum(series.kept)[found.rows] - 1)
    # Bartlett's statistic of unequal variances, less its constant.
    unevenness = -sum(len(part) * np.log((part**2).mean(axis=0) + 1e-12) for part in stretches)
    region = int(np.argmax(unevenness))
    slopes = values[:, region] @ values / (values[:, region] ** 2).sum()
    rest = np.delete(series.values - np.outer(series.values[:, region], slopes), region, axis=1)
    return max(found.p, find_switches(replace(series, values=unit_columns(rest)), rng).p)


def _left_by_confounds(series: CleanSeries, stride: float) -> float:
    """Return what a cut may gain only because confounds were regressed out.

    That makes scans alike in all regions, most where the head moved, and no surrogate has it. With
    k terms taken from T scans, the likeness added to a scan sums to about k stride² / T.
    """
    terms = max(series.removed.shape[1], _USUAL_CONFOUNDS * len(series.runs))
    return float(_FOR_CONFOUNDS * terms * stride**2 / series.kept.sum())


@dataclass(frozen=True)
class _Likeness:
    """How alike the scans' co-movements are, summed over bins of a few scans."""

    sums: np.ndarray  # (bins, bins)
    sizes: np.ndarray  # (bins,): the scans in each

    @classmethod
    def of(cls, z: np.ndarray, stride: float) -> "_Likeness":
        """Take K_ts = (z_t · z_s)², centred, and without the scans that are near each other."""
        count, kernel = len(z), (z @ z.T) ** 2
        nearest = min(round(NEAREST * stride), count // 4)
        offsets = np.arange(1 - nearest, nearest)
        near = np.arange(count)[:, None], np.clip(np.arange(count)[:, None] + offsets, 0, count - 1)
        kernel[near] = 0
        means = kernel.sum(axis=1) / (count - 1 - np.ptp(near[1], axis=1))
        kernel -= means - means.mean()
        kernel -= means[:, None]
        kernel[near] = 0
        starts = np.arange(0, count, max(2, -(-count // _MOST_PLACES)))
        sums = np.add.reduceat(np.add.reduceat(kernel, starts, axis=1), starts, axis=0)
        return cls(sums.astype(float), np.diff(starts, append=count))

    def shuffled(self, rng: np.random.Generator) -> "_Likeness":
        """Return the likeness with blocks of scans in a random order."""
        width = max(round(_BLOCK / self.sizes[0]), 1)
        blocks = (np.arange(len(self.sizes)) + rng.integers(width)) // width
        order = np.argsort(rng.permutation(blocks[-1] + 1)[blocks], kind="stable")
        return _Likeness(self.sums[np.ix_(order, order)], self.sizes[order])

    def without(self, cuts: list[tuple[int, float]]) -> "_Likeness":
        """Return the likeness of the bins less the mean of their stretch between these cuts."""
        starts = self.sizes.cumsum() - self.sizes
        stretch = np.searchsorted([place for place, _ in cuts], starts, side="right")
        together = stretch[:, None] == stretch
        centring = np.eye(len(starts)) - together * (self.sizes / (together @ self.sizes))[:, None]
        return _Likeness(centring @ self.sums @ centring.T, self.sizes)

    def gain(self, most_cuts: int) -> float:
        """Return the most that each cut gains, on average, with up to so many cuts."""
        worth = self._worth()[0]
        best, gains = worth[0], []
        for cuts in range(1, most_cuts + 1):
            best = (best[:, None] + worth).max(axis=0)
            gains.append((best[-1] - worth[0, -1]) / cuts)
        return max(gains)

    def cuts(self, penalty: float) -> list[tuple[int, float]]:
        """Return the best cuts when each costs `penalty`, as the scans before it and its gain."""
        worth, edges = self._worth()
        best, previous = np.zeros(len(edges)), np.zeros(len(edges), int)
        for end in range(1, len(edges)):
            totals = best[:end] + worth[:end, end] - penalty
            best[end], previous[end] = totals.max(), totals.argmax()
        chosen = [len(edges) - 1]
        while chosen[0]:
            chosen.insert(0, previous[chosen[0]])
        return [
            (int(edges[cut]), worth[start, cut] + worth[cut, end] - worth[start, end])
            for start, cut, end in zip(chosen, chosen[1:], chosen[2:], strict=False)
        ]

    def _worth(self) -> tuple[np.ndarray, np.ndarray]:
        """Return (start, end), each stretch's sum of K over its length; and the edges' scans."""
        corner = np.pad(self.sums.cumsum(axis=0).cumsum(axis=1), [(1, 0), (1, 0)])
        edges, own = np.append(0, self.sizes.cumsum()), corner.diagonal()
        lengths = edges - edges[:, None]
        within = (own + own[:, None] - 2 * corner) / np.maximum(lengths, 1)
        return np.where(lengths >= SHORTEST_STRETCH, within, -np.inf), edges


def _by_gumbel(gains: np.ndarray, null: np.ndarray, level: float) -> tuple[np.ndarray, np.ndarray]:
    """Return each section's p, and the gain that has the p `level`, from (surrogates, sections).

    A gain is the largest of many, so its null is near Gumbel's, P(G ≤ g) = exp(-exp((m - g) / s)).
    Fitting that gives small p from few surrogates.
    """
    scale = np.maximum(null.std(axis=0, ddof=1), 1e-12) * np.sqrt(6) / np.pi
    mode = null.mean(axis=0) - np.euler_gamma * scale
    p = -np.expm1(-np.exp(np.minimum((mode - gains) / scale, 50)))
    return p, mode - scale * np.log(-np.log1p(-level))
