"""Fitting a model again, to series that stand in for a run's: synthetic ones, or a control's."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tvp_core.connectivity import Connectivity, pool
from tvp_core.fitting import fit_chain
from tvp_core.recording import Keep
from tvp_core.settings import Settings, seed_from
from tvp_tvar.paper.controls import control_rows
from tvp_tvar.shared.surrogates import imitate

_DICS_ALONE = Keep(trace_points=0, parameter_draws=0)


def stand_in(
    real: np.ndarray, scenario: str, lags: int, seed: int, skip: int | None
) -> tuple[np.ndarray, np.ndarray]:
    """Return the series of "independent", "connected" or a control, and their
    connections if known.
    """
    if scenario in ("independent", "connected"):
        series, cross = imitate(real, lags, seed, connected=scenario == "connected")
        return series, cross != 0
    return real[control_rows(len(real), skip)[scenario]], np.empty(0, bool)


def refit(
    y: np.ndarray, settings: Settings, seed: int, chains: int, draws: int, deltas: list[float]
) -> tuple[dict[str, float], Connectivity]:
    """Return the chains' mean DICs, and the counts of draws from which any threshold's links
    follow.
    """
    keep = replace(_DICS_ALONE, connectivity_draws=draws, deltas=tuple(deltas))
    dics, recorded = [], list[Connectivity]()
    for chain in range(chains):
        fit = fit_chain(y, settings, seed_from(seed, chain), keep)
        dics.append(fit.dic)
        recorded = [pool(filter(None, [*recorded, fit.recorded_connectivity]))]
    return pd.DataFrame(dics).mean().to_dict(), probabilities_only(recorded[0])


def static_dics(y: np.ndarray, settings: Settings, seed: int) -> dict[str, float]:
    """Return the DICs of the static model at the same rank, to see how far each DIC favours time
    variation.
    """
    return fit_chain(y, replace(settings, config="static"), seed, _DICS_ALONE).dic


def probabilities_only(connectivity: Connectivity) -> Connectivity:
    """Return the same Granger probabilities in a fraction of the space, with no mean or spread."""
    strongest = connectivity.signed.max(axis=(1, 4), keepdims=True)
    return replace(connectivity, sums=np.empty(0), signed=strongest)
