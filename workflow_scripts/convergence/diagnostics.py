"""R-hat and effective sample size of one model's chains, and the warning they call for."""

from collections.abc import Mapping, Sequence

import numpy as np

from workflow_scripts.convergence.limits import ESS_LIMIT, RHAT_LIMIT, RHAT_SEVERE
from workflow_scripts.convergence.quiet_arviz import arviz

# Unlike the loadings, these do not change with the scale, sign or order of the components.
IDENTIFIED = ("deviance", "omega", "coefficient")
# ArviZ needs four draws a chain, and a single chain is cut in two.
FEWEST_DRAWS = 8


def diagnose(chains: Sequence[Mapping[str, np.ndarray]]) -> dict[str, float | str]:
    """The worst R-hat and ESS of each identified quantity, from each chain's traces."""
    n_draws = len(chains[0]["deviance"])
    rhat, ess = {}, {}
    for name in IDENTIFIED:
        entries = np.stack([traces[name].reshape(n_draws, -1) for traces in chains])
        rhats, sizes = zip(*map(_measure, np.moveaxis(entries, 2, 0)), strict=True)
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
    """What is wrong, in a few words; empty if nothing is."""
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


def _measure(draws: np.ndarray) -> tuple[float, float]:
    """Rank-normalised split R-hat, and the lesser of bulk and tail ESS, of (chain, draw)."""
    n_chains, n_draws = draws.shape
    if n_draws < FEWEST_DRAWS:
        return np.nan, np.nan
    compared = draws[0, n_draws % 2 :].reshape(2, -1) if n_chains == 1 else draws
    ess = min(arviz.ess(draws, method=method) for method in ("bulk", "tail"))
    return float(arviz.rhat(compared, method="rank")), float(ess)
