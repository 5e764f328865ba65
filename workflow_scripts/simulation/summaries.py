"""From the chains' DICs and draws to what the study reports."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from tvp_core.selection import knee, lowest_knee
from tvp_tvar.paper.dics import DICS, average_chains, mean_curves
from workflow_scripts.common.files import write_tsv
from workflow_scripts.simulation.batch_files import read_batches
from workflow_scripts.simulation.design import Batch, grid_batches


def main(folder: Path, study: dict, chains: Path, dics: Path, selected: Path) -> None:
    """Check the model grid's batches, average their DICs and select a model for each data set."""
    every_chain = chain_table(folder, grid_batches(study))
    means = mean_dics(every_chain)
    write_tsv(every_chain, chains)
    write_tsv(means, dics)
    write_tsv(selections(means), selected)


def chain_table(folder: Path, batches: dict[str, Batch]) -> pd.DataFrame:
    """Return a row for each chain, in an order that does not depend on the batches."""
    keys = ["scheme", "truth", "dataset", "config", "rank", "chain"]
    frames = [
        pd.DataFrame({key: batch.settings.get(key) for key in keys} | arrays).assign(
            cpu_seconds=seconds / len(arrays["chain"])
        )
        for batch, arrays, seconds in read_batches(folder, batches)
    ]
    return pd.concat(frames).sort_values(keys, ignore_index=True)


def mean_dics(chains: pd.DataFrame) -> pd.DataFrame:
    """Return each data set's models, with their DICs averaged over chains."""
    keys = ["scheme", "truth", "dataset"]
    means = {key: average_chains(rows) for key, rows in chains.groupby(keys)}
    return pd.concat(means, names=keys).reset_index(keys).reset_index(drop=True)


def selections(dics: pd.DataFrame, kinds: Iterable[str] = DICS) -> pd.DataFrame:
    """Return the model that each DIC selects, and the ranks it gives the true configuration."""
    rows = []
    for (truth, dataset), models in dics.groupby(["truth", "dataset"]):
        for kind in kinds:
            curves = mean_curves(models, kind)
            true = curves[truth]
            lowest = min(true, key=true.__getitem__)
            rows.append((truth, dataset, kind, *lowest_knee(curves), knee(true), lowest))
    columns = ["truth", "dataset", "dic", "config", "rank", "knee_rank", "lowest_dic_rank"]
    return pd.DataFrame(rows, columns=columns)


def match_margins(margins: np.ndarray) -> np.ndarray:
    """Match margins (chain, draw, loading, R) as the paper does, to (chain, draw, loading).

    In each chain and loading it takes the column most correlated in size with the first chain's
    first column, times the sign of that correlation.
    """
    centred = margins - margins.mean(axis=1, keepdims=True)
    unit = centred / np.linalg.norm(centred, axis=1, keepdims=True)
    correlation = np.einsum("dl,cdlr->clr", unit[0, :, :, 0], unit)[:, None]
    best = np.abs(correlation).argmax(axis=-1, keepdims=True)
    return np.take_along_axis(margins * np.sign(correlation), best, axis=-1)[..., 0]


def autocorrelation(draws: np.ndarray, lag: int) -> np.ndarray:
    """Return the autocorrelation at `lag` of draws (chain, draw, ...), as (chain, ...)."""
    centred = draws - draws.mean(axis=1, keepdims=True)
    return (centred[:, lag:] * centred[:, :-lag]).sum(axis=1) / np.square(centred).sum(axis=1)
