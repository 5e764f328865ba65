"""The hybrid analysis of one table, from raw numbers to a result."""

from collections.abc import Iterable
from dataclasses import asdict, fields
from typing import Any

import numpy as np
import xarray as xr
from scipy import ndimage

from tvp_core.errors import InputError
from tvp_tvar.hybrid.findings import LEVEL, warnings_for
from tvp_tvar.hybrid.lagged.chains import HybridChain, run_chain, run_until_agreed, stacked
from tvp_tvar.hybrid.lagged.change_test import ChangeTest, run_change_test
from tvp_tvar.hybrid.lagged.recording import Arrays
from tvp_tvar.hybrid.preparation import Run, prepare
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.hybrid.settings import HybridSettings
from tvp_tvar.shared.parallel import each_result
from tvp_tvar.shared.result import network_dataset

# A stretch of change must pass the threshold somewhere, and lasts while it is this probable.
_LIKELY = 0.9
_PAIR = ("receiver", "sender")
_ENTRY = ("receiver", "lag", "sender")
_DRAW_DIMS = {
    "steady": _ENTRY,
    "walk": _ENTRY,
    "walk_kind": _ENTRY,
    "response": ("receiver", "component"),
    "omega": _PAIR,
}


def analyse(
    y: Any,
    lags: int = 4,
    seed: int = 1,
    drift_period: float | None = 64,
    test_change: bool = True,
    *,
    censor: Any = None,
    regressors: Any = None,
    cores: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Analysis:
    """Which connections a run has, whether they change, and when: our extension of the paper.

    `y` is a raw time-by-series array or DataFrame. Drift slower than `drift_period` scans is
    removed, unless that is None. `censor` is True for each scan to leave out, and `regressors` is
    a table of task or nuisance signals with a row for each scan. `options` are `chains`,
    `iterations`, `burn_in`, `max_iterations`, `threshold` and `surrogates`; see docs/hybrid.md.
    """
    known = [setting.name for setting in fields(HybridSettings)]
    for name in sorted(options.keys() - set(known)):
        raise InputError(f"unknown setting {name!r}; the settings are {', '.join(known)}")
    settings = HybridSettings(
        lags=lags, seed=seed, drift_period=drift_period, test_change=test_change, **options
    )
    run = prepare(y, settings, censor, regressors)
    test = run_change_test(run, settings, cores, progress) if test_change else None
    tasks = [(run.design, settings, number) for number in range(1, settings.chains + 1)]
    started = each_result(run_chain, tasks, cores, "sampling", progress)
    return finish(run, settings, started, test, cores, progress)


def finish(
    run: Run,
    settings: HybridSettings,
    started: Iterable[tuple[HybridChain, Arrays]],
    test: ChangeTest | None,
    cores: int | None = None,
    progress: bool | None = None,
) -> Analysis:
    """Run the started chains on until they agree, and label what they found."""
    chains, tally, r_hat = run_until_agreed(run.design, settings, started, cores, progress)
    probability = _probability(tally, "signs")
    network = network_dataset(
        run.names,
        mean=_mean_path(tally),
        probability=probability,
        connected=probability > settings.threshold,
    )
    traces = stacked([chain.traces for chain in chains])
    return Analysis(
        network=network,
        lasting=_lasting(tally, network, settings.threshold),
        changes=_changes(tally, network, run, settings.threshold, test),
        data=_data(run, tally),
        posterior=_posterior(chains, network, run),
        traces=xr.Dataset(
            {name: (("chain", "draw", "probe")[: v.ndim], v) for name, v in traces.items()}
        ),
        change_size=float(traces["change_size"].mean()),
        change_test=asdict(test) if test else None,
        r_hat=r_hat,
        iterations=settings.burn_in + chains[0].kept,
        settings=asdict(settings),
        warnings=warnings_for(run, settings, r_hat, int(tally["draws"])),
    )


def _by_lag(values: np.ndarray) -> np.ndarray:
    """From (receiver, column, ...) to (..., lag, receiver, sender)."""
    split = values.reshape(len(values), -1, len(values), *values.shape[2:])
    return np.moveaxis(split, (0, 1, 2), (-2, -3, -1))


def _mean_path(tally: Arrays) -> np.ndarray:
    total = _by_lag(tally["departure"]) + _by_lag(tally["average"][0])
    return np.divide(total, tally["draws"], out=total)


def _probability(tally: Arrays, name: str) -> np.ndarray:
    """(time, receiver, sender): of the likelier sign; 0 from a series to itself."""
    counts = tally[name].max(axis=2).transpose(2, 0, 1)
    return counts / tally["draws"] * (1 - np.eye(counts.shape[1]))


def _lasting(tally: Arrays, network: xr.Dataset, threshold: float) -> xr.Dataset:
    mean, square = map(_by_lag, tally["average"] / tally["draws"])
    probability = _probability(tally, "average_signs")[0]
    return xr.Dataset(
        {
            "mean": (("lag", *_PAIR), mean),
            "sd": (("lag", *_PAIR), np.sqrt(np.maximum(square - mean**2, 0))),
            "probability": (_PAIR, probability),
            "connected": (_PAIR, probability > threshold),
        },
        network.drop_dims("time").coords,
    )


def _changes(
    tally: Arrays, network: xr.Dataset, run: Run, threshold: float, test: ChangeTest | None
) -> xr.Dataset:
    probability = _probability(tally, "departure_signs")
    above, below = tally["departure_signs"].transpose(2, 3, 0, 1)
    # Where the run as a whole shows no change, no single connection is said to.
    sure = (probability > threshold) & (test is None or test.p <= LEVEL)
    found = ndimage.binary_propagation(sure, np.ones((3, 1, 1)), sure | (probability > _LIKELY))
    size = np.sqrt(tally["squared_change"] / tally["draws"])
    return xr.Dataset(
        {
            "size": ("time", np.where(run.design.usable, size, np.nan)),
            "probability": (("time", *_PAIR), probability),
            "direction": (("time", *_PAIR), (np.sign(above - below) * found).astype(np.int8)),
        },
        network.drop_dims("lag").coords,
    )


def _data(run: Run, tally: Arrays) -> xr.Dataset:
    n_series, count = len(run.names), len(run.regressor_names)
    effects = tally["effects"] / tally["draws"]
    effects = effects.reshape(n_series, effects.shape[1] // max(count, 1), count)
    return xr.Dataset(
        {
            "standardised": (
                ("scan", "series"),
                np.where(run.censored[:, None], np.nan, run.series),
            ),
            "drift": (("scan", "series"), run.drift),
            "scale": ("series", run.scale),
            "censored": ("scan", run.censored),
            "usable": ("scan", np.pad(run.design.usable, (run.design.lags, 0))),
            "regressors": (("scan", "regressor"), run.regressors),
            "effects": (("series", "delay", "regressor"), effects),
        },
        {
            "scan": np.arange(1, len(run.series) + 1),
            "series": run.names,
            "regressor": np.array(run.regressor_names, str),
            "delay": np.arange(effects.shape[1]),
        },
    )


def _posterior(chains: list[HybridChain], network: xr.Dataset, run: Run) -> xr.Dataset:
    variables: dict[str, Any] = {
        "error_sd": ("receiver", run.design.error_sd),
        "loadings": (("component", "sender"), run.design.loadings),
    }
    for name, values in stacked([chain.draws for chain in chains]).items():
        dims = ("chain", "draw", *_DRAW_DIMS.get(name, ()))
        if "lag" in dims:
            values = values.reshape(*values.shape[:-1], -1, len(run.names))
        variables[name] = (dims, values)
    numbers = {dim: np.arange(size) for dim, size in zip(dims[:2], values.shape, strict=False)}
    return xr.Dataset(variables, {**network.drop_dims("time").coords, **numbers})
