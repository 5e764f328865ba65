"""Fitting one model to one table of series."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from tvp_core.connectivity import Connectivity
from tvp_core.errors import InputError
from tvp_core.forecasting import Forecast, simulate_forecast
from tvp_core.kernels.lanes import WIDTH
from tvp_core.recording import Keep
from tvp_core.running import run_chains
from tvp_core.settings import Settings, require_whole
from tvp_core.validation import check_series, warn_about_scale

_DEFAULT_KEEP = Keep()


@dataclass(frozen=True, eq=False)
class Fit:
    """One chain of one model, as `fit` returns it.

    Attributes
    ----------
    dic, p_d : dict
        The three DICs, under "c1", "c2" and "marginal", and their penalties. Lower DICs are better.
    settings, seed, names, series
        What was fitted. An array's series are named y1, y2, and so on.
    draws, traces : dict of arrays
        Up to 200 draws of the parameters, and 1,000 of the deviance and of `trace_labels`' entries.
    """

    dic: dict[str, float]
    p_d: dict[str, float]
    settings: Settings
    seed: int
    names: list[str] = field(repr=False)
    series: np.ndarray = field(repr=False)
    traces: dict[str, np.ndarray] = field(repr=False)
    trace_labels: dict[str, list[str]] = field(repr=False)
    draws: dict[str, np.ndarray] = field(repr=False)
    recorded_connectivity: Connectivity | None = field(repr=False)

    def connectivity(self, delta: float = 0.01, draws: int = 3000) -> Connectivity:
        """Return the coefficients and Granger probabilities at each time, from up to `draws` draws.

        `delta` is the smallest size of a coefficient that counts. Paths are too large to store, so
        this runs the same chain again from its seed: keep what it returns.
        """
        require_whole("draws", draws, least=1)
        keep = Keep(trace_points=0, parameter_draws=0, connectivity_draws=draws, deltas=(delta,))
        sweeps = _with_progress(self.settings)
        _, recorder = run_chains(self.series[..., None], self.settings, [self.seed], keep, sweeps)
        return recorder.connectivity[0]

    def forecast(self, steps: int = 1, level: float = 0.9) -> Forecast:
        """Return the next `steps` rows, with central intervals that hold them with probability
        `level`.

        It has `mean`, `median`, `lower` and `upper`, each (steps, series), and unpacks as `mean,
        lower, upper`. Far ahead a few explosive paths can rule the mean; a warning then says so.
        """
        config = self.settings.config
        return simulate_forecast(self.draws, self.series, config, self.seed, steps, level)


def fit(
    y: Any,
    lags: int = 4,
    config: str = "response",
    rank: int = 6,
    iterations: int = 10_000,
    burn_in: int = 1_000,
    sigma2: float = 0.1,
    seed: int = 1,
    **options: Any,
) -> Fit:
    """Sample one chain of one of the paper's models. `tvp_tvar.select_model` compares several.

    Parameters
    ----------
    y : array or DataFrame
        A row for each time and a column for each series. It is used as given, so standardise it.
    lags : int
        How many past rows predict each row.
    config : str
        What varies in time: how strongly series receive ("response") or send ("predictor"), at
        which lags ("temporal"), or nothing ("static").
    rank : int
        How many patterns of senders and receivers the model has.
    iterations, burn_in, seed : int
        The chain's sweeps, how many of them are discarded at its start, and its seed.
    sigma2 : float
        The prior variance of the loadings, of which the coefficients are products.
    **options
        Further priors: `nu` (series + 3) and `omega_scale` (1) for the errors' covariance,
        `q_shape` and `q_scale` (0.01) for the random walk's variances, and `first_state_scale` (1),
        which widens the walk's start. `own_lags=True` gives each series a term for its own past,
        with the prior variance `own_sigma2` (0.25). `scheme="plain"` is the paper's sampler,
        `state_draw` is "auto", "joint" or "blocked", and `marginal_draws` serve the marginal DIC.

    Returns
    -------
    Fit

    Examples
    --------
    >>> table = tvp_core.read_table("resources/nitime/fmri_timeseries.csv").iloc[:, 3:9]
    >>> fit = tvp_core.fit((table - table.mean()) / table.std(), lags=2, rank=3, iterations=3000)
    >>> links = fit.connectivity().signed_probability() > 0.999  # [t, receiver, sender]
    """
    known = [setting.name for setting in fields(Settings)]
    for name in options:
        if name not in known:
            raise InputError(f"unknown setting {name!r}; the settings are {', '.join(known)}, seed")
    settings = Settings(lags, config, rank, iterations, burn_in, sigma2, **options)
    warn_about_scale(*check_series(y, lags), settings.omega_scale)
    return _fit_together([y], settings, [seed], _DEFAULT_KEEP, _with_progress(settings))[0]


def fit_chain(y: Any, settings: Settings, seed: int, keep: Keep = _DEFAULT_KEEP) -> Fit:
    """Sample one chain as `fit` does, but silently and with a choice of what to keep."""
    return _fit_together([y], settings, [seed], keep, range(settings.iterations))[0]


def fit_lanes(
    ys: Sequence[Any], settings: Settings, seeds: Sequence[int], keep: Keep = _DEFAULT_KEEP
) -> list[Fit]:
    """Sample one chain for each table and seed, eight at a time, which is fast for a few series.

    The tables must be of one shape. A chain's numbers do not depend on its neighbours.
    """
    if len(ys) != len(seeds) or len({np.shape(y) for y in ys}) > 1:
        raise InputError("chains in lanes need one seed for each table, and tables of one shape")
    fits = []
    for first in range(0, len(ys), WIDTH):
        filled = [min(first + lane, len(ys) - 1) for lane in range(WIDTH)]
        tables, lane_seeds = [ys[i] for i in filled], [seeds[i] for i in filled]
        fits += _fit_together(tables, settings, lane_seeds, keep, range(settings.iterations))
    return fits[: len(ys)]


def _fit_together(
    ys: Sequence[Any], settings: Settings, seeds: Sequence[int], keep: Keep, sweeps: Iterable[int]
) -> list[Fit]:
    for seed in seeds:
        require_whole("seed", seed, least=0)
    tables = [check_series(y, settings.lags) for y in ys]
    stacked = np.stack([series for series, _ in tables], axis=-1)
    criteria, recorder = run_chains(stacked, settings, seeds, keep, sweeps)
    return [
        Fit(
            dic={name: float(dic[chain]) for name, (dic, _) in criteria.items()},
            p_d={name: float(p_d[chain]) for name, (_, p_d) in criteria.items()},
            settings=settings,
            seed=seeds[chain],
            names=names,
            series=series,
            traces=recorder.traces(chain),
            trace_labels=recorder.trace_labels(),
            draws=recorder.draws(chain),
            recorded_connectivity=recorder.connectivity[chain] if recorder.connectivity else None,
        )
        for chain, (series, names) in enumerate(tables)
    ]


def _with_progress(settings: Settings) -> Iterable[int]:
    """Yield the sweeps, with a bar once they have taken a second, on a terminal only."""
    from tqdm import trange

    label = f"{settings.config}, rank {settings.rank}"
    yield from trange(
        settings.iterations, desc=label, unit="sweep", delay=1, disable=None, leave=False
    )
