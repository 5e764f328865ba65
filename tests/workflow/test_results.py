"""The numbers that come out of the workflow."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml

import tvp_core
from tests.workflow.project import ROOT
from tvp_core.settings import seed_from
from tvp_tvar.paper.dics import DICS, average_chains
from tvp_tvar.paper.granger import draws_warning, shared_links
from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.files import read_json, read_series, read_tsv

pytestmark = pytest.mark.slow


def test_a_chain_is_the_library_call_with_the_seed_of_its_identity(first_run):
    y, _ = read_series(first_run.out / "series/b.tsv")
    seed = seed_from(1, "b", "response", 1, 1)
    fit = tvp_core.fit(y, lags=2, config="response", rank=1, iterations=60, burn_in=20, seed=seed)
    row = read_tsv(first_run.out / "selection/b/dic.tsv").set_index("config").loc["response"]
    assert {kind: row[f"dic_{kind}"] for kind in DICS} == pytest.approx(fit.dic, rel=1e-9)


def test_connectivity_comes_from_the_very_chain_that_was_selected(first_run):
    selected = read_json(first_run.out / "selection/a/selected.json")
    table = read_tsv(first_run.out / "selection/a/dic.tsv")
    replay = read_chain(first_run.out / "connectivity/a/chain-1.npz")
    assert replay.dic["c1"] == selected["dic"] == table["dic_c1"].min()


def test_the_planted_connection_is_found_in_its_direction(first_run):
    with np.load(first_run.out / "connectivity/a/granger.npz") as networks:
        share = networks["signed"].mean(axis=0)
        assert "40 draws are too few" in str(networks["warning"])
    assert share[1, 0] > 0.9
    assert share[0, 1] < 0.1
    counts = read_tsv(first_run.out / "connectivity/a/counts.tsv")
    assert counts[["t", "scan"]].iloc[[0, -1]].to_numpy().tolist() == [[1, 3], [58, 60]]


def test_monte_carlo_error_is_that_of_the_mean_over_chains():
    columns = {f"{name}_{kind}": [1.0, 3.0, 7.0] for name in ("dic", "p_d") for kind in DICS}
    chains = pd.DataFrame({"config": "static", "rank": [1, 1, 2], "chain": [1, 2, 1]} | columns)
    table = average_chains(chains)
    assert table[["chains", "dic_c1"]].to_numpy().tolist() == [[2, 2.0], [1, 7.0]]
    np.testing.assert_allclose(table["se_c1"], [1.0, np.nan])


def test_the_draws_needed_follow_the_threshold():
    assert "needs 3,000" in draws_warning(2999, 0.999)
    assert draws_warning(3000, 0.999) == draws_warning(300, 0.99) == ""


def test_sensitivity_repeats_the_analysis_under_each_variant(finished):
    variant = {"data": {"detrend": True}, "model": {"own_lags": True, "configs": ["temporal"]}}
    finished.configure(sensitivity=[{"name": "other", "mcmc": {"chains": 2}} | variant])
    main_chain = finished.out / "chains/a/static/rank-1/chain-1.npz"
    made = main_chain.stat().st_mtime
    finished.run("results/tiny/tables/a/sensitivity.tsv")

    table = read_tsv(finished.out / "tables/a/sensitivity.tsv").set_index("variant")
    counts = read_tsv(finished.out / "sensitivity/other/connectivity/a/counts.tsv")
    assert table["draws"].to_dict() == {"main": 40, "other": 80}
    assert table.loc["other", "model"] == "TVP-TVAR(2,3)"
    assert table.loc["other", "mean_paper"] == counts["paper"].mean()
    assert table.loc["main", "shared"] == 1
    folder = finished.out / "sensitivity/other"
    assert read_chain(folder / "chains/a/temporal/rank-1/chain-2.npz").settings.own_lags
    slopes = np.polyfit(np.arange(60), read_series(folder / "series/a.tsv")[0], 1)[0]
    np.testing.assert_allclose(slopes, 0, atol=1e-12)
    assert main_chain.stat().st_mtime == made


def test_variants_with_other_lags_are_compared_at_the_same_scans():
    reference = np.array([True, False, True, True]).reshape(4, 1, 1)
    assert shared_links(reference, np.array([True, False]).reshape(2, 1, 1)) == 0.5


def test_the_paper_preset_plans_its_design_with_no_data_present(project):
    (project.folder / "config.yaml").write_text(
        "preset: paper\ndata: {sources: [{kind: study, regions: paper, subjects: [8], runs: [4]}]}"
    )
    jobs = dict(re.findall(r"^(\w+) +(\d+)$", project.run("fmri", "--dry-run"), re.MULTILINE))
    assert (jobs["download_1"], jobs["chain"], jobs["connectivity_chain"]) == ("1", "400", "10")
    assert not (project.folder / "data").exists()


def test_static_dics_of_run_1_are_within_one_percent_of_the_papers(project, real_data):
    table = real_data / "wehbe-subject1/sub-1_run-1.tsv"
    ranks = [1, 3, 6, 10]
    project.configure(
        data={"sources": [{"kind": "table", "path": str(table), "regions": "paper"}]},
        model={"lags": 4, "configs": ["static"], "ranks": ranks},
        mcmc={"chains": 2, "iterations": 5000, "burn_in": 1000},
    )
    project.run("results/tiny/selection/sub-1_run-1/dic.tsv")
    printed = yaml.safe_load((ROOT / "resources/paper_values.yaml").read_text())["fmri"]["dic"]
    ours = read_tsv(project.out / "selection/sub-1_run-1/dic.tsv")["dic_c1"]
    np.testing.assert_allclose(ours, [printed["static"][rank - 1] for rank in ranks], rtol=0.01)
