"""One chain of a configuration, at its knee, on the first part of a run."""

from pathlib import Path
from typing import Any

from workflow_scripts.chain_files import chain_origin
from workflow_scripts.common.files import read_json, read_series
from workflow_scripts.fitting.run_chain import ensure_chain


def main(
    train: Path, selected: Path, config: str, chain: int, options: dict[str, Any], output: Path
) -> None:
    y, _ = read_series(train)
    rank = read_json(selected)["knees"][config]
    origin = chain_origin(f"{train.parent.name}/train", y, config, rank, chain, options)
    ensure_chain(y, origin, output)
