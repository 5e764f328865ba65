"""Diagnose every model's chains, and measure how firm the selection is."""

from collections import defaultdict
from pathlib import Path

import pandas as pd

from tvp_core.settings import seed_from
from tvp_tvar.analysis.diagnostics import diagnose
from tvp_tvar.analysis.stability import knees_by_largest_rank, resample_selection
from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.files import read_tsv, write_tsv
from workflow_scripts.common.script import run


def main(
    chains: list[Path], chain_table: Path, diagnostics: Path, resampling: Path, rank_limit: Path
) -> None:
    traces = defaultdict(list)
    for chain in map(read_chain, chains):
        traces[chain.origin["config"], chain.origin["rank"]].append(chain.traces)
    rows = [{"config": name, "rank": rank} | diagnose(of) for (name, rank), of in traces.items()]
    write_tsv(pd.DataFrame(rows), diagnostics)

    dics = read_tsv(chain_table)
    write_tsv(
        resample_selection(dics, seed_from("resampling", chain_table.parent.name)), resampling
    )
    write_tsv(knees_by_largest_rank(dics), rank_limit)


if __name__ == "__main__":
    run(main)
