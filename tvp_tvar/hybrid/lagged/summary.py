"""From chains to the lagged fields of a result."""

from dataclasses import asdict
from typing import Any

import numpy as np
import xarray as xr
from scipy import ndimage

from tvp_tvar.hybrid.findings import RHAT_LIMIT
from tvp_tvar.hybrid.lagged.chains import HybridChain, run_chain, run_until_agreed, stacked
from tvp_tvar.hybrid.lagged.change_test import ChangeTest, run_change_test
from tvp_tvar.hybrid.lagged.recording import Arrays
from tvp_tvar.hybrid.preparation import Run
from tvp_tvar.hybrid.settings import HybridSettings
from tvp_tvar.shared.conventions import LEVEL, PAIR
from tvp_tvar.shared.parallel import each_result
from tvp_tvar.shared.result import network_dataset

# A stretch of change must pass the threshold somewhere, and lasts while it is this probable.
_LIKELY = 0.9
_ENTRY = ("receiver", "lag", "sender")
_DRAW_DIMS = {
    "steady": _ENTRY,
    "walk": _ENTRY,
    "walk_kind": _ENTRY,
    "response": ("receiver", "component"),
    "omega": PAIR,
}


def fit_lags(
    run: Run, settings: HybridSettings, cores: int | None, progress: bool | None
) -> dict[str, Any]:
    """Test for change, sample until the chains agree, and `summarise`."""
    test = run_change_test(run, settings, cores, progress) if settings.test_change else None
    tasks = [(run.design, settings, number) for number in range(1, settings.chains + 1)]
    started = each_result(run_chain, tasks, cores, "sampling", progress)
    chains, tally, r_hat = run_until_agreed(run.design, settings, started, cores, progress)
    return summarise(run, settings, chains, tally, r_hat, test)


def summarise(
    run: Run,
    settings: HybridSettings,
    chains: list[HybridChain],
    tally: Arrays,
    r_hat: float,
    test: ChangeTest | None,
) -> dict[str, Any]:
    """Return the lagged fields of an `Analysis`, their `warnings`, and the
    regressors' `effects`.
    """
    probability, on_average = np.split(_probability(tally, "signs"), [-1])
    network = network_dataset(
        run.names,
        mean=_mean_path(tally),
        probability=probability,
        connected=probability > settings.threshold,
    )
    traces = stacked([chain.traces for chain in chains])
    return {
        "network": network,
        "lasting": _lasting(tally, on_average[0], network, settings.threshold),
        "changes": _changes(tally, network, run, settings.threshold, test),
        "posterior": _posterior(chains, network, run),
        "traces": xr.Dataset(
            {name: (("chain", "draw", "probe")[: v.ndim], v) for name, v in traces.items()}
        ),
        "change_size": float(traces["change_size"].mean()),
        "change_test": asdict(test) if test else None,
        "r_hat": r_hat,
        "iterations": settings.burn_in + chains[0].kept,
        "warnings": _warnings(settings, r_hat, chains[0].kept),
        "effects": tally["effects"] / tally["draws"],
    }


def _warnings(settings: HybridSettings, r_hat: float, kept: int) -> list[str]:
    """Return the warnings about the sampling, the gravest first, each with what to do."""
    needed, draws = round(10 / (1 - settings.threshold)), settings.chains * kept
    checks = [
        (
            not r_hat <= RHAT_LIMIT,
            f"The chains still disagree (R-hat {r_hat:.2f}, where 1 is agreement), so connections "
            "near the threshold may differ under another seed. Raise `max_iterations` to "
            f"{4 * (settings.burn_in + kept)}: the chains stop as soon as they agree.",
        ),
        (
            settings.chains == 1,
            "One chain cannot show that others would agree with it. Raise `chains`.",
        ),
        (
            draws < needed,
            f"A threshold of {settings.threshold:g} needs {needed} draws, and there are {draws}. "
            "Raise `iterations`.",
        ),
        (
            settings.test_change and 1 / (settings.surrogates + 1) > LEVEL,
            f"With {settings.surrogates} surrogates the change test cannot reach p = {LEVEL}. "
            "Raise `surrogates` to 19 or more.",
        ),
    ]
    return [text for applies, text in checks if applies]


def _by_lag(values: np.ndarray) -> np.ndarray:
    """Rearrange values from (receiver, column, ...) to (..., lag, receiver, sender)."""
    split = values.reshape(len(values), -1, len(values), *values.shape[2:])
    return np.moveaxis(split, (0, 1, 2), (-2, -3, -1))


def _mean_path(tally: Arrays) -> np.ndarray:
    total = _by_lag(tally["departure"]) + _by_lag(tally["average"][0])
    return np.divide(total, tally["draws"], out=total)


def _probability(tally: Arrays, name: str) -> np.ndarray:
    """Return the (time, receiver, sender) probability of the likelier sign, which is 0 from a
    series to itself.
    """
    counts = tally[name].max(axis=2).transpose(2, 0, 1)
    return np.minimum(counts / tally["draws"], 1) * (1 - np.eye(counts.shape[1]))


def _lasting(
    tally: Arrays, probability: np.ndarray, network: xr.Dataset, threshold: float
) -> xr.Dataset:
    mean, square = map(_by_lag, tally["average"] / tally["draws"])
    return xr.Dataset(
        {
            "mean": (("lag", *PAIR), mean),
            "sd": (("lag", *PAIR), np.sqrt(np.maximum(square - mean**2, 0))),
            "probability": (PAIR, probability),
            "connected": (PAIR, probability > threshold),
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
            "probability": (("time", *PAIR), probability),
            "direction": (("time", *PAIR), (np.sign(above - below) * found).astype(np.int8)),
        },
        network.drop_dims("lag").coords,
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
