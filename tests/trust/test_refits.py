from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import tvp_core
from tvp_core.errors import InputError
from tvp_tvar.paper.calibration import calibration_findings
from tvp_tvar.paper.null_band import band, compare, null_band_findings
from tvp_tvar.paper.refits import probabilities_only
from workflow_scripts.checks import refit, show_calibration
from workflow_scripts.checks.refit_files import read_refit
from workflow_scripts.common.files import read_json, read_tsv, write_json, write_tsv
from workflow_scripts.dataset_results import DatasetResults

RULES = {"delta": 0.01, "threshold": 0.99, "fdr": 0.05}
OPTIONS = {"lags": 1, "iterations": 300, "burn_in": 100, "seed": 1}
DESIGN = {"config": "response", "rank": 1, "chains": 2, "draws": 200, "deltas": [0.01]}


@pytest.fixture
def fit(tmp_path):
    noise = np.random.default_rng(0).standard_normal((200, 4))
    write_tsv(pd.DataFrame(noise, columns=list("abcd")), tmp_path / "run.tsv")

    def fit(scenario, replicate=1, own_lags=False):
        path = tmp_path / f"{scenario}-{replicate}-{own_lags}.npz"
        options, design = OPTIONS | {"own_lags": own_lags}, DESIGN | {"detrend": False}
        refit.main(tmp_path / "run.tsv", scenario, replicate, options, design, path)
        return path

    return fit


@pytest.mark.slow
def test_the_table_finds_known_connections_in_their_direction(tmp_path, fit):
    refits = [fit(*job) for job in product(["independent", "connected"], [1, 2], [False, True])]
    info = {"label": "Run", "synthetic": False, "regions": [{"label": name} for name in "abcd"]}
    write_json(info, tmp_path / "regions/run.json")
    tallies, summary, *table = (tmp_path / name for name in ("r.tsv", "s.json", "t.tsv", "t.tex"))
    figure = [tmp_path / "f.png"]
    results = DatasetResults(tmp_path, "run")
    show_calibration.main(results, refits, RULES, tallies, summary, table, figure)

    scores = read_tsv(table[0]).set_index(["own_lags", "rule"])
    best = scores.loc[True, "signed"]
    assert len(scores) == 6 and scores["synthetic"].all()
    # Three of 12 pairs are connected, so guessing gives 0.25, and a swapped direction gives 0.
    assert best["pair_precision"] > 0.75 and best["recall"] > 0.25 and best["false_connections"] < 1
    assert "of 12 among unconnected series" in read_json(summary)["notes"][0]


@pytest.mark.slow
def test_both_models_get_the_same_data_and_replicates_do_not(fit):
    jobs = [(1, False), (1, True), (2, False)]
    first, same, other = (read_refit(fit("independent", *job), RULES) for job in jobs)
    assert first.origin["data_digest"] == same.origin["data_digest"] != other.origin["data_digest"]
    assert first.draws == 400 and not first.truth.any()
    assert set(first.dic_gains) == {"c1", "marginal"}


@pytest.mark.slow
def test_a_sound_file_is_kept_and_a_truncated_one_is_refused_then_remade(fit):
    path = fit("connected")
    content = path.read_bytes()
    assert fit("connected").read_bytes() == content
    path.write_bytes(content[:500])
    with pytest.raises(InputError, match=f"{path.name} is truncated"):
        read_refit(path, RULES)
    assert read_refit(fit("connected"), RULES).draws == 400


@pytest.mark.parametrize("config", ["static", "predictor"])
def test_the_stored_counts_give_the_same_probabilities(config):
    y = np.random.default_rng(0).standard_normal((40, 3))
    whole = tvp_core.fit(y, 2, config, 2, 60, 10).connectivity()
    small = probabilities_only(whole)
    np.testing.assert_array_equal(small.probability(), whole.probability())
    np.testing.assert_array_equal(small.signed_probability(), whole.signed_probability())


def test_the_best_rule_is_precise_too_and_a_broken_fdr_is_a_warning():
    columns = ["own_lags", "rule", "false_connections", "precision", "recall"]
    rows = [(False, "paper", 30, 0.9, 0.9), (True, "signed", 0, 0.9, 0.6), (True, "fdr", 0, 0.3, 1)]
    scores = pd.DataFrame(rows, columns=columns).assign(precision_se=0.01)
    notes, warnings = calibration_findings(scores, RULES, 702)
    assert "P > 0.99, with own lags" in notes[1]
    assert "it is 70% (with own lags)" in warnings[0]
    assert "No rule finds" in calibration_findings(scores[:1], RULES, 702)[1][0]


@given(arrays(int, st.tuples(st.integers(20, 45), st.just(3)), elements=st.integers(0, 30)))
def test_among_exchangeable_counts_at_most_one_in_twenty_stands_out(counts):
    splits = [(counts[i], np.delete(counts, i, axis=0)) for i in range(len(counts))]
    assert np.mean([one > band(rest)["upper"] for one, rest in splits], axis=0).max() <= 0.05
    assert np.mean([compare(one, rest)["p_value"] <= 0.05 for one, rest in splits]) <= 0.05


def test_band_and_p_value_of_known_counts():
    surrogates = np.arange(1, 40)[:, None] * [1, 1]
    assert {name: curve[0] for name, curve in band(surrogates).items()} == {
        "lower": 2,
        "median": 20,
        "upper": 38,
    }
    result = compare(np.array([0, 78]), surrogates)
    assert (result["p_value"], result["share_above_band"]) == (2 / 40, 0.5)


@pytest.mark.parametrize(
    ("surrogate_chains", "said"), [(10, "no evidence"), (2, "too high"), (20, "too low")]
)
def test_only_a_band_with_the_data_s_chains_gives_a_verdict(surrogate_chains, said):
    null = np.arange(19.0)[:, None] * np.ones(5)
    tests = pd.DataFrame([{"rule": "paper"} | compare(np.full(5, 9.0), null)])
    _, (warning,) = null_band_findings(tests, {"paper": "Paper's rule"}, 19, surrogate_chains, 10)
    assert said in warning
