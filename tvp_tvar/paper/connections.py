"""Which times the network figures show, and which connections."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr


def fit_times(wanted: Sequence[int], n_times: int) -> list[int]:
    """Fit the times that were asked for into the run.

    Times within the run are kept; later ones are spread evenly over what remains of it.
    """
    kept = sorted(t for t in set(wanted) if t <= n_times)
    start = max(kept, default=1)
    moved = np.linspace(start, n_times, len(set(wanted)) - len(kept) + 1)[1:]
    return sorted({*kept, *map(round, moved)})


def clearest_lag(mean: np.ndarray, sd: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the lag with the largest |mean| / sd, its mean and that ratio, from (..., lag, N, N)
    moments.
    """
    ratio = np.abs(mean) / np.maximum(sd, 1e-12)
    best = ratio.argmax(axis=-3, keepdims=True)
    return best.squeeze(-3) + 1, np.take_along_axis(mean, best, -3).squeeze(-3), ratio.max(axis=-3)


def top_pairs(
    probability: np.ndarray, tie_break: np.ndarray, top: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the receivers and senders of the most probable connections in an (N, N) matrix, best
    first.

    Sampled probabilities often tie at exactly 1, where position must not decide.
    """
    receivers, senders = np.nonzero((probability > 0) & ~np.eye(len(probability), dtype=bool))
    order = np.lexsort((-tie_break[receivers, senders], -probability[receivers, senders]))[:top]
    return receivers[order], senders[order]


def edge_table(network: xr.Dataset, times: Sequence[int], top: int) -> pd.DataFrame:
    """Return the `top` connections of a result's `network` at each of the times."""
    names = network["sender"].to_numpy().astype(object)
    tables = []
    for t in times:
        now = {name: array.to_numpy()[t - 1] for name, array in network.items()}
        lag, coefficient, ratio = clearest_lag(now["mean"], now.get("sd", np.ones(1)))
        receivers, senders = pairs = top_pairs(now["probability"], ratio, top)
        columns = {
            "t": t,
            "scan": int(network["scan"][t - 1]),
            "place": np.arange(1, len(senders) + 1),
            "sender": names[senders],
            "receiver": names[receivers],
            "sender_number": senders + 1,
            "receiver_number": receivers + 1,
            "probability": now["probability"][pairs],
            "passes": now["connected"][pairs],
            **{name: now[name][pairs] for name in now.keys() & {"signed_probability"}},
            "lag": lag[pairs],
            "coefficient": coefficient[pairs],
            "mean_over_sd": ratio[pairs],
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def signal_table(network: xr.Dataset, times: Sequence[int], edges: pd.DataFrame) -> pd.DataFrame:
    """Return how many of the `edges` each region sends and receives."""
    labels, tables = network["sender"].to_numpy().tolist(), []
    for t in times:
        scan = int(network["scan"][t - 1])
        ends = edges.loc[edges["t"] == t, ["sender_number", "receiver_number"]].to_numpy() - 1
        sent, received = (np.bincount(end, minlength=len(labels)) for end in ends.T)
        columns = {"t": t, "scan": scan, "region": labels, "sent": sent, "received": received}
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)
