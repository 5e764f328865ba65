"""The networks of the paper's own model, which need not be the one that a run selects."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from tvp_core.connectivity import pool
from workflow_scripts.chain_files import chain_origin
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
    recorded, granger = leave_one_out.read_recorded(replays), paper["granger"]
    pooled, labels = pool(recorded), scan.own("tables", "regions")["label"].tolist()
    fits = {"paper": pooled} | {f"paper_chain_{n}": one for n, one in enumerate(recorded, 1)}
    counts = pd.DataFrame({key: leave_one_out.counts_of(fit, granger) for key, fit in fits.items()})
    networks = {t: labels for t in paper["networks"]["times"] if t in counts.index}
    signals = leave_one_out.signals_of(pooled, networks, granger)
    numbers = folder / "connectivity" / scan.dataset
    write_tsv(counts.reset_index(), numbers / "counts.tsv")
    write_tsv(signals, folder / "tables" / scan.dataset / "signals.tsv")
    left_out = numbers / "left_out_counts.tsv", numbers / "left_out_signals.tsv"
    leave_one_out.write_left_out(recorded, networks, granger, *left_out)
    return replace(scan, folder=folder)
