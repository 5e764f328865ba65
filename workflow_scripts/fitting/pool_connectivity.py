"""Pool the coefficients that the selected model's chains recorded."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from tvp_core.connectivity import Connectivity, pool
from workflow_scripts.chain_files import chain_origin, read_chain
from workflow_scripts.common.files import read_json, read_series, write_npz
from workflow_scripts.common.script import run


def main(
    series: Path, selected: Path, chains: list[Path], options: dict[str, Any], output: Path
) -> None:
    y, _ = read_series(series)
    model = read_json(selected)

    def recorded(number: int, path: Path) -> Connectivity:
        origin = chain_origin(series.stem, y, model["config"], model["rank"], number, options)
        fields: dict[str, Any] = read_chain(path, origin).connectivity
        return Connectivity(**fields)

    write_npz(asdict(pool(recorded(*chain) for chain in enumerate(chains, start=1))), output)


if __name__ == "__main__":
    run(main)
