"""Our whole sweep beside one state draw of statsmodels, and the state draws beside each other.

`python -m benchmarks.speed [fmri] [lanes] [atlas] [avx2] [draws]`. Peer and sampler take turns,
and each is credited with its best turn, so that a busy machine slows both or neither.
"""

import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial

import numpy as np
from llvmlite import binding
from statsmodels.tsa.statespace.mlemodel import MLEModel
from statsmodels.tsa.statespace.simulation_smoother import SIMULATION_STATE

from benchmarks.measures import cpu_seconds, samples_per_second, seconds_per_sweep, trace_chain
from benchmarks.series import fmri_series, show, synthetic_series
from tvp_core.fitting import fit_lanes
from tvp_core.recording import Keep
from tvp_core.settings import CONFIGS, Settings
from tvp_core.simulation import simulate
from tvp_core.warm_up import warm_up

TURNS = 3
# Haswell has AVX2 and nothing wider. Numba takes the host's features unless they are set.
AVX2_ONLY = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "", "OPENBLAS_CORETYPE": "Haswell"}
BUILD = "-avx2" if AVX2_ONLY.items() <= os.environ.items() else ""


def peer(n_times: int, n_series: int, states: int) -> Callable[[], float]:
    """Return a timer of the faster of statsmodels' two simulation smoothers for random walks."""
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


def compare(name: str, y: np.ndarray, source: str, ranks: tuple[int, ...], sweeps: int) -> None:
    """Time our sweeps beside the peer's draw.

    Only `response` and `predictor` have the peer's N x R states, and so a ratio to it.
    """
    n_times, n_series = len(y) - 4, y.shape[1]
    rows: list[dict[str, object]] = []
    for rank in ranks:
        timers = {"peer": peer(n_times, n_series, n_series * rank)}
        for config in CONFIGS:
            timers[config] = partial(seconds_per_sweep, y, Settings(4, config, rank, 2, 0), sweeps)
        turns = [[timer() for timer in timers.values()] for _ in range(TURNS)]
        best = dict(zip(timers, np.min(turns, axis=0), strict=True))
        for config in CONFIGS:
            row = {"config": config, "rank": rank, "our sweep, ms": round(1e3 * best[config], 2)}
            if config in ("response", "predictor"):
                row["statsmodels draw, ms"] = round(1e3 * best["peer"])
                row["ratio"] = round(best["peer"] / best[config])
            rows.append(row)
    show(name + BUILD, f"N={n_series}, P=4, T={n_times} ({source}), on {processor()}", rows)


def compare_at_fmri_size() -> None:
    compare("speed", *fmri_series(), ranks=(6, 10), sweeps=500)


def compare_at_atlas_size() -> None:
    """Time a whole atlas at rank 3, since the peer takes several gigabytes at rank 6."""
    compare("atlas", synthetic_series(325, 116), "synthetic series", ranks=(3,), sweeps=200)


def compare_with_avx2_only() -> None:
    """Time the fMRI size and the lanes with our code and the peer's BLAS built for a laptop."""
    if not binding.get_host_cpu_features().get("avx2"):
        print("\nThis processor has no AVX2, so that build is left out.")
        return
    command = [sys.executable, "-m", "benchmarks.speed", "fmri", "lanes"]
    subprocess.run(command, env=os.environ | AVX2_ONLY, check=True)


def processor() -> str:
    """Return LLVM's name for the processor that the code was compiled for."""
    if BUILD:
        return f"{binding.get_host_cpu_name()} held to AVX2"
    wide = binding.get_host_cpu_features().get("avx512f")
    return f"{binding.get_host_cpu_name()} {'with' if wide else 'without'} AVX-512"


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
    title = f"N=3, T=197, mean of the 36 models (synthetic series), on {processor()}"
    show("lanes" + BUILD, title, [row])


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


PARTS = {
    "fmri": compare_at_fmri_size,
    "lanes": compare_in_lanes,
    "atlas": compare_at_atlas_size,
    "avx2": compare_with_avx2_only,
    "draws": compare_state_draws,
}

if __name__ == "__main__":
    warm_up("general")
    warm_up("lanes")
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
