"""The thinned draws of the networks' model, as a netCDF file for `arviz.from_netcdf`."""

from pathlib import Path

import xarray as xr

from tvp_tvar.paper.posterior import posterior_dataset, traces_dataset
from tvp_tvar.shared.storage import write_tree
from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.files import read_json, read_series
from workflow_scripts.common.script import run


def main(chains: list[Path], series: Path, info: Path, preset: str, output: Path) -> None:
    draws, traces = [], []
    for chain in map(read_chain, chains):
        draws.append(chain.draws)
        traces.append(chain.traces)
    attrs = {"preset": preset, "synthetic": int(read_json(info)["synthetic"])}
    attrs |= {key: chain.origin[key] for key in ("dataset", "config", "rank", "lags")}
    groups = {
        "posterior": posterior_dataset(draws, chain.settings, read_series(series)[1]),
        "traces": traces_dataset(traces, chain.trace_labels),
    }
    labelled = {name: group.assign_attrs(attrs) for name, group in groups.items()}
    write_tree(xr.DataTree.from_dict(labelled), output)


if __name__ == "__main__":
    run(main)
