"""Compare one data set's models from their chains, and select one."""

from pathlib import Path
from typing import Any

from tvp_tvar.paper.comparison import compare_models
from workflow_scripts.chain_files import chain_origin, read_chain
from workflow_scripts.common.files import read_series
from workflow_scripts.dataset_results import DatasetResults


def main(
    results: DatasetResults, series: Path, chains: list[Path], options: dict[str, Any]
) -> None:
    y, _ = read_series(series)
    stored = [read_chain(p, chain_origin(series.stem, y, *_model_in(p), options)) for p in chains]
    comparison = compare_models(stored, results.dataset)
    comparison.dic_by_chain["cpu_seconds"] = [chain.cpu_seconds for chain in stored]
    results.write_comparison(comparison)


def _model_in(path: Path) -> tuple[str, int, int]:
    """Return the configuration, rank and chain that .../response/rank-6/chain-1.npz stands for."""
    rank, chain = (int(name.split("-")[1]) for name in (path.parent.name, path.stem))
    return path.parents[1].name, rank, chain
