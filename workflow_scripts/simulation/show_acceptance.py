"""Tabulate how often the generator's draws passed the stability rule."""

from pathlib import Path

import numpy as np
import pandas as pd

from tvp_core.simulation import BOUND
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import TableFiles, formatted, write_table
from workflow_scripts.simulation.batch_files import read_data
from workflow_scripts.simulation.wording import MODELS

RULES = {
    "stable": "the VAR was stable at every time",
    "bounded": f"the series stayed below {BOUND:,.0f} in size",
}


def main(data: list[Path], stability: str, stamp: Stamp, table: TableFiles) -> None:
    blocks = [read_data(path) for path in data]
    attempts = np.hstack([block.attempts for block in blocks])
    frame = pd.DataFrame(
        {"truth": blocks[0].truths, "datasets": attempts.shape[1], "draws": attempts.sum(axis=1)}
    )
    frame["acceptance_rate"] = frame["datasets"] / frame["draws"]
    columns = {"Configuration": "{model}", "Data sets": "{datasets}", "Draws": "{draws}"}
    columns["Accepted"] = "{acceptance_rate:.1%}"
    shown = formatted(frame.assign(model=frame["truth"].map(MODELS)), columns)
    caption = (
        "Acceptance rate of the generator. Series drawn as the paper states often explode, so each "
        f"data set was drawn again until {RULES[stability]}. The paper mentions no such rule."
    )
    write_table(frame, *table, caption, stamp, shown=shown)
