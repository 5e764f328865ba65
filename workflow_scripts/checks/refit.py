"""Fit a surrogate, a calibration's replicate or a control, as the data set itself is fitted."""

import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from tvp_core.settings import seed_from
from tvp_tvar.inputs.standardise import standardise
from tvp_tvar.paper.refits import refit, stand_in, static_dics
from workflow_scripts.chain_files import CHAIN_FILES, Chain, chain_origin, settings_in, write_chain
from workflow_scripts.common.files import read_json, read_series
from workflow_scripts.common.records import naming_file

# Raise this when a refit records other numbers, so that stored ones are made again.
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
    """Fit one stand-in for the series, unless `output` already holds that fit.

    `design` has the chains, draws, deltas and detrend. It has the config and rank too, unless the
    file `selected` names them.
    """
    model = read_json(selected) if selected else design
    name = f"{series.stem}/{scenario}-{replicate}"
    with naming_file(output):
        real, seed = read_series(series)[0], seed_from(options["seed"], name)
        raw, truth = stand_in(real, scenario, options["lags"], seed, design.get("skip"))
        y = standardise(pd.DataFrame(raw), design["detrend"]).to_numpy()
        origin = chain_origin(name, y, model["config"], model["rank"], 0, options) | design
        origin |= {"scenario": scenario, "replicate": replicate, "recording_version": _RECORDING}
        if CHAIN_FILES.kept(output, origin):
            return
        fitted = y, settings_in(origin), origin["seed"]
        dic, recorded = refit(*fitted, design["chains"], design["draws"], design["deltas"])
        if scenario == "independent" and model["config"] != "static":
            dic |= {f"static_{kind}": value for kind, value in static_dics(*fitted).items()}
    connectivity = asdict(recorded) | {"truth": truth}
    write_chain(Chain(origin, time.process_time(), dic, connectivity=connectivity), output)
