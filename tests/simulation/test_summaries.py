import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.tsa.stattools import acf

from tvp_core.settings import CONFIGS
from workflow_scripts.publish.paper import paper_values
from workflow_scripts.simulation.show_confusion import confusion
from workflow_scripts.simulation.show_ranks import rank_counts
from workflow_scripts.simulation.summaries import (
    autocorrelation,
    match_margins,
    mean_dics,
    selections,
)


@pytest.fixture
def dics():
    """Two chains, 2 apart, with knees at rank 2; each DIC favours another configuration."""
    curve = {1: 100, 2: 20, 3: 15, 4: 14}
    favoured = {"c1": "response", "c2": "static", "marginal": "temporal"}
    chains = [
        {"scheme": "fast", "truth": truth, "dataset": 1, "config": config, "rank": rank}
        | {"chain": chain}
        | {f"p_d_{kind}": 1 for kind in favoured}
        | {f"dic_{k}": dic + 2 * chain - 5 * (config == best) for k, best in favoured.items()}
        for truth in CONFIGS
        for config in CONFIGS
        for rank, dic in curve.items()
        for chain in (1, 2)
    ]
    return mean_dics(pd.DataFrame(chains))


def test_dics_are_averaged_with_their_standard_error(dics):
    assert dics.query("config == 'response' and rank == 1")["dic_c1"].tolist() == [98] * 4
    np.testing.assert_allclose(dics["se_marginal"], 1)


def test_each_dic_makes_its_own_selection(dics):
    chosen = selections(dics)
    winners = set(zip(chosen["dic"], chosen["config"], strict=True))
    assert winners == {("c1", "response"), ("c2", "static"), ("marginal", "temporal")}
    counts = rank_counts(chosen, [1, 2, 3, 4]).query("count > 0")
    assert set(zip(counts["rule"], counts["rank"], strict=True)) == {("knee", 2), ("lowest_dic", 4)}


def test_confusion_keeps_empty_cells_and_has_exact_intervals(dics):
    table = confusion(selections(dics), paper_values()["simulation"]["confusion"])
    cells = table.set_index(["source", "truth", "selected"]).to_dict("index")
    assert len(cells) == 4 * 16
    assert cells["c1", "static", "response"]["count"] == 1
    assert cells["c1", "response", "static"]["upper"] == pytest.approx(0.975)
    assert cells["paper", "predictor", "response"]["count"] == 8
    assert cells["paper", "static", "static"]["lower"] == pytest.approx(
        stats.beta.ppf(0.025, 96, 5)
    )


@given(order=st.permutations(range(3)), signs=st.lists(st.sampled_from([-1, 1]), min_size=9))
def test_matching_undoes_sign_and_permutation(order, signs):
    first = np.random.default_rng(0).normal(2, 1, (50, 3, 3))
    second = first[..., order] * np.reshape(signs[:9], (3, 3))
    matched = match_margins(np.array([first, second]))
    np.testing.assert_array_equal(matched, [first[..., 0]] * 2)


def test_autocorrelation_is_that_of_statsmodels():
    walks = np.random.default_rng(0).standard_normal((2, 80)).cumsum(axis=1)
    np.testing.assert_allclose(autocorrelation(walks, 10), [acf(w, nlags=10)[10] for w in walks])
