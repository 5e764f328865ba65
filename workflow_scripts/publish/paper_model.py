"""The networks of the paper's own model, which need not be the one that a run selects."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from tvp_tvar.paper.connections import fit_times
from tvp_tvar.paper.networks import pool_networks
from workflow_scripts.chain_files import chain_origin, read_chain
from workflow_scripts.common.files import read_series, write_tsv
from workflow_scripts.fitting.run_chain import ensure_chain
from workflow_scripts.publish import leave_one_out
from workflow_scripts.publish.evidence import Scan
from workflow_scripts.publish.paper import paper_values


def main(series: Path, chain: int, options: dict[str, Any], draws: int, replay: Path) -> None:
    """Run one of that model's chains again, with the same seed, to record its coefficients."""
    (y, _), paper = read_series(series), paper_values()["fmri"]
    model, delta = paper["selected"], paper["granger"]["delta"]
    origin = chain_origin(series.stem, y, model["config"], model["rank"], chain, options)
    origin |= {"connectivity_draws": draws, "deltas": [delta]}
    ensure_chain(y, origin, replay, connectivity_draws=draws, deltas=(delta,))


def papers_networks(scan: Scan, replays: list[Path], folder: Path, paper: dict[str, Any]) -> Scan:
    """`scan` as a folder that holds the tables which the Granger claims read."""
    rules = scan.settings["granger"] | paper["granger"]
    top, rules = rules["top"], {key: rules[key] for key in ("delta", "threshold", "fdr")}
    networks = pool_networks((read_chain(path).recorded_connectivity for path in replays), rules)
    labels = scan.own("tables", "regions")["label"].tolist()
    times = fit_times(paper["networks"]["times"], len(networks.counts))
    numbers, shown = folder / "connectivity" / scan.dataset, folder / "tables" / scan.dataset
    write_tsv(networks.counts, numbers / "counts.tsv")
    write_tsv(leave_one_out.signals_of(networks, labels, times, top), shown / "signals.tsv")
    left_out = numbers / "left_out_counts.tsv", numbers / "left_out_signals.tsv"
    leave_one_out.main(replays, shown / "signals.tsv", rules, top, *left_out)
    return replace(scan, folder=folder)
