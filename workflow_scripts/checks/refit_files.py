"""Reading what `refit` wrote, for the calibration table and the null band."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_tvar.paper.granger import RULES, draws_warning, granger_networks
from workflow_scripts.chain_files import read_chain

DIC_NAMES = {"c1": "DIC c,1", "marginal": "the marginal DIC"}


@dataclass(frozen=True)
class Refit:
    """A refit holds the found and true networks of one stand-in, as [t, receiver, sender]."""

    origin: dict[str, Any]
    draws: int
    found: dict[str, np.ndarray]  # by rule
    truth: np.ndarray
    dic_gains: dict[str, float]  # the static model's DICs less this one's, if it was fitted

    def draws_warnings(self, threshold: float, check: str) -> list[str]:
        warning = draws_warning(self.draws, threshold).replace("mcmc.chains", f"{check}.chains")
        return [warning] if warning else []


def read_refit(path: Path, rules: dict[str, float]) -> Refit:
    chain = read_chain(path)
    networks = granger_networks(chain.recorded_connectivity, **rules)
    gains = {
        kind: chain.dic[f"static_{kind}"] - chain.dic[kind]
        for kind in DIC_NAMES
        if f"static_{kind}" in chain.dic
    }
    found, arrays = {rule: networks[rule] for rule in RULES}, chain.connectivity
    return Refit(chain.origin, int(arrays["draws"]), found, arrays["truth"], gains)


def effort(origin: dict[str, Any]) -> str:
    return f"{origin['chains']} × {origin['iterations']:,} sweeps"


def time_variation_notes(dic_gains: list[dict[str, float]], where: str) -> list[str]:
    """Say how often each DIC prefers time variation in series that have none."""
    return [
        f"{where}, {DIC_NAMES[str(kind)]} wrongly prefers time variation to the static model "
        f"of the same rank in {(gains > 0).sum()} of {len(gains)}; the median gain from time "
        f"variation is {gains.median():.0f}."
        for kind, gains in pd.DataFrame(dic_gains).items()
    ]
