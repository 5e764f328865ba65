"""One model's draws, labelled as ArviZ expects."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from tvp_core.settings import Settings

Chains = Sequence[Mapping[str, np.ndarray]]

NOTE = (
    "response, predictor, temporal and q are not identified: their scale, sign and order differ "
    "between chains. The time-varying loading is that of the last t. omega, own and the group "
    "`traces` are identified."
)


def draws_of(chains: Sequence[Any], names: Sequence[str]) -> dict[str, Any]:
    """Return the Datasets `posterior` and `traces`, from one model's fits or stored chains."""
    return {
        "posterior": _posterior([chain.draws for chain in chains], chains[0].settings, names),
        "traces": _traces([chain.traces for chain in chains], chains[0].trace_labels),
    }


def _posterior(draws: Chains, settings: Settings, names: Sequence[str]) -> xr.Dataset:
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
    return _stacked(draws, dims).assign_coords(series=list(names), other_series=list(names))


def _traces(traces: Chains, labels: Mapping[str, Sequence[str]]) -> xr.Dataset:
    """Return the chains' traces as a Dataset, in which `draw` is the sweep's number."""
    dims = {
        name: [f"{name}_entry"] if name in labels else [] for name in traces[0] if name != "sweep"
    }
    entries = {f"{name}_entry": list(entries) for name, entries in labels.items()}
    labelled = _stacked(traces, dims).assign_coords({"draw": traces[0]["sweep"], **entries})
    # A small model can have the same entry watched twice.
    return labelled.drop_duplicates(list(entries)).sortby(list(entries))


def _stacked(chains: Chains, dims: Mapping[str, list[str]]) -> xr.Dataset:
    data = xr.Dataset(
        {
            name: (["chain", "draw", *dims[name]], np.stack([chain[name] for chain in chains]))
            for name in dims
        },
        attrs={"note": NOTE},
    )
    # ArviZ counts chains and draws from 0; the model's own indices count from 1.
    first = {dim: int(dim not in ("chain", "draw")) for dim in data.dims}
    return data.assign_coords({dim: first[dim] + np.arange(n) for dim, n in data.sizes.items()})
