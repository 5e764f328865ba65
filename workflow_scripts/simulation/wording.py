"""The names and phrases that the study's tables and figures share."""

from tvp_core.settings import CONFIGS, model_label
from workflow_scripts.simulation.design import EXAMPLE_CONFIG, LAGS, TRUE_RANK, MonteCarloStudy

MODELS = {config: model_label(config, LAGS) for config in CONFIGS}
DICS = {"c1": "DIC c,1", "c2": "DIC c,2", "marginal": "Marginal DIC"}
SAMPLERS = {"plain": "Plain Gibbs sampler", "fast": "Our sampler"}
TRUE_MODEL = f"{MODELS[EXAMPLE_CONFIG]} at rank {TRUE_RANK}"


def grid_effort(study: MonteCarloStudy) -> str:
    ranks = sorted(study["ranks"])
    unbroken = len(ranks) > 2 and ranks[-1] - ranks[0] == len(ranks) - 1
    tried = f"{ranks[0]} to {ranks[-1]}" if unbroken else ", ".join(map(str, ranks))
    return f"ranks {tried}, {_chains(study['chains'], study['iterations'])} a model"


def error_effort(study: MonteCarloStudy) -> str:
    return _chains(study["error_chains"], study["error_iterations"])


def _chains(count: int, iterations: int) -> str:
    noun = "chain" if count == 1 else "chains"
    return f"{count} {noun} of {iterations:,} sweeps"
