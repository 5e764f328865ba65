"""The selected model's thinned draws, as a netCDF file for `arviz.from_netcdf`."""

from pathlib import Path
from typing import Any

import numpy as np

from tvp_tvar.analysis.quiet_arviz import arviz
from tvp_tvar.files import atomic_path
from workflow_scripts.chain_files import Chain, read_chain
from workflow_scripts.common.files import read_json, read_series
from workflow_scripts.common.script import run

NOTE = (
    "response, predictor, temporal and q are not identified: their scale, sign and order differ "
    "between chains. The time-varying loading is that of the last t. omega, own and the group "
    "`traces` are identified."
)


def main(chains: list[Path], series: Path, info: Path, preset: str, output: Path) -> None:
    _, names = read_series(series)
    dataset = read_json(info)
    draws, traces = [], []
    for chain in map(read_chain, chains):
        draws.append(chain.draws)
        traces.append(chain.traces)
    attrs = {"preset": preset, "synthetic": int(dataset["synthetic"]), "note": NOTE}
    attrs |= {key: chain.origin[key] for key in ("dataset", "config", "rank", "lags")}

    data = arviz.InferenceData(
        posterior=_posterior(_stack(draws), chain, names, attrs),
        traces=_traces(_stack(traces), chain, attrs),
    )
    with atomic_path(output) as partial:
        data.to_netcdf(str(partial))


def _posterior(
    draws: dict[str, np.ndarray], chain: Chain, names: list[str], attrs: dict[str, Any]
) -> Any:
    settings = chain.settings
    dims = {
        "omega": ["series", "other_series"],
        "response": ["component", "series"],
        "predictor": ["component", "series"],
        "temporal": ["component", "lag"],
    }
    if settings.config != "static":
        dims["q"] = dims[settings.config]
    if settings.own_lags:
        dims["own"] = ["lag", "series"]
    return arviz.dict_to_dataset(
        {name: draws[name] for name in dims},
        dims=dims,
        coords={"series": names, "other_series": names},
        index_origin=1,
        attrs=attrs,
    )


def _traces(traces: dict[str, np.ndarray], chain: Chain, attrs: dict[str, Any]) -> Any:
    coords: dict[str, Any] = {"draw": traces.pop("sweep")[0]}
    for name, labels in chain.trace_labels.items():
        # A small model can have the same entry watched twice.
        coords[f"{name}_entry"], first = np.unique(labels, return_index=True)
        traces[name] = traces[name][..., first]
    dims = {name: [f"{name}_entry"] for name in chain.trace_labels}
    return arviz.dict_to_dataset(traces, dims=dims, coords=coords, index_origin=1, attrs=attrs)


def _stack(chains: list[dict[str, np.ndarray]]) -> dict[str, np.ndarray]:
    return {name: np.stack([chain[name] for chain in chains]) for name in chains[0]}


if __name__ == "__main__":
    run(main)
