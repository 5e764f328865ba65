"""R-hat and effective sample size of one model's chains, and the warning they call for."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

Traces = Mapping[str, np.ndarray]

# The limits advised by Vehtari et al. (2021), and the older, laxer one for R-hat.
RHAT_LIMIT, ESS_LIMIT = 1.01, 400
RHAT_SEVERE = 1.1
# Unlike the loadings, these do not change with the scale, sign or order of the components.
IDENTIFIED = ("deviance", "omega", "coefficient")
# ArviZ needs four draws a chain, and a single chain is cut in two.
FEWEST_DRAWS = 8


def diagnose_models(chains: Iterable[tuple[tuple[str, int], Traces]]) -> pd.DataFrame:
    """Return a table with a row for each model, from the (configuration, rank) and the traces of
    each chain.
    """
    models = defaultdict(list)
    for model, traces in chains:
        models[model].append(traces)
    return pd.DataFrame(
        {"config": config, "rank": rank} | diagnose(traces)
        for (config, rank), traces in models.items()
    )


def diagnose(chains: Sequence[Traces]) -> dict[str, float | str]:
    """Return the worst R-hat and ESS of each identified quantity, from each chain's traces."""
    n_draws = len(chains[0]["deviance"])
    rhat, ess = {}, {}
    for name in IDENTIFIED:
        entries = np.stack([traces[name].reshape(n_draws, -1) for traces in chains])
        rhats, sizes = r_hat(entries), effective_size(entries)
        rhat[f"rhat_{name}"], ess[f"ess_{name}"] = float(np.max(rhats)), float(np.min(sizes))
    rhat_max, ess_min = float(np.max([*rhat.values()])), float(np.min([*ess.values()]))
    return {
        "chains": len(chains),
        "draws": n_draws,
        **rhat,
        "rhat_max": rhat_max,
        **ess,
        "ess_min": ess_min,
        "warning": warning(rhat_max, ess_min, len(chains)),
    }


def warning(rhat: float, ess: float, n_chains: int) -> str:
    """Return what is wrong, in a few words; empty if nothing is."""
    if np.isnan(rhat) or np.isnan(ess):
        return "too few distinct draws to check"
    faults = ["one chain only"] if n_chains == 1 else []
    if rhat > RHAT_SEVERE:
        faults.append("still drifting" if n_chains == 1 else "chains disagree")
    elif rhat > RHAT_LIMIT:
        faults.append("not fully mixed")
    if ess < ESS_LIMIT:
        faults.append("few effective draws")
    return "; ".join(faults)


def r_hat(draws: np.ndarray) -> np.ndarray:
    """Return the rank-normalised split R-hat of each entry of (chain, draw, ...).

    One chain is cut in two.
    """
    from arviz_stats.base import array_stats  # takes seconds, which the limits' readers are spared

    n_chains, n_draws, *entries = draws.shape
    if n_draws < FEWEST_DRAWS:
        return np.full(entries, np.nan)
    compared = draws[0, n_draws % 2 :].reshape(2, -1, *entries) if n_chains == 1 else draws
    return array_stats.rhat(compared, chain_axis=0, draw_axis=1)


def effective_size(draws: np.ndarray) -> np.ndarray:
    """Return the lesser of the bulk and tail effective sample size of each entry of (chain, draw,
    ...).
    """
    from arviz_stats.base import array_stats

    if draws.shape[1] < FEWEST_DRAWS:
        return np.full(draws.shape[2:], np.nan)
    bulk = array_stats.ess(draws, chain_axis=0, draw_axis=1)
    tail = array_stats.ess(draws, chain_axis=0, draw_axis=1, method="tail", prob=(0.05, 0.95))
    return np.minimum(bulk, tail)
