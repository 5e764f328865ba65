"""Is the size of change more than surrogates show, which are prepared and fitted like the run?"""

from dataclasses import dataclass

import numpy as np
from joblib import cpu_count

from tvp_core.settings import seed_from
from tvp_tvar.hybrid.lagged.model import Design, State
from tvp_tvar.hybrid.lagged.recording import Coefficients, squared_change
from tvp_tvar.hybrid.lagged.sampler import first_state, sweep
from tvp_tvar.hybrid.lagged.surrogates import SteadyModel, steady_model
from tvp_tvar.hybrid.preparation import Run
from tvp_tvar.hybrid.settings import HybridSettings
from tvp_tvar.shared.parallel import each_result, run_tasks

# One short chain measures the data and each surrogate alike, so its noise costs power, not level.
_BURN_IN, _KEPT = 50, 100
# Steady real runs score a little above their surrogates, which would double the false alarms.
ALLOWANCE = 1.1


@dataclass(frozen=True)
class ChangeTest:
    p: float
    size: float  # of the data, from the short chain
    surrogates: list[float]


def run_change_test(
    run: Run,
    settings: HybridSettings,
    cores: int | None = None,
    progress: bool | None = None,
    enough: int = 4,
) -> ChangeTest:
    """Test for change by the sequential Monte Carlo test of Besag and Clifford (1991).

    It stops once `enough` surrogates have reached the data's size, as more cannot make p small.
    """
    size, steady = run_tasks(_measure_run, [(run, settings)], progress=False)[0]
    sizes: list[float] = []
    bar = size / ALLOWANCE
    while len(sizes) < settings.surrogates:
        missing = enough - sum(value >= bar for value in sizes)
        last = min(len(sizes) + max(missing, cores or cpu_count()), settings.surrogates)
        tasks = [(run, steady, settings, number) for number in range(len(sizes) + 1, last + 1)]
        label = f"change test, {len(sizes)} of at most {settings.surrogates} surrogates"
        sizes += each_result(_measure_surrogate, tasks, cores, label, progress)
        reached = np.flatnonzero(np.array(sizes) >= bar)
        if len(reached) >= enough:
            # Spare cores may have run past the stopping point, which must not change the result.
            sizes = sizes[: reached[enough - 1] + 1]
            return ChangeTest(enough / len(sizes), size, sizes)
    return ChangeTest((len(reached) + 1) / (len(sizes) + 1), size, sizes)


def _measure_run(run: Run, settings: HybridSettings) -> tuple[float, SteadyModel]:
    size, state = _measure(run.design, settings, 0)
    rng = np.random.default_rng(seed_from("surrogate", settings.seed, 0))
    return size, steady_model(rng, run, state, settings.drift_period)


def _measure_surrogate(
    run: Run, steady: SteadyModel, settings: HybridSettings, number: int
) -> float:
    y = steady.simulate(np.random.default_rng(seed_from("surrogate", settings.seed, number)))
    return _measure(run.design_of(y), settings, number)[0]


def _measure(design: Design, settings: HybridSettings, number: int) -> tuple[float, State]:
    """Return the size of change from a short chain, and that chain's last draw.

    It is the root mean square over all series, or half that of the series where it is largest if
    that is more: one changing connection must not be lost among many steady ones.
    """
    rng = np.random.default_rng(seed_from("change test", settings.seed, number))
    state, squares = first_state(rng, design), []
    burn_in = min(_BURN_IN, settings.burn_in)
    for index in range(-burn_in, min(_KEPT, settings.iterations - settings.burn_in)):
        sweep(rng, design, state, brief=True)
        if index >= 0 and index % 2:
            squares.append(
                squared_change(design, state, Coefficients.of(design, state)).sum(axis=1)
            )
    by_series = np.mean(squares, axis=0) / design.usable.sum()
    return float(np.sqrt(max(by_series.mean(), by_series.max() / 4))), state
