"""Pool the replays of one model into its networks, and check the replays themselves."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from tvp_core.connectivity import Connectivity
from tvp_tvar.dynamics.stability import explosive_warning
from tvp_tvar.paper.dics import dics_by_chain, replay_warning
from tvp_tvar.paper.granger import pool_networks
from tvp_tvar.shared.diagnostics import diagnose
from workflow_scripts.chain_files import chain_origin, read_chain
from workflow_scripts.common.files import read_json, read_series
from workflow_scripts.common.script import tell
from workflow_scripts.dataset_results import DatasetResults


def main(
    results: DatasetResults,
    series: Path,
    selected: Path,
    chains: list[Path],
    options: dict[str, Any],
    rules: dict[str, float],
    fixed: bool,
) -> None:
    """Pool the chains, and write their networks.

    The chains of a `fixed` model took no part in a selection.
    """
    y, _ = read_series(series)
    config, rank = map(read_json(selected).get, ("config", "rank"))
    replays = []

    def recorded() -> Iterator[Connectivity]:
        for number, path in enumerate(chains, start=1):
            chain = read_chain(path, chain_origin(series.stem, y, config, rank, number, options))
            replays.append(replace(chain, connectivity={}))
            yield chain.recorded_connectivity

    networks = pool_networks(recorded(), rules, results.info["first_scan"] + options["lags"])
    moved = "" if fixed else replay_warning(results.comparison.dic_by_chain, dics_by_chain(replays))
    for warning in filter(None, (moved, networks.warning)):
        tell(f"Warning: {results.label}: {warning}")
    model = {"config": config, "rank": rank, "lags": options["lags"], "fixed": fixed}
    model["convergence_warning"] = diagnose([chain.traces for chain in replays])["warning"]
    model["explosive_warning"] = explosive_warning(networks.pooled.mean)
    results.write_networks(networks, model | {"replay_warning": moved})
