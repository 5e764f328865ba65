"""Diagnose every model's chains, and measure how firm the selection is."""

from pathlib import Path

from tvp_core.settings import seed_from
from tvp_tvar.paper.stability import knees_by_largest_rank, resample_selection
from tvp_tvar.shared.diagnostics import diagnose_models
from workflow_scripts.chain_files import model_in, read_chain
from workflow_scripts.common.files import read_tsv, write_tsv
from workflow_scripts.common.script import run


def main(
    chains: list[Path], chain_table: Path, diagnostics: Path, resampling: Path, rank_limit: Path
) -> None:
    traces = ((model_in(path)[:2], read_chain(path).traces) for path in chains)
    write_tsv(diagnose_models(traces), diagnostics)
    dics = read_tsv(chain_table)
    write_tsv(
        resample_selection(dics, seed_from("resampling", chain_table.parent.name)), resampling
    )
    write_tsv(knees_by_largest_rank(dics), rank_limit)


if __name__ == "__main__":
    run(main)
