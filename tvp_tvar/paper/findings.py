"""The convergence check in sentences."""

from typing import Any

import pandas as pd

from tvp_core.selection import lowest_knee
from tvp_tvar.paper.comparison import Comparison
from tvp_tvar.paper.dics import mean_curves, model_name
from tvp_tvar.shared.diagnostics import ESS_LIMIT, RHAT_LIMIT

# A model that wins fewer of the resamples than this is not a firm choice.
FIRM_SHARE = 0.9


def convergence_findings(comparison: Comparison) -> dict[str, Any]:
    """Return the notes and warnings, and the numbers behind them."""

    def name(config: str, rank: int) -> str:
        return model_name({"config": config, "rank": rank, "lags": comparison.lags})

    models, limits, chains = comparison.convergence, comparison.rank_limit, comparison.dic_by_chain
    choice, model = (comparison.config, comparison.rank), comparison.winner
    same_config = models[models["config"] == comparison.config]
    flagged = int((models["warning"] != "").sum())
    notes = [
        f"{flagged} of {len(models)} models carry a warning. A model needs two chains or more, "
        f"R-hat up to {RHAT_LIMIT} and at least {ESS_LIMIT} effective draws to pass."
    ]
    warnings = _chain_warnings(model, name(*choice))

    shares: dict[str, float | None] = {"selected_share": None, "config_share": None}
    if model["chains"] > 1:
        share, config_share = model["selected_share"], same_config["selected_share"].sum()
        shares = {"selected_share": share, "config_share": config_share}
        (notes if share >= FIRM_SHARE else warnings).append(
            f"When its {model['chains']} chains and those of every rival are resampled, "
            f"{name(*choice)} is selected {share:.0%} of the time, and its configuration "
            f"{config_share:.0%}."
        )

    winners = limits[limits["selected"]].groupby(["config", "knee"], sort=False)["largest_rank"]
    others = [
        f"{name(*winner)} had they stopped at {' or '.join(map(str, largest))}"
        for winner, largest in winners
        if winner != choice
    ]
    if others:
        notes.append(f"The choice depends on the ranks tried: it would be {'; '.join(others)}.")
    if models["rank"].nunique() < 3:
        notes.append("A knee needs three ranks or more, so the lowest rank was taken.")

    # Loadings that swap sign or order give a negative p_D, which would decide the comparison.
    floored = chains["dic_marginal"] - chains["p_d_marginal"].clip(upper=0)
    marginal = lowest_knee(mean_curves(chains.assign(dic_marginal=floored), "marginal"))
    if marginal[0] != "static" or choice[0] == "static":
        notes.append(f"The marginal DIC selects {name(*marginal)}.")
    else:
        warnings.append(
            f"The marginal DIC selects the static {name(*marginal)}. DIC c,1 favours time "
            "variation even in static data, so its choice is no proof that connectivity changes."
        )
    if (chains["p_d_marginal"] < 0).any():
        notes.append("Where the marginal DIC's penalty p_D came out negative, it was taken as 0.")
    return {
        "config": comparison.config,
        "rank": comparison.rank,
        "chains": model["chains"],
        **shares,
        "models": len(models),
        "models_flagged": flagged,
        "selected_warning": model["warning"],
        "notes": notes,
        "warnings": warnings,
    }


def _chain_warnings(model: pd.Series, name: str) -> list[str]:
    warnings = []
    if model["chains"] == 1:
        warnings.append(
            "One chain cannot show whether others would settle elsewhere, or how sure the "
            "selection is: R-hat only compares its parts. Raise mcmc.chains."
        )
    if pd.isna(model["rhat_max"]) or pd.isna(model["ess_min"]):
        warnings.append("The chains are too short to check. Raise mcmc.iterations.")
    elif model["rhat_max"] > RHAT_LIMIT or model["ess_min"] < ESS_LIMIT:
        warnings.append(
            f"The selected model, {name}, fails the convergence check ({model['warning']}): "
            f"R-hat reaches {model['rhat_max']:.2f} and the effective draws fall to "
            f"{model['ess_min']:.0f}. Its DIC and networks may change with more or longer chains."
        )
    return warnings
