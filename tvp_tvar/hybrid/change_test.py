"""Is the size of change more than a run without change would show?

A surrogate runs the fitted network, held at its time average, on the run's own residuals, each
scan's multiplied by one random sign (a wild bootstrap). It keeps the errors' correlation, outliers
and changing variance, and any change in own lags. It is then prepared and fitted like the data.
"""

from dataclasses import dataclass

import numpy as np
from joblib import cpu_count

from tvp_core.settings import seed_from
from tvp_core.simulation import spectral_radius
from tvp_tvar.analysis.parallel import each_result, run_tasks
from tvp_tvar.analysis.surrogates import LARGEST_ROOT
from tvp_tvar.hybrid.model import Design, State
from tvp_tvar.hybrid.preparation import Run, prepare
from tvp_tvar.hybrid.recording import Coefficients, squared_change
from tvp_tvar.hybrid.sampler import first_state, sweep
from tvp_tvar.hybrid.settings import HybridSettings

# One short chain measures the data and each surrogate alike, so its noise costs power, not level.
_BURN_IN, _KEPT = 100, 200
# Once this many surrogates have reached the data's size, more cannot make p small.
_ENOUGH = 4


@dataclass(frozen=True)
class ChangeTest:
    p: float
    size: float  # of the data, from the short chain
    surrogates: list[float]


def run_change_test(
    run: Run, settings: HybridSettings, cores: int | None = None, progress: bool | None = None
) -> ChangeTest:
    """The sequential Monte Carlo test of Besag and Clifford (1991), whose p is exact."""
    size, state = run_tasks(_measure, [(run.design, settings, 0)], progress=False)[0]
    sizes: list[float] = []
    while len(sizes) < settings.surrogates:
        missing = _ENOUGH - sum(value >= size for value in sizes)
        last = min(len(sizes) + max(missing, cores or cpu_count()), settings.surrogates)
        tasks = [(run, state, settings, number) for number in range(len(sizes) + 1, last + 1)]
        label = f"change test, {len(sizes)} of at most {settings.surrogates} surrogates"
        sizes += each_result(_measure_surrogate, tasks, cores, label, progress)
        reached = np.flatnonzero(np.array(sizes) >= size)
        if len(reached) >= _ENOUGH:
            # Spare cores may have run past the stopping point, which must not change the result.
            sizes = sizes[: reached[_ENOUGH - 1] + 1]
            return ChangeTest(_ENOUGH / len(sizes), size, sizes)
    return ChangeTest((len(reached) + 1) / (len(sizes) + 1), size, sizes)


def surrogate(rng: np.random.Generator, run: Run, state: State) -> np.ndarray:
    """(rows, N): series whose connections do not change."""
    design, draw = run.design, Coefficients.of(run.design, state)
    (n_series, n_times), lags = design.y.shape, design.lags
    own = design.own[draw.receivers, draw.columns]
    own_change = np.zeros((n_times, lags, n_series))
    own_change[:, draw.columns[own] // n_series, draw.receivers[own]] = draw.walks[own].T
    from_regressors = (state.effects(design) @ design.z).T
    from_own_change = (own_change * design.x.T.reshape(own_change.shape)).sum(axis=1)
    residuals = (design.y - draw.average @ design.x).T - from_regressors - from_own_change
    lost = ~design.usable
    residuals[lost] = rng.choice(residuals[design.usable], lost.sum())

    average = _stable(draw.average)
    y = np.vstack([run.series[:lags], residuals * rng.choice([-1, 1], (n_times, 1))])
    y[lags:] += from_regressors
    for t in range(n_times):
        past = y[t : t + lags][::-1]
        y[t + lags] += average @ past.ravel() + (own_change[t] * past).sum(axis=0)
    return y


def _stable(coefficients: np.ndarray) -> np.ndarray:
    n_series = len(coefficients)
    by_lag = coefficients.reshape(n_series, -1, n_series)
    radius = spectral_radius(by_lag.transpose(1, 0, 2)[None]).max()
    shrinkage = min(1, LARGEST_ROOT / radius) ** np.arange(1, by_lag.shape[1] + 1)
    return (by_lag * shrinkage[:, None]).reshape(coefficients.shape)


def _measure_surrogate(run: Run, state: State, settings: HybridSettings, number: int) -> float:
    y = surrogate(np.random.default_rng(seed_from("surrogate", settings.seed, number)), run, state)
    return _measure(prepare(y, settings, run.censored, run.regressors).design, settings, number)[0]


def _measure(design: Design, settings: HybridSettings, number: int) -> tuple[float, State]:
    """The size of change from a short chain, and that chain's last draw.

    It is the root mean square over all series, or half that of the series where it is largest if
    that is more: one changing connection must not be lost among many steady ones.
    """
    rng = np.random.default_rng(seed_from("change test", settings.seed, number))
    state, squares = first_state(rng, design), []
    burn_in = min(_BURN_IN, settings.burn_in)
    for index in range(-burn_in, min(_KEPT, settings.iterations - settings.burn_in)):
        sweep(rng, design, state)
        if index >= 0 and index % 4 == 3:
            squares.append(
                squared_change(design, state, Coefficients.of(design, state)).sum(axis=1)
            )
    by_series = np.mean(squares, axis=0) / design.usable.sum()
    return float(np.sqrt(max(by_series.mean(), by_series.max() / 4))), state
