import numpy as np
import pandas as pd
import pytest

from tests.simulation.published_runs import write_settings, write_simulation
from workflow_scripts.common.files import read_tsv, write_tsv
from workflow_scripts.publish import scorecard
from workflow_scripts.simulation import chain_length, design, generate, sample_batch

STUDY = {"seed": 1, "scheme": "fast", "rows": 30, "stability": "stable", "burn_in": 5}


def test_the_estimate_is_unbiased_where_a_rerun_changes_nothing_but_luck():
    rng, errors, ses = np.random.default_rng(0), [], []
    every = pd.DataFrame({"truth": np.repeat(["static", "response"], 200), "dataset": range(400)})
    for _ in range(40):
        first, second = rng.random((2, 400)) < 0.85
        before = every.assign(correct=first)
        after = every.assign(config=every["truth"].where(second, "temporal"))
        members = pd.DataFrame(chain_length.subsample(before), columns=["truth", "dataset"])
        found = chain_length.estimate(before, after.merge(members))
        assert found["gained"] == (second & ~first).sum() > found["lost"]
        errors.append(found["estimate"] - second.sum())
        ses.append(found["se"])
    assert abs(np.mean(errors)) < 3 * np.mean(ses) / np.sqrt(40)
    assert np.std(errors) == pytest.approx(np.mean(ses), rel=0.35)


def test_the_chains_are_the_workflow_s_and_are_kept_until_a_setting_changes(tmp_path):
    def model(iterations):
        study = STUDY | {"iterations": iterations}
        return chain_length._model([("static", 2)], study, "response", 2, 1, tmp_path)

    generate.main([2], {"rows": 30, "stability": "stable"}, 1, tmp_path / "data.npz")
    settings = design.model_settings("response", 2, "fast", 30, 5)
    batch = design.Batch(settings, ["static"], [2], [1], "", 1)
    sample_batch.main(tmp_path / "data.npz", batch, tmp_path / "batch.npz")
    with np.load(tmp_path / "batch.npz") as stored:
        assert model(30)["dic_c1"].tolist() == stored["dic_c1"].tolist()
    (path,) = tmp_path.glob("*.tsv")
    written = path.stat().st_mtime_ns
    model(30)
    assert path.stat().st_mtime_ns == written
    model(31)
    assert read_tsv(path)["iterations"].tolist() == [31]


def test_the_command_publishes_an_estimate_that_the_scorecard_takes_up(tmp_path):
    published, out = tmp_path / "published", tmp_path / "chain-length"
    write_simulation(published / "study")
    write_settings(published / "study", "simulation", simulation={"burn_in": 1})
    path = published / "study/simulation/selections.tsv"
    write_tsv(read_tsv(path).query("truth == 'static'"), path)
    chain_length.main(1, 3, out, published)
    (row,) = read_tsv(published / "chain-length/accuracy.tsv").itertuples()
    assert (row.refitted, row.estimate) == (8, row.gained + 24 * (4 - row.lost))
    write_simulation(published / "study")
    scorecard.main(published)
    assert f"longer chains | 375 of 400 | {row.estimate:.0f} of 100" in (
        published / "scorecard.md"
    ).read_text("utf-8")
