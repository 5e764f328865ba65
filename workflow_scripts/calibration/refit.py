"""Fit a synthetic imitation of a data set, or a control, as the data set itself is fitted.

The file keeps counts of draws, so that another threshold or delta needs no new sampling.
"""

import time
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.connectivity import Connectivity, pool
from tvp_core.errors import InputError, NumericalError
from tvp_core.fitting import fit_chain
from tvp_core.recording import Keep
from tvp_core.settings import seed_from
from tvp_tvar.inputs.standardise import standardise
from tvp_tvar.paper.controls import control_rows
from tvp_tvar.shared.surrogates import imitate
from workflow_scripts.chain_files import Chain, chain_origin, read_chain, settings_in, write_chain
from workflow_scripts.common.files import read_json, read_series
from workflow_scripts.common.records import kept
from workflow_scripts.common.script import run

# Raise this when `_sample` records other numbers, so that stored refits are made again.
_RECORDING = 1


def main(
    series: Path,
    scenario: str,
    replicate: int,
    options: dict[str, Any],
    design: dict[str, Any],
    output: Path,
    selected: Path | None = None,
) -> None:
    """`design` has chains, draws, deltas and detrend; and config and rank, unless `selected`.

    `scenario` is independent or connected, or names a control, for which `design` may have skip.
    """
    real, _ = read_series(series)
    model = read_json(selected) if selected else design
    name = f"{series.stem}/{scenario}-{replicate}"
    try:
        if scenario in ("independent", "connected"):
            seed = seed_from(options["seed"], name)
            raw, cross = imitate(real, options["lags"], seed, connected=scenario == "connected")
        else:
            raw, cross = real[control_rows(len(real), design.get("skip"))[scenario]], np.empty(0)
        y = standardise(pd.DataFrame(raw), design["detrend"]).to_numpy()
        origin = chain_origin(name, y, model["config"], model["rank"], 0, options) | design
        origin |= {"scenario": scenario, "replicate": replicate, "recording_version": _RECORDING}
        if not kept(output, read_chain, origin):
            write_chain(_sample(y, cross != 0, origin), output)
    except (InputError, NumericalError) as error:
        raise type(error)(f"{output}: {error}") from None


def _sample(y: np.ndarray, truth: np.ndarray, origin: dict[str, Any]) -> Chain:
    settings = settings_in(origin)
    lean = Keep(trace_points=0, parameter_draws=0)
    keep = replace(lean, connectivity_draws=origin["draws"], deltas=tuple(origin["deltas"]))
    dics = []
    recorded: list[Connectivity] = []
    for chain in range(origin["chains"]):
        fit = fit_chain(y, settings, seed_from(origin["seed"], chain), keep)
        assert fit.recorded_connectivity
        dics.append(fit.dic)
        recorded = [pool([*recorded, fit.recorded_connectivity])]
    dic = pd.DataFrame(dics).mean().to_dict()
    if origin["scenario"] == "independent" and settings.config != "static":
        # These series are static, which shows how far each DIC favours time variation unduly.
        static = fit_chain(y, replace(settings, config="static"), origin["seed"], lean)
        dic |= {f"static_{kind}": value for kind, value in static.dic.items()}
    connectivity = asdict(probabilities_only(recorded[0])) | {"truth": truth}
    return Chain(origin, time.process_time(), dic, {}, {}, {}, {}, connectivity)


def probabilities_only(connectivity: Connectivity) -> Connectivity:
    """The same Granger probabilities in a fraction of the space, with no mean or spread."""
    strongest = connectivity.signed.max(axis=(1, 4), keepdims=True)
    return replace(connectivity, sums=np.empty(0), signed=strongest)


if __name__ == "__main__":
    run(main)
