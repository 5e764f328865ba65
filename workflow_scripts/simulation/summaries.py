"""From the chains' DICs and draws to what the study reports."""

from pathlib import Path

import numpy as np
import pandas as pd

from tvp_core.selection import knee, select_model
from workflow_scripts.simulation.batch_files import read_batches
from workflow_scripts.simulation.design import Batch
from workflow_scripts.simulation.wording import DICS


def chain_table(folder: Path, batches: dict[str, Batch]) -> pd.DataFrame:
    """One row a chain, in an order that does not depend on the batches."""
    keys = ["scheme", "truth", "dataset", "config", "rank", "chain"]
    frames = [
        pd.DataFrame({key: batch.settings.get(key) for key in keys} | arrays).assign(
            cpu_seconds=seconds / len(arrays["chain"])
        )
        for batch, arrays, seconds in read_batches(folder, batches)
    ]
    return pd.concat(frames).sort_values(keys, ignore_index=True)


def mean_dics(chains: pd.DataFrame) -> pd.DataFrame:
    """Each model's DICs averaged over its chains, with their standard errors."""
    columns = {"chains": ("chain", "size")}
    for kind in DICS:
        columns |= {f"dic_{kind}": (f"dic_{kind}", "mean"), f"se_{kind}": (f"dic_{kind}", "sem")}
    models = chains.groupby(["scheme", "truth", "dataset", "config", "rank"], as_index=False)
    return models.agg(**columns)


def selections(dics: pd.DataFrame) -> pd.DataFrame:
    """The model that each DIC selects, and the ranks it gives the true configuration."""
    rows = []
    for (truth, dataset), models in dics.groupby(["truth", "dataset"]):
        for kind in DICS:
            curves: dict[str, dict[int, float]] = {}
            for config, rank, dic in zip(
                models["config"], models["rank"], models[f"dic_{kind}"], strict=True
            ):
                curves.setdefault(config, {})[rank] = dic
            true = curves[truth]
            lowest = min(true, key=true.__getitem__)
            rows.append((truth, dataset, kind, *select_model(curves), knee(true), lowest))
    columns = ["truth", "dataset", "dic", "config", "rank", "knee_rank", "lowest_dic_rank"]
    return pd.DataFrame(rows, columns=columns)


def match_margins(margins: np.ndarray) -> np.ndarray:
    """The paper's correlation matching: (chain, draw, loading, R) to (chain, draw, loading).

    In each chain and loading it takes the column most correlated in size with the first chain's
    first column, times the sign of that correlation.
    """
    centred = margins - margins.mean(axis=1, keepdims=True)
    unit = centred / np.linalg.norm(centred, axis=1, keepdims=True)
    correlation = np.einsum("dl,cdlr->clr", unit[0, :, :, 0], unit)[:, None]
    best = np.abs(correlation).argmax(axis=-1, keepdims=True)
    return np.take_along_axis(margins * np.sign(correlation), best, axis=-1)[..., 0]


def autocorrelation(draws: np.ndarray, lag: int) -> np.ndarray:
    """Along the second axis of (chain, draw, ...)."""
    centred = draws - draws.mean(axis=1, keepdims=True)
    return (centred[:, lag:] * centred[:, :-lag]).sum(axis=1) / np.square(centred).sum(axis=1)
