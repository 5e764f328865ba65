"""What the benchmarks measure of a chain."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tvp_core.fitting import fit_chain
from tvp_core.recording import Keep
from tvp_core.settings import Settings, seed_from
from tvp_tvar.shared.quiet_arviz import arviz

Traces = dict[str, np.ndarray]


def cpu_seconds(action: Callable[[], object]) -> float:
    start = time.process_time()
    action()
    return time.process_time() - start


def seconds_per_sweep(y: np.ndarray, settings: Settings, sweeps: int) -> float:
    """Time a sweep of a short fit that keeps records as often as a fit of 10,000 sweeps does.

    The marginal DIC's draws do not grow with the chain, so they are cut to one.
    """
    short = replace(settings, iterations=sweeps, burn_in=sweeps // 10, marginal_draws=1)
    keep = Keep(trace_points=sweeps // 10, parameter_draws=sweeps // 50)
    return cpu_seconds(lambda: fit_chain(y, short, 1, keep)) / sweeps


def trace_chain(y: np.ndarray, settings: Settings, chain: int) -> Traces:
    """Return a chain's traces, with its DIC c,1 and mean marginal deviance."""
    fit = fit_chain(y, settings, seed_from("benchmark", chain), Keep(trace_points=3000))
    return fit.traces | {
        "dic": np.array(fit.dic["c1"]),
        "marginal_deviance": np.array(fit.dic["marginal"] - fit.p_d["marginal"]),
    }


def samples_per_second(chains: list[Traces], seconds: float) -> dict[str, float]:
    """Return the bulk effective samples within a chain, averaged over chains, over a chain's
    `seconds`.
    """
    rates = {}
    for name in ("deviance", "log_q", "coefficient"):
        probes = [chain[name].reshape(len(chain[name]), -1).T for chain in chains]
        sizes = [np.median([arviz.ess(trace) for trace in traces]) for traces in probes]
        rates[f"{name} ESS/s"] = round(float(np.mean(sizes)) / seconds, 2)
    return rates
