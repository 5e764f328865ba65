import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from tvp_tvar.paper.comparison import Comparison
from tvp_tvar.paper.findings import convergence_findings
from tvp_tvar.paper.stability import (
    RESAMPLES,
    knees_by_largest_rank,
    resample_selection,
)
from tvp_tvar.shared.diagnostics import diagnose
from tvp_tvar.shared.quiet_arviz import arviz


def mixed_chains(n_chains, n_draws=1000):
    rng = np.random.default_rng(0)
    shapes = {"deviance": (n_draws,), "omega": (n_draws, 2), "coefficient": (n_draws, 3)}
    return [{k: rng.standard_normal(v) for k, v in shapes.items()} for _ in range(n_chains)]


def test_independent_draws_get_no_warning_and_arviz_values():
    chains = mixed_chains(4)
    result = diagnose(chains)
    assert result["warning"] == ""
    assert result["rhat_deviance"] == arviz.rhat(np.stack([c["deviance"] for c in chains]))


def test_one_entry_of_one_chain_in_another_mode_is_found():
    chains = mixed_chains(4)
    chains[2]["coefficient"][:, 1] += 3
    result = diagnose(chains)
    assert result["rhat_omega"] < 1.01 < 1.1 < result["rhat_coefficient"] == result["rhat_max"]
    assert "chains disagree" in result["warning"]


def test_slow_chains_have_few_effective_draws():
    chains = mixed_chains(4)
    for chain in chains:
        chain["deviance"] = lfilter([1], [1, -0.95], chain["deviance"])
    result = diagnose(chains)
    assert result["ess_min"] == result["ess_deviance"]
    assert "few effective draws" in result["warning"]


def test_a_single_chain_is_always_flagged_and_its_drift_is_found():
    (chain,) = mixed_chains(1, 2001)
    assert diagnose([chain])["warning"] == "one chain only"
    chain["deviance"] += np.linspace(0, 4, 2001)
    assert "still drifting" in diagnose([chain])["warning"]


@pytest.mark.parametrize("n_chains", [1, 3])
def test_chains_too_short_to_check_say_so(n_chains):
    assert diagnose(mixed_chains(n_chains, 3))["warning"] == "too few distinct draws to check"


def chain_table(curves):
    rows = [
        (config, rank, dic)
        for config, curve in curves.items()
        for rank, dics in enumerate(curve, start=1)
        for dic in np.atleast_1d(dics)
    ]
    return pd.DataFrame(rows, columns=["config", "rank", "dic_c1"])


def test_resampled_shares_equal_the_enumerated_ones():
    # The knee of `response` is 2 with the chain at 30, and 3 with the one at 70; only 3 wins.
    curves = {
        "static": [(100, 100), (25, 25), (20, 20), (15, 15)],
        "response": [(100, 100), (30, 70), (10, 10), (0, 0)],
    }
    shares = resample_selection(chain_table(curves), seed=1).set_index(["config", "rank"])
    half = pytest.approx(0.5, abs=4 * 0.5 / np.sqrt(RESAMPLES))
    assert shares["knee_share"].tolist() == [0, 1, 0, 0, 0, half, half, 0]
    assert shares["selected_share"].tolist() == [0, half, 0, 0, 0, 0, half, 0]


def test_one_chain_claims_no_certainty():
    shares = resample_selection(chain_table({"static": [9, 2, 1]}), seed=1)
    assert shares[["knee_share", "selected_share"]].isna().all(axis=None)


def test_the_knee_moves_with_the_largest_rank():
    table = chain_table({"static": [100, 60, 30, 28, 27], "response": [90, 50, 45, 44, 43]})
    limits = knees_by_largest_rank(table)
    assert limits[limits["selected"]].to_numpy()[:, :3].tolist() == [
        [3, "response", 2],
        [4, "static", 3],
        [5, "static", 3],
    ]
    assert knees_by_largest_rank(table[table["rank"] == 2])["knee"].tolist() == [2, 2]


def test_an_unsure_choice_and_a_static_marginal_winner_are_warnings():
    chains = chain_table(
        {
            "static": [(100, 100), (25, 25), (20, 20), (15, 15)],
            "response": [(100, 100), (30, 70), (10, 10), (0, 0)],
        }
    )
    chains["dic_marginal"] = chains["dic_c1"] + 500 * (chains["config"] != "static")
    chains["p_d_marginal"] = -1
    models = resample_selection(chains, seed=1).assign(**diagnose(mixed_chains(2)))
    comparison = Comparison(
        config="response",
        rank=3,
        knees={},
        dic=models[["config", "rank"]],
        dic_by_chain=chains,
        convergence=models,
        rank_limit=knees_by_largest_rank(chains),
        settings={"lags": 4},
    )
    found = convergence_findings(comparison)
    unsure, static = found["warnings"]
    assert "p_D came out negative" in found["notes"][-1]
    assert "TVP-TVAR(4,1) at rank 3 is selected" in unsure
    assert "The marginal DIC selects the static TVAR(4) at rank 2" in static

    # The same lead is no warning when a negative penalty alone gives it.
    chains["p_d_marginal"] = -1000 * (chains["config"] == "static")
    found = convergence_findings(comparison)
    assert found["warnings"] == [unsure]
    assert "The marginal DIC selects TVP-TVAR(4,1) at rank 3." in found["notes"]
