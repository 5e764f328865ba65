"""How well chains agree, and effective samples a second: the paper's Gibbs scheme beside ours.

`python -m benchmarks.mixing [SCHEME:SWEEPS:CHAINS ...]` takes about 70 minutes with no arguments.
Finished chains are kept, so it can be stopped and resumed; the schemes are timed afresh each run.
"""

import sys

import numpy as np

from benchmarks.measures import Traces, samples_per_second, seconds_per_sweep, trace_chain
from benchmarks.series import RESULTS, fmri_series, show
from tvp_core.settings import Settings
from tvp_core.source_files import sampler_digest
from tvp_core.warm_up import warm_up
from workflow_scripts.common.files import write_npz
from workflow_scripts.convergence.quiet_arviz import arviz

# The last costs about as much as the first.
DESIGNS = ["plain:10000:10", "fast:10000:10", "fast:130000:10"]


def kept_chain(y: np.ndarray, source: str, settings: Settings, chain: int) -> Traces:
    name = f"{settings.scheme}-{settings.iterations}-{chain}.npz"
    file = RESULTS / "mixing" / sampler_digest() / source / name
    if not file.exists():
        write_npz(trace_chain(y, settings, chain), file)
    return dict(np.load(file))


def summarise(y: np.ndarray, settings: Settings, chains: list[Traces]) -> dict[str, object]:
    across = {name: np.array([chain[name] for chain in chains]) for name in chains[0]}
    seconds = settings.iterations * min(seconds_per_sweep(y, settings, 200) for _ in range(3))
    return {
        "scheme": settings.scheme,
        "sweeps": settings.iterations,
        "chains": len(chains),
        "CPU s a chain": round(seconds),
        "DIC c,1": round(across["dic"].mean()),
        "its SD": round(across["dic"].std(ddof=1), 1),
        "marginal deviance": round(across["marginal_deviance"].mean()),
        "deviance R-hat": round(float(arviz.rhat(across["deviance"])), 2),
        **samples_per_second(chains, seconds),
        "DIC of each chain": " ".join(f"{dic:.0f}" for dic in np.sort(across["dic"])),
    }


def main(designs: list[str]) -> None:
    y, source = fmri_series()
    warm_up("general")
    runs = {}
    for scheme, sweeps, chains in (design.split(":") for design in designs):
        settings = Settings(4, "response", 6, int(sweeps), int(sweeps) // 10, scheme=scheme)
        runs[settings] = [kept_chain(y, source, settings, chain) for chain in range(int(chains))]
    rows = [summarise(y, settings, chains) for settings, chains in runs.items()]
    show("mixing", f"response, rank 6 ({source})", rows)


if __name__ == "__main__":
    main(sys.argv[1:] or DESIGNS)
