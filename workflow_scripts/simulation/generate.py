"""Generate one block of synthetic data sets from each configuration."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from tvp_core.errors import InputError
from tvp_core.settings import CONFIGS
from tvp_core.simulation import simulate
from workflow_scripts.common.files import same_but_for_rounding, write_npz
from workflow_scripts.simulation.batch_files import read_data
from workflow_scripts.simulation.design import data_seed


def main(datasets: list[int], generator: dict, seed: int, output: Path) -> None:
    drawn = [
        [simulate(truth, data_seed(seed, truth, dataset), **generator) for dataset in datasets]
        for truth in CONFIGS
    ]
    arrays = {
        "truths": np.array(CONFIGS),
        "datasets": np.array(datasets),
        "y": np.array([[data.y for data in row] for row in drawn]),
        "attempts": np.array([[data.attempts for data in row] for row in drawn]),
    }
    with suppress(InputError):
        if same_but_for_rounding(stored := read_data(output).y, arrays["y"]):
            arrays["y"] = stored
    write_npz(arrays, output)
