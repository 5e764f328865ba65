"""The plots that every result offers."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from tvp_core.errors import InputError
from tvp_core.settings import require_whole
from tvp_tvar.paper.connections import edge_table, signal_table
from tvp_tvar.plots.counts import counts_figure
from tvp_tvar.plots.network import networks_figure
from tvp_tvar.shared.result import Result


def plot_network(result: Result, times: int | Sequence[int] | None, top: int | None) -> Figure:
    network, last = result.network, result.network.sizes["time"]
    is_static = times is None and bool((network["mean"] == network["mean"][0]).all())
    if times is None:
        times = [1] if is_static else [1, (last + 1) // 2, last]
    chosen = np.atleast_1d(times).tolist()
    if not chosen or not all(t in range(1, last + 1) for t in chosen):
        raise InputError(f"times must be whole numbers from 1 to {last}, not {times!r}")
    if top is not None:
        require_whole("top", top, least=1)

    chosen = list(dict.fromkeys(map(int, chosen)))
    edges = edge_table(network, chosen, top or network.sizes["sender"] ** 2)
    if top is None:
        edges = edges[edges["passes"]]
    return networks_figure(network, edges, signal_table(network, chosen, edges), is_static)


def plot_counts(result: Result, by_chain: np.ndarray | None = None) -> Figure:
    network = result.network
    counts = network["connected"].sum(["receiver", "sender"]).to_numpy()
    dates = network["date"].values if "date" in network.coords else None
    first_scan = int(network["scan"][0])
    return counts_figure(counts, network.sizes["sender"], first_scan, by_chain, dates=dates)
