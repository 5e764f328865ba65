"""Sample one chain. Thousands of these jobs run, so the imports stay light."""

import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.errors import InputError, NumericalError
from workflow_scripts.chain_files import (
    Chain,
    chain_origin,
    model_in,
    read_chain,
    settings_in,
    write_chain,
)
from workflow_scripts.common.files import read_series
from workflow_scripts.common.records import kept
from workflow_scripts.common.script import run


def main(series: Path, options: dict[str, Any], output: Path) -> None:
    y, _ = read_series(series)
    origin = chain_origin(series.stem, y, *model_in(output), options)
    ensure_chain(y, origin, output, parameter_draws=0)


def ensure_chain(y: np.ndarray, origin: dict[str, Any], output: Path, **keep: Any) -> None:
    if not kept(output, read_chain, origin):
        write_chain(_sample(y, origin, output, keep), output)


def _sample(y: np.ndarray, origin: dict[str, Any], output: Path, keep: dict[str, Any]) -> Chain:
    from tvp_core.fitting import fit_chain
    from tvp_core.recording import Keep

    try:
        fit = fit_chain(y, settings_in(origin), origin["seed"], Keep(**keep))
    except (InputError, NumericalError) as error:
        raise type(error)(f"{output}: {error}") from None
    print(f"Sampled {origin['iterations']} sweeps. DIC: {fit.dic}")
    connectivity = fit.recorded_connectivity
    return Chain(
        origin=origin,
        cpu_seconds=time.process_time(),
        dic=fit.dic,
        p_d=fit.p_d,
        trace_labels=fit.trace_labels,
        traces=fit.traces,
        draws=fit.draws,
        connectivity=asdict(connectivity) if connectivity else {},
    )


if __name__ == "__main__":
    run(main)
