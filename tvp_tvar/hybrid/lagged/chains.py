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
AGREEMENT, OVERLAP = 1.03, 0.92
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


def run_chain(design: Design, settings: HybridSettings, number: int) -> tuple[HybridChain, Arrays]:
    """The first `settings.iterations` sweeps of chain `number`, and their tally."""
    rng = np.random.default_rng(seed_from("hybrid chain", settings.seed, number))
    state = first_state(rng, design)
    for _ in range(settings.burn_in):
        sweep(rng, design, state)
    return _run_on(design, state, rng, settings.iterations - settings.burn_in)


def run_until_agreed(
    design: Design,
    settings: HybridSettings,
    started: Iterable[tuple[HybridChain, Arrays]],
    cores: int | None,
    progress: bool | None = None,
) -> tuple[list[HybridChain], Arrays, float]:
    """Double the chains while they disagree and the budget allows. Returns the worst R-hat too."""
    tally = recording.empty_tally(design)
    chains = _pooled(started, tally)
    while (worst := worst_r_hat(chains)) > AGREEMENT or expected_overlap(tally) < OVERLAP:
        if settings.burn_in + 2 * chains[0].kept > settings.max_iterations:
            break
        tasks = [(design, chain.state, chain.rng, chain.kept) for chain in chains]
        label = f"R-hat {worst:.2f}, sampling on"
        later = _pooled(each_result(_run_on, tasks, cores, label, progress), tally)
        chains = list(map(_joined, chains, later))
    return chains, tally, worst


def worst_r_hat(chains: Sequence[HybridChain]) -> float:
    """Over the traces, and over the time average of every single coefficient.

    The coefficients are too many to trace, so theirs is the classic R-hat, from running moments.
    """
    traces = stacked([chain.traces for chain in chains]).values()
    # A quantity that never moves has no R-hat and needs none.
    with np.errstate(invalid="ignore", divide="ignore"):
        values = [np.ravel(r_hat(trace)) for trace in traces]
    if len(chains) > 1:
        means, squares = np.stack([chain.moments for chain in chains], axis=1)
        within = (squares - means**2).mean(axis=0)
        values.append(np.sqrt(1 + means.var(axis=0, ddof=1) / within).ravel())
    return float(np.nanmax(np.concatenate(values)))


def expected_overlap(tally: Arrays) -> float:
    """The Jaccard index of two seeds' connections at the default threshold, from binomial error.

    Every second tallied draw is counted as independent, which is about right for coefficients.
    """
    threshold, draws = HybridSettings.threshold, tally["draws"]
    between_series = ~np.eye(len(tally["signs"]), dtype=bool)
    margins = tally["signs"][..., ::8].max(axis=2)[between_series] / draws - threshold
    found = special.ndtr(margins / np.sqrt(2 * threshold * (1 - threshold) / draws))
    # One connection that both seeds find is added, so that an empty network counts as agreed.
    both, either = (found**2).sum(), (2 * found - found**2).sum()
    return float((both + margins.shape[1]) / (either + margins.shape[1]))


def stacked(records: Sequence[dict]) -> Arrays:
    return {name: np.array([record[name] for record in records]) for name in records[0]}


def _run_on(
    design: Design, state: State, rng: np.random.Generator, sweeps: int
) -> tuple[HybridChain, Arrays]:
    tally, probed = recording.empty_tally(design), recording.probes(design)
    n_whole = int(np.clip(_STORED_COEFFICIENTS // state.kind.size, *_WHOLE_DRAWS))
    stored = _spaced(sweeps, n_whole)
    traces, draws = [], []
    for index in range(sweeps):
        deviance = sweep(rng, design, state)
        if not np.isfinite(deviance):
            raise NumericalError("the hybrid model's chain broke down: its deviance is not finite")
        # Neighbouring draws are alike, so tallying every one would cost time and add little.
        if index % 2:
            traces.append(recording.record(tally, design, state, probed) | {"deviance": deviance})
        if index in stored:
            draws.append(recording.whole_draw(design, state))
    moments = tally["average"] / tally["draws"]
    return HybridChain(state, rng, sweeps, stacked(traces), stacked(draws), moments), tally


def _spaced(sweeps: int, count: int) -> set[int]:
    return set(np.linspace(0, sweeps, min(count, sweeps), endpoint=False).astype(int).tolist())


def _pooled(results: Iterable[tuple[HybridChain, Arrays]], tally: Arrays) -> list[HybridChain]:
    """Add each chain's tally to `tally` as it comes: together they would not fit a small memory."""
    chains = []
    for chain, sums in results:
        chains.append(chain)
        for name in tally:
            tally[name] += sums.pop(name)
    return chains


def _joined(first: HybridChain, second: HybridChain) -> HybridChain:
    """Two halves of equal length, with their whole draws thinned to the size of one."""
    traces, draws = (
        {name: np.concatenate([early[name], late[name]])[::step].copy() for name in early}
        for early, late, step in ((first.traces, second.traces, 1), (first.draws, second.draws, 2))
    )
    moments = (first.moments + second.moments) / 2
    return HybridChain(second.state, second.rng, 2 * first.kept, traces, draws, moments)
