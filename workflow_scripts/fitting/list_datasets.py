"""One row for each data set."""

from pathlib import Path

import pandas as pd

from workflow_scripts.common.files import read_json, write_tsv

_FACTS = ("subject", "run", "label", "synthetic", "rows")


def main(info: list[Path], table: Path) -> None:
    rows = [
        [path.stem, *(facts[key] for key in _FACTS), len(facts["regions"])]
        for path in info
        for facts in [read_json(path)]
    ]
    write_tsv(pd.DataFrame(rows, columns=["dataset", *_FACTS, "series"]), table)
