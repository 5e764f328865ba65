"""Score the held-out rows one step ahead, under each tensor model and each baseline."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from tvp_core.fitting import Fit
from tvp_tvar.paper.baselines import correlated_ar, independent_ar, joint_ar, shrinkage_var
from tvp_tvar.paper.prediction import score_ahead
from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.files import read_series, write_tsv


def main(train: Path, held_out: Path, chains: list[Path], steps: Path) -> None:
    first, names = read_series(train)
    y, n_train = np.vstack([first, read_series(held_out)[0]]), len(first)
    fits = defaultdict(list)
    for chain in map(read_chain, chains):
        numbers = chain.traces, chain.trace_labels, chain.draws, None
        fit = Fit(
            chain.dic, chain.p_d, chain.settings, chain.origin["seed"], names, first, *numbers
        )
        fits[chain.settings.config].append(fit)

    scored = {config: score_ahead(of, y[n_train:]) for config, of in fits.items()}
    for baseline in (independent_ar, correlated_ar, joint_ar, shrinkage_var):
        scored[baseline.__name__] = baseline(y, chain.settings.lags, n_train)
    frames = (
        pd.DataFrame(
            {
                "model": model,
                "row": np.arange(n_train, len(y)) + 1,
                "log_score": log_score,
                "squared_error": ((y[n_train:] - mean) ** 2).mean(axis=1),
            }
        )
        for model, (log_score, mean) in scored.items()
    )
    write_tsv(pd.concat(frames), steps)
