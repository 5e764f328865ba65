"""The same-scan network of one result, with its changes, as a labelled Dataset."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from threadpoolctl import threadpool_limits

from tvp_core.settings import seed_from
from tvp_tvar.hybrid.same_scan.change_test import change_test, least_visible_switch
from tvp_tvar.hybrid.same_scan.network import find_network
from tvp_tvar.hybrid.same_scan.paths import directions, local_correlations
from tvp_tvar.hybrid.same_scan.series import clean_series
from tvp_tvar.hybrid.switching.switches import p_beyond_one_region
from tvp_tvar.hybrid.switching.table import switches_in
from tvp_tvar.shared.conventions import PAIR

# Paths are kept for the pairs that change, and for so many of the strongest connections.
_STRONGEST = 100


def same_scan_of(data: xr.Dataset, settings: Mapping[str, Any]) -> xr.Dataset:
    """Find the network in the `data` of a result of `analyse`, as docs/same-scan.md explains."""
    with threadpool_limits(1):  # more threads would change the rounding
        series = clean_series(data, settings)
        network = find_network(series)
        links = network.strength * network.connected
        change_p, changed = np.nan, np.zeros((0, 2), int)
        of_switches: dict[str, Any] = {}
        if settings["test_change"]:
            timed = series
            if data.sizes["regressor"]:  # without any, the two cleanings are the same
                timed = clean_series(data, settings, for_timing=True)
            switches = switches_in(timed, settings)
            of_switches = {
                "switch_p": switches.p,
                "switch_scan": ("switch", data["scan"].values[switches.rows]),
                "switch_evidence": ("switch", switches.evidence),
            }
            rng = np.random.default_rng(seed_from("same-scan change", settings["seed"]))
            all_pairs_p = p_beyond_one_region(timed, switches, rng.spawn(1)[0])
            change_p, changed = change_test(series, links, all_pairs_p, rng)

    changing = np.zeros(links.shape, bool)
    changing[*changed.T] = changing[*changed.T[::-1]] = True
    steady = np.argwhere(np.triu(network.connected & ~changing))
    strongest = steady[np.argsort(-np.abs(links[*steady.T]), kind="stable")[:_STRONGEST]]
    pairs, names = np.vstack([changed, strongest]), data["series"].values
    direction = np.pad(directions(series, changed), [(0, len(strongest)), (0, 0)])
    scans, wanted = float(np.median(network.independent_scans)), ~data["censored"].values
    if "selected" in data:
        wanted = wanted & data["selected"].values
    return xr.Dataset(
        {
            "strength": (PAIR, network.strength),
            "p": (PAIR, network.p),
            "connected": (PAIR, network.connected),
            "correlation": (PAIR, network.correlation),
            "independent_scans": scans,
            "least_visible_switch": least_visible_switch(scans, len(names)),
            "spike": ("scan", ~series.kept & wanted),
            **of_switches,
            "change_p": change_p,
            "changing": (PAIR, changing),
            "path": (("pair", "scan"), local_correlations(series, pairs)),
            "direction": (("pair", "scan"), direction),
        },
        {
            **dict.fromkeys(PAIR, names),
            **data["censored"].coords,
            "first": ("pair", names[pairs[:, 0]]),
            "second": ("pair", names[pairs[:, 1]]),
        },
    )
