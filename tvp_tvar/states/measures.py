"""Each subject's share of time in each state, its dwell times and its transitions."""

import numpy as np
import pandas as pd
import xarray as xr

from tvp_tvar.shared.timeline import level_stretches

STATE, NEXT = "state_number", "next_state_number"


def subject_measures(states: xr.Dataset) -> xr.Dataset:
    """Measure the runs that a result of `find_states` holds, which may be only some of them."""
    owners, subjects = pd.factorize(states["run_subject"].values)
    count = states.sizes[STATE]
    scans, visits = np.zeros((2, len(subjects), count))
    transitions = np.zeros((len(subjects), count, count), int)
    for owner, labels, joins in zip(
        owners, states["state"].values, states["join"].values, strict=True
    ):
        for run in np.split(labels, np.flatnonzero(joins)):
            # A stay goes on across censored scans, which are not counted.
            stays = level_stretches(run[run > 0])
            order = np.array([state - 1 for _, _, state in stays], int)
            np.add.at(scans[owner], order, [end - start for start, end, _ in stays])
            np.add.at(visits[owner], order, 1)
            np.add.at(transitions[owner], (order[:-1], order[1:]), 1)
    total = scans.sum(axis=1)
    return xr.Dataset(
        {
            "share": (("subject", STATE), scans / total[:, None]),
            "dwell": (("subject", STATE), scans / np.where(visits > 0, visits, np.nan)),
            "transitions": (("subject", STATE, NEXT), transitions),
            "switch_rate": ("subject", 100 * transitions.sum(axis=(1, 2)) / total),
            "scans": ("subject", total),
        },
        {"subject": list(subjects), STATE: states[STATE].values, NEXT: states[STATE].values},
    )
