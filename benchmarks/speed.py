"""Our whole sweep beside one state draw of statsmodels, and the state draws beside each other.

`python -m benchmarks.speed [fmri] [lanes] [draws]`. Peer and sampler take turns, and each is
credited with its best turn, so that a busy machine slows both or neither.
"""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np
from statsmodels.tsa.statespace.mlemodel import MLEModel
from statsmodels.tsa.statespace.simulation_smoother import SIMULATION_STATE

from benchmarks.measures import cpu_seconds, samples_per_second, seconds_per_sweep, trace_chain
from benchmarks.series import fmri_series, show
from tvp_core.fitting import fit_lanes
from tvp_core.recording import Keep
from tvp_core.settings import CONFIGS, Settings
from tvp_core.simulation import simulate
from tvp_core.warm_up import warm_up

TURNS = 3


def peer(n_times: int, n_series: int, states: int) -> Callable[[], float]:
    """A timer of the faster of statsmodels' two simulation smoothers, for random-walk states."""
    generator = np.random.default_rng(0)
    model = MLEModel(generator.normal(size=(n_times, n_series)), k_states=states)
    model.ssm.initialize_known(np.zeros(states), np.eye(states))
    model["design"] = generator.normal(size=(n_series, states, n_times))
    model["obs_cov"], model["state_cov"] = np.eye(n_series), 0.01 * np.eye(states)
    model["transition"] = model["selection"] = np.eye(states)
    smoothers = [
        model.simulation_smoother(method="cfa"),
        model.simulation_smoother(method="kfs", simulation_output=SIMULATION_STATE),
    ]
    for smoother in smoothers:
        smoother.simulate()
    return lambda: min(cpu_seconds(smoother.simulate) for smoother in smoothers)


def compare_at_fmri_size() -> None:
    y, source = fmri_series()
    rows: list[dict[str, object]] = []
    for rank in (6, 10):
        timers = {"peer": peer(len(y) - 4, 27, 27 * rank)}
        for config in CONFIGS:
            timers[config] = partial(seconds_per_sweep, y, Settings(4, config, rank, 2, 0), 500)
        turns = [[timer() for timer in timers.values()] for _ in range(TURNS)]
        best = dict(zip(timers, np.min(turns, axis=0), strict=True))
        for config in CONFIGS:
            row = {"config": config, "rank": rank, "our sweep, ms": round(1e3 * best[config], 2)}
            if config in ("response", "predictor"):
                row["statsmodels draw, ms"] = round(1e3 * best["peer"])
                row["ratio"] = round(best["peer"] / best[config])
            rows.append(row)
    show("speed", f"N=27, P=4, T=321 ({source})", rows)


def compare_in_lanes() -> None:
    sweeps, keep = 500, Keep(trace_points=0, parameter_draws=0)
    tables = [simulate(config, seed).y for config in CONFIGS for seed in range(2)]
    peer_draw, peer_times, times = peer(197, 3, 27), [], []
    for config in CONFIGS:
        for rank in range(1, 10):
            settings = Settings(3, config, rank, sweeps, 50, sigma2=0.5, marginal_draws=10)
            run = partial(fit_lanes, tables, settings, range(len(tables)), keep)
            peer_times.append(min(peer_draw() for _ in range(TURNS)))
            times.append(min(cpu_seconds(run) for _ in range(TURNS)) / sweeps / len(tables))
    ours, theirs = float(np.mean(times)), float(np.mean(peer_times))
    row: dict[str, object] = {
        "our sweep, µs a chain": round(1e6 * ours, 1),
        "statsmodels draw, µs": round(1e6 * theirs),
        "ratio": round(theirs / ours),
        "CPU hours for the paper's study": round(ours * 1.44e9 / 3600, 1),
    }
    show("lanes", "N=3, T=197, mean of the 36 models (synthetic series)", [row])


def compare_state_draws() -> None:
    y, source = fmri_series()
    rows: list[dict[str, object]] = []
    for config in CONFIGS[1:]:
        for state_draw in ("blocked", "joint"):
            settings = Settings(4, config, 6, 2500, 500, state_draw=state_draw, marginal_draws=1)
            chains = [trace_chain(y, settings, chain) for chain in range(2)]
            seconds = min(seconds_per_sweep(y, settings, 100) for _ in range(TURNS))
            row = {
                "config": config,
                "state draw": state_draw,
                "ms a sweep": round(1e3 * seconds, 2),
            }
            rows.append({**row, **samples_per_second(chains, seconds * settings.iterations)})
    show("state_draws", f"rank 6, 2 chains of 2,500 sweeps ({source})", rows)


PARTS = {"fmri": compare_at_fmri_size, "lanes": compare_in_lanes, "draws": compare_state_draws}

if __name__ == "__main__":
    warm_up("general")
    warm_up("lanes")
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
