"""Sample one chain. Thousands of these jobs run, so the imports stay light."""

import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from workflow_scripts.chain_files import (
    CHAIN_FILES,
    Chain,
    chain_origin,
    model_in,
    settings_in,
    write_chain,
)
from workflow_scripts.common.files import read_series
from workflow_scripts.common.records import naming_file


def main(series: Path, options: dict[str, Any], output: Path) -> None:
    y, _ = read_series(series)
    origin = chain_origin(series.stem, y, *model_in(output), options)
    ensure_chain(y, origin, output, parameter_draws=0)


def ensure_chain(y: np.ndarray, origin: dict[str, Any], output: Path, **keep: Any) -> None:
    if CHAIN_FILES.kept(output, origin):
        return
    from tvp_core.fitting import fit_chain
    from tvp_core.recording import Keep

    with naming_file(output):
        fit = fit_chain(y, settings_in(origin), origin["seed"], Keep(**keep))
    print(f"Sampled {origin['iterations']} sweeps. DIC: {fit.dic}")
    recorded = asdict(fit.recorded_connectivity) if fit.recorded_connectivity else {}
    numbers = fit.dic, fit.p_d, fit.trace_labels, fit.traces, fit.draws, recorded
    write_chain(Chain(origin, time.process_time(), *numbers), output)
