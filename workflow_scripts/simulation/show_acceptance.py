"""Tabulate how often the generator's draws passed the stability rule."""

from pathlib import Path

import numpy as np
import pandas as pd

from tvp_core.simulation import BOUND
from workflow_scripts.common.script import run
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import write_table
from workflow_scripts.simulation.batch_files import read_data
from workflow_scripts.simulation.wording import MODELS

RULES = {
    "stable": "the VAR was stable at every time",
    "bounded": f"the series stayed below {BOUND:,.0f} in size",
}


def main(data: list[Path], stability: str, preset: str, tsv: Path, tex: Path) -> None:
    blocks = [read_data(path) for path in data]
    attempts = np.hstack([block.attempts for block in blocks])
    table = pd.DataFrame(
        {"truth": blocks[0].truths, "datasets": attempts.shape[1], "draws": attempts.sum(axis=1)}
    )
    table["acceptance_rate"] = table["datasets"] / table["draws"]
    shown = pd.DataFrame(
        {
            "Configuration": table["truth"].map(MODELS),
            "Data sets": table["datasets"],
            "Draws": table["draws"],
            "Accepted": table["acceptance_rate"].map("{:.1%}".format),
        }
    )
    caption = (
        "Acceptance rate of the generator. Series drawn as the paper states often explode, so each "
        f"data set was drawn again until {RULES[stability]}. The paper mentions no such rule."
    )
    write_table(table, tsv, tex, caption, Stamp(preset, synthetic=True), shown=shown)


if __name__ == "__main__":
    run(main)
