"""The paper's networks of the most probable connections at chosen times."""

from pathlib import Path

import pandas as pd

from tvp_tvar.paper.connections import edge_table, fit_times, signal_table
from tvp_tvar.plots.network import networks_figure
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.tables import TableFiles, write_table
from workflow_scripts.dataset_results import DatasetResults


def shown_edges(edges: pd.DataFrame) -> pd.DataFrame:
    shown = edges[["t", "scan", "place", "sender", "receiver", "lag"]].assign(
        coefficient=edges["coefficient"].map("{:.3f}".format),
        probability=edges["probability"].map("{:.4f}".format),
        passes=edges["passes"],
    )
    return shown.rename(columns=lambda name: name if name == "t" else name.capitalize())


def shown_signals(signals: pd.DataFrame, labels: list[str]) -> pd.DataFrame:
    shown = pd.DataFrame({"Region": labels})
    for t, group in signals.groupby("t"):
        shown[f"t = {t}"] = [f"{row.sent} / {row.received}" for row in group.itertuples()]
    return shown


def main(
    results: DatasetResults,
    wanted_times: list[int],
    top: int,
    threshold: float,
    figure: list[Path],
    connections: TableFiles,
    signals: TableFiles,
) -> None:
    stamp, labels = results.stamp(results.network_warning), results.labels
    network = results.networks().labelled(labels)
    if results.network_dates is not None:
        network.coords["date"] = "time", results.network_dates
    is_static = results.network_model["config"] == "static"
    times = [1] if is_static else fit_times(wanted_times, len(results.counts))
    top = min(top, len(labels) * (len(labels) - 1))
    edges = edge_table(network, times, top)
    counts = signal_table(network, times, edges)

    subject = f"the {top} most probable Granger connections under {results.network_name}"
    ties = (
        "Equal probabilities, common at 1, are ordered by |posterior mean| / standard deviation "
        "of the coefficient, at the lag where that is largest."
    )
    timing = results.time_note
    if is_static:
        timing += " The model is static, so the network is the same at every t."
    elif times != sorted(wanted_times):
        timing += " Requested times past the end of the run were moved into it."

    caption = (
        f"{results.label}: {subject}. {ties} Arrows run from sender to receiver; colour and width "
        f"give that coefficient's sign and size, and dotted arrows do not pass the threshold of "
        f"{threshold:g}. Bars count the arrows drawn. {timing}"
    )
    save_figure(networks_figure(network, edges, counts, is_static), figure, stamp, caption)
    caption = (
        f"{results.label}: signals sent / received by each region among {subject}, "
        f"whether or not they pass the threshold. {timing}"
    )
    write_table(counts, *signals, caption, stamp, shown=shown_signals(counts, labels))
    caption = (
        f"{results.label}: {subject}, and whether each passes the threshold of {threshold:g}. "
        f"{ties} That lag and its posterior mean are shown. {timing}"
    )
    write_table(edges, *connections, caption, stamp, shown=shown_edges(edges))
