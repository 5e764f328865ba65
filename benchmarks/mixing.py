"""How well chains agree, and effective samples a second: the paper's Gibbs scheme beside ours.

With no arguments this takes about 90 minutes. Finished chains are kept, so it can be stopped and
resumed; the schemes are timed afresh, side by side, in each run.
"""

import argparse
import re
from collections.abc import Iterable

import numpy as np

from benchmarks.measures import Traces, samples_per_second, seconds_per_sweep, trace_chain
from benchmarks.series import RESULTS, fmri_series, show
from benchmarks.trace_figure import draw_traces
from tvp_core.settings import SAMPLER_VERSION, SCHEMES, Settings
from tvp_core.warm_up import warm_up
from tvp_tvar.shared.diagnostics import diagnose
from workflow_scripts.common.files import write_npz

Design = tuple[str, int, int]
# The last costs about as much as the first.
DESIGNS: list[Design] = [("plain", 10_000, 10), ("fast", 10_000, 10), ("fast", 130_000, 10)]
_FEWEST_SWEEPS, _TIMED_SWEEPS = 100, 500


def design(text: str) -> Design:
    parts = re.fullmatch(rf"({'|'.join(SCHEMES)}):(\d+):(\d+)", text)
    if not parts or int(parts[2]) < _FEWEST_SWEEPS or int(parts[3]) < 2:
        raise argparse.ArgumentTypeError(
            f"{text!r} must be like fast:10000:10, that is {' or '.join(SCHEMES)}, "
            f"then at least {_FEWEST_SWEEPS} sweeps and 2 chains"
        )
    return parts[1], int(parts[2]), int(parts[3])


def kept_chain(y: np.ndarray, source: str, settings: Settings, chain: int) -> Traces:
    name = f"rank-{settings.rank}/{settings.scheme}-{settings.iterations}-{chain}.npz"
    file = RESULTS / "mixing" / f"version-{SAMPLER_VERSION}" / source / name
    if not file.exists():
        write_npz(trace_chain(y, settings, chain), file)
    with np.load(file) as stored:
        return dict(stored)


def time_schemes(y: np.ndarray, runs: Iterable[Settings]) -> dict[str, float]:
    """Return each scheme's CPU seconds a sweep.

    The schemes take turns, and each is credited with its best.
    """
    schemes = {settings.scheme: settings for settings in runs}
    turns = [
        [seconds_per_sweep(y, settings, _TIMED_SWEEPS) for settings in schemes.values()]
        for _ in range(3)
    ]
    return dict(zip(schemes, np.min(turns, axis=0), strict=True))


def summarise(settings: Settings, chains: list[Traces], seconds: float) -> dict[str, object]:
    """Return one design's row. `seconds` is the CPU time of one chain."""
    dics = np.array([chain["dic"] for chain in chains])
    diagnostics = diagnose(chains)
    return {
        "scheme": settings.scheme,
        "sweeps": settings.iterations,
        "chains": len(chains),
        "CPU s a chain": round(seconds),
        "DIC c,1": round(dics.mean()),
        "its SD": round(dics.std(ddof=1), 1),
        "marginal deviance": round(np.mean([chain["marginal_deviance"] for chain in chains])),
        "worst R-hat": round(float(diagnostics["rhat_max"]), 2),
        "least ESS of all chains": round(float(diagnostics["ess_min"])),
        **samples_per_second(chains, seconds),
        "DIC of each chain": " ".join(f"{dic:.0f}" for dic in np.sort(dics)),
    }


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.mixing", description=__doc__)
    parser.add_argument("designs", nargs="*", type=design, metavar="SCHEME:SWEEPS:CHAINS")
    parser.add_argument("--rank", type=int, default=6, choices=range(1, 11))
    options = parser.parse_args(arguments)
    y, source = fmri_series()
    warm_up("general")
    runs = {}
    for scheme, sweeps, chains in options.designs or DESIGNS:
        settings = Settings(4, "response", options.rank, sweeps, sweeps // 10, scheme=scheme)
        runs[settings] = [kept_chain(y, source, settings, chain) for chain in range(chains)]
    sweep = time_schemes(y, runs)
    rows = [summarise(run, runs[run], run.iterations * sweep[run.scheme]) for run in runs]
    name, title = f"mixing-rank-{options.rank}", f"response, rank {options.rank} ({source})"
    show(name, title, rows)
    draw_traces(runs, title, RESULTS / f"{name}.png")


if __name__ == "__main__":
    main()
