"""Running chains, and running them on until they agree."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from tvp_core.errors import NumericalError
from tvp_core.settings import seed_from
from tvp_tvar.hybrid.lagged import recording
from tvp_tvar.hybrid.lagged.model import Design, State
from tvp_tvar.hybrid.lagged.recording import Arrays
from tvp_tvar.hybrid.lagged.sampler import first_state, sweep
from tvp_tvar.hybrid.settings import HybridSettings
from tvp_tvar.shared.diagnostics import r_hat
from tvp_tvar.shared.parallel import each_result

# The chains run on until the worst R-hat is this low, and until another seed is expected to find
# this share of the same connections.
AGREEMENT, OVERLAP = 1.03, 0.93
# Neighbouring draws are alike, so only one in so many is tallied and traced.
_THINNING = 3
# A chain's own chances of connection are kept at about this many times.
_TIMES = 12
# Whole draws are large, so a chain keeps fewer the more coefficients there are.
_WHOLE_DRAWS, _STORED_COEFFICIENTS = (20, 250), 300_000


@dataclass
class HybridChain:
    """Where a chain stands, and its thinned history. Its sums are pooled, and kept apart."""

    state: State
    rng: np.random.Generator
    kept: int  # sweeps after the burn-in
    traces: Arrays
    draws: Arrays
    moments: np.ndarray  # (2, N, P N): the means of A_t's time average and of its square
    signs: np.ndarray  # (N, N, 2, times): the means of the tally's `signs`, at a few times


def run_chain(design: Design, settings: HybridSettings, number: int) -> tuple[HybridChain, Arrays]:
    """Run the first `settings.iterations` sweeps of chain `number`, and return
    it with their tally.
    """
    rng = np.random.default_rng(seed_from("hybrid chain", settings.seed, number))
    state = first_state(rng, design)
    for _ in range(settings.burn_in):
        sweep(rng, design, state)
    return _run_on(design, state, rng, settings.iterations - settings.burn_in, share=1)


def run_until_agreed(
    design: Design,
    settings: HybridSettings,
    started: Iterable[tuple[HybridChain, Arrays]],
    cores: int | None,
    progress: bool | None = None,
) -> tuple[list[HybridChain], Arrays, float]:
    """Lengthen the chains by half while they disagree and may. Returns the worst R-hat too."""
    tally = recording.empty_tally(design)
    chains = _pooled(started, tally)
    while (worst := worst_r_hat(chains)) > AGREEMENT or expected_overlap(chains) < OVERLAP:
        kept = chains[0].kept
        if (more := min(kept // 2, settings.max_iterations - settings.burn_in - kept)) < 1:
            break
        tasks = [(design, chain.state, chain.rng, more, more / (kept + more)) for chain in chains]
        label = f"R-hat {worst:.2f}, sampling on"
        later = _pooled(each_result(_run_on, tasks, cores, label, progress), tally)
        chains = list(map(_joined, chains, later))
    return chains, tally, worst


def worst_r_hat(chains: Sequence[HybridChain]) -> float:
    """Return the worst R-hat over the traces, and over the time average of every single
    coefficient.

    The coefficients are too many to trace, so theirs is the classic R-hat, from running moments.
    """
    traces = stacked([chain.traces for chain in chains]).values()
    # The two middle draws are equally far from the median. Shortened, they tie exactly, so that
    # R-hat does not depend on how a processor rounds their last digits.
    shortened = (trace.astype(np.float32).astype(float) for trace in traces)
    # A quantity that never moves has no R-hat and needs none.
    with np.errstate(invalid="ignore", divide="ignore"):
        values = [np.ravel(r_hat(trace)) for trace in shortened]
    if len(chains) > 1:
        means, squares = np.stack([chain.moments for chain in chains], axis=1)
        within = (squares - means**2).mean(axis=0)
        values.append(np.sqrt(1 + means.var(axis=0, ddof=1) / within).ravel())
    return float(np.nanmax(np.concatenate(values)))


def expected_overlap(chains: Sequence[HybridChain]) -> float:
    """Return the Jaccard index of two seeds' connections at the default
    threshold, from the chains.
    """
    if len(chains) == 1:
        return 1.0
    between_series = ~np.eye(len(chains[0].signs), dtype=bool)
    chances = np.array([chain.signs[between_series].max(axis=1) for chain in chains])
    margins = chances.mean(axis=0) - HybridSettings.threshold
    found = special.ndtr(margins / (chances.std(axis=0, ddof=1) / np.sqrt(len(chains)) + 1e-9))
    # One connection that both seeds find is added, so that an empty network counts as agreed.
    both, either = (found**2).sum(), (2 * found - found**2).sum()
    return float((both + margins.shape[1]) / (either + margins.shape[1]))


def stacked(records: Sequence[dict]) -> Arrays:
    return {name: np.array([record[name] for record in records]) for name in records[0]}


def _run_on(
    design: Design, state: State, rng: np.random.Generator, sweeps: int, share: float
) -> tuple[HybridChain, Arrays]:
    """Run a chain for more sweeps, and return that stretch with its tally.

    `share` is that of the chain's kept sweeps which these will be.
    """
    tally, probed = recording.empty_tally(design), recording.probes(design)
    stored = set(_spaced(sweeps, max(round(share * _whole_draws(state)), 1)))
    traces, draws = [], []
    for left in reversed(range(sweeps)):
        deviance = sweep(rng, design, state)
        if not np.isfinite(deviance):
            raise NumericalError("the hybrid model's chain broke down: its deviance is not finite")
        if left % _THINNING == 0:
            traces.append(recording.record(tally, design, state, probed) | {"deviance": deviance})
        if left in stored:
            draws.append(recording.whole_draw(design, state))
    signs = tally["signs"][..., _spaced(design.y.shape[1], _TIMES)]
    means = (sums / tally["draws"] for sums in (tally["average"], signs))
    return HybridChain(state, rng, sweeps, stacked(traces), stacked(draws), *means), tally


def _whole_draws(state: State) -> int:
    return int(np.clip(_STORED_COEFFICIENTS // state.kind.size, *_WHOLE_DRAWS))


def _spaced(length: int, count: int) -> np.ndarray:
    return np.linspace(0, length, min(count, length), endpoint=False).astype(int)


def _pooled(results: Iterable[tuple[HybridChain, Arrays]], tally: Arrays) -> list[HybridChain]:
    """Add each chain's tally to `tally` as it comes: together they would not fit a small memory."""
    chains = []
    for chain, sums in results:
        chains.append(chain)
        for name in tally:
            tally[name] += sums.pop(name)
    return chains


def _joined(first: HybridChain, second: HybridChain) -> HybridChain:
    """Join two stretches of a chain.

    The first's whole draws are thinned to be as far apart as the second's.
    """
    room = _whole_draws(first.state) - len(second.draws["tail"])
    thinned = _spaced(len(first.draws["tail"]), room)
    traces, draws = (
        {name: np.concatenate([early[name][rows], late[name]]) for name in early}
        for early, late, rows in (
            (first.traces, second.traces, slice(None)),
            (first.draws, second.draws, thinned),
        )
    )
    weights = [len(stretch.traces["deviance"]) for stretch in (first, second)]
    moments = np.average([first.moments, second.moments], 0, weights)
    signs = np.average([first.signs, second.signs], 0, weights).astype(np.float32)
    kept = first.kept + second.kept
    return HybridChain(second.state, second.rng, kept, traces, draws, moments, signs)
