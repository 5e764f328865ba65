"""The thinned draws of the networks' model, as a netCDF file for `arviz.from_netcdf`."""

from dataclasses import replace
from pathlib import Path

import xarray as xr

from tvp_tvar.paper.posterior import draws_of
from tvp_tvar.shared.storage import write_tree
from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.files import read_series
from workflow_scripts.dataset_results import DatasetResults


def main(results: DatasetResults, chains: list[Path], series: Path, output: Path) -> None:
    stored = [replace(read_chain(path), connectivity={}) for path in chains]
    attrs = {"preset": results.out.name, "synthetic": int(results.info["synthetic"])}
    attrs |= {key: stored[0].origin[key] for key in ("dataset", "config", "rank", "lags")}
    groups = draws_of(stored, read_series(series)[1])
    labelled = {name: group.assign_attrs(attrs) for name, group in groups.items()}
    write_tree(xr.DataTree.from_dict(labelled), output)
