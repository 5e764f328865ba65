"""Run a chain of the networks' model again, with the same seed, to record its coefficients."""

from pathlib import Path
from typing import Any

from workflow_scripts.chain_files import chain_origin
from workflow_scripts.common.files import read_json, read_series
from workflow_scripts.fitting.run_chain import ensure_chain


def main(
    series: Path,
    selected: Path,
    chain: int,
    options: dict[str, Any],
    draws: int,
    deltas: list[float],
    output: Path,
) -> None:
    y, _ = read_series(series)
    model = read_json(selected)
    origin = chain_origin(series.stem, y, model["config"], model["rank"], chain, options)
    origin |= {"connectivity_draws": draws, "deltas": deltas}
    ensure_chain(y, origin, output, connectivity_draws=draws, deltas=tuple(deltas))
