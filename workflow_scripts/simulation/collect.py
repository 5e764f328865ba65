"""Check the batches of the model grid, average their DICs and select a model for each data set."""

from pathlib import Path

from workflow_scripts.common.files import write_tsv
from workflow_scripts.simulation.design import grid_batches
from workflow_scripts.simulation.summaries import chain_table, mean_dics, selections


def main(folder: Path, study: dict, chains: Path, dics: Path, selected: Path) -> None:
    every_chain = chain_table(folder, grid_batches(study))
    means = mean_dics(every_chain)
    write_tsv(every_chain, chains)
    write_tsv(means, dics)
    write_tsv(selections(means), selected)
